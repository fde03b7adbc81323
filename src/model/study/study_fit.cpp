#include "model/study/study_fit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "data/text/cell.hpp"
#include "graph/laplacian.hpp"
#include "model/changes/detector.hpp"
#include "stats/columns.hpp"
#include "stats/covariates.hpp"

namespace figlearn {
namespace {

/// Each row's time in its group's own steps, as one count that leaps from group to group.
std::vector<std::string> leaping_labels(const Study& study, const std::vector<Indices>& groups) {
  std::vector<std::string> labels;
  double time = 0;
  for (const Indices& group : groups) {
    series::Ticker ticker(clock_of_rows(study, group));
    for (const Index t : group) {
      time += std::min(ticker.next(study.labels[t]).advance, 2 * series::longest_skip);
      labels.push_back(fmt::format("{}", time));
    }
    time += 2 * series::longest_skip;
  }
  return labels;
}

void check_groups(const Study& study, const Grouping& grouping) {
  const std::size_t count = grouping.rows.size();
  const std::size_t lone = std::ranges::count(grouping.rows, 1U, &Indices::size);
  if (2 * lone > count) {
    throw InputError(fmt::format("{}: {} of its {} groups have one row, which shows nothing but their levels",
                                 study.info.source, lone, count));
  }
  const double bytes = 3.0 * sizeof(double) * count * count_pairs(study.rows.cols());
  if (bytes <= memory_limit()) return;
  throw InputError(fmt::format("{}: the strengths of {} groups need about {} of memory, and there are {}",
                               study.info.source, count, format_bytes(bytes), format_bytes(memory_limit())));
}

}  // namespace

StudyTable::StudyTable(const Study& study)
    : study_(study), grouping_(grouping_of(study)), levels_(group_levels(study.rows, grouping_.rows)) {
  if (study.has_groups()) {
    check_groups(study, grouping_);
    for (const Indices& group : grouping_.rows) {
      stacking_.starts.push_back(std::ssize(stacking_.origins));
      stacking_.origins.insert(stacking_.origins.end(), group.begin(), group.end());
    }
  }
  CovariateColumns columns = covariate_columns(study.covariates, study.rows.rows(), study.info.source);
  covariates_ = std::move(columns.description);
  AdjustedRows adjusted = adjusted_rows(study.rows, columns.values, grouping_.rows);
  adjusted_ = std::move(adjusted.rows);
  if (!study.covariates.empty()) check_covariates(within_groups(study.rows, grouping_.rows, levels_));
  serves_fills_ = study.covariates.empty() && adjusted.is_centred.all() && !adjusted.is_scored.any();
  of_graph_ = stacked(adjusted_, adjusted.is_centred);
  for (const Index j : indices_where(adjusted.is_centred && column_deviations(adjusted_) > 0)) {
    const Array values = study.rows.col(j);
    if (2 * (values == known_quantile(values, 0.5)).count() > (!values.isNaN()).count())
      tied_.push_back(study.info.nodes[j]);
  }
}

void StudyTable::check_covariates(const Matrix& before) {
  const auto rows_with_values = [](const Matrix& rows) {
    return (!rows.array().isNaN().rowwise().all()).count();
  };
  lacking_rows_ = rows_with_values(before) - rows_with_values(adjusted_);
  if (rows_with_values(adjusted_) < Index{fewest_training_rows})
    throw InputError(study_.info.source + ": too few of its rows have all the covariates");
  const Indices spent = indices_where(column_deviations(adjusted_) < 1e-6 * column_deviations(before));
  if (spent.empty()) return;
  throw InputError(fmt::format("{}: the covariates leave nothing of the column {}; give it to --ignore",
                               study_.info.source, tables::in_quotes(study_.info.nodes[spent[0]])));
}

HeldTable StudyTable::stacked(Matrix standard, const Flags& is_centred) const {
  const auto in_usual_units = [&](const ArrayXX& rows) -> Matrix {
    return (rows.rowwise() * levels_.usual_deviations().transpose()).rowwise() +
           levels_.usual_means().transpose();
  };
  if (!study_.has_groups()) return {in_usual_units(standard), study_.labels};
  const Indices centred = indices_where(is_centred);
  standard(Eigen::indexing::all, centred) = untied(standard(Eigen::indexing::all, centred), grouping_.rows);
  return {in_usual_units(standard(stacking_.origins, Eigen::indexing::all)),
          leaping_labels(study_, grouping_.rows)};
}

Observations StudyTable::observations_of(HeldTable& held) const {
  Observations table = held.observations(study_.info.source, study_.info.nodes);
  table.is_headed_as_time = !study_.has_groups() && study_.is_headed_as_time();
  return table;
}

Training StudyTable::train(const Learner& learner, StageMonitor& monitor) {
  const Observations adjusted = for_graph();
  Training training;
  if (serves_fills_) {
    training = figlearn::train(adjusted, learner, monitor);
  } else {
    HeldTable plain = study_.has_groups() ? stacked(within_groups(study_.rows, grouping_.rows, levels_),
                                                    Flags::Ones(study_.rows.cols()))
                                          : HeldTable(study_.rows, study_.labels);
    training = figlearn::train(observations_of(plain), learner, monitor, &adjusted);
  }
  Estimate& estimate = training.model.estimate;
  if (!covariates_.empty())
    estimate.findings.insert(estimate.findings.begin(), "The graph allows for " + covariates_ + ".");
  if (lacking_rows_ > 0) {
    std::vector<std::string>& lines =
        4 * lacking_rows_ > study_.rows.rows() ? estimate.warnings : estimate.findings;
    lines.push_back(fmt::format("The graph does without {} with a gap or a wild value in a covariate.",
                                counted(lacking_rows_, "row")));
  }
  if (tied_.size() > 1 && estimate.adjacency.any()) {
    estimate.warnings.push_back(
        "These columns are mostly one value, which levels and slopes fit poorly, so more of their edges may "
        "be false than expected: " +
        list_names(tied_) + ".");
  }
  if (!study_.has_groups()) return training;

  monitor.begin("finding each group's strengths");
  Model& model = training.model;
  require_a_pair(adjusted.name, model.columns);
  const Indices& nodes = model.columns.nodes;
  const Flags has_values = !study_.rows.array().isNaN().rowwise().all();
  GroupModel groups{study_.group.name, grouping_.names, Array(std::ssize(grouping_.rows)), levels_};
  for (Index g = 0; g < groups.rows.size(); ++g) groups.rows[g] = has_values(grouping_.rows[g]).count();
  groups.prior = fit_strength_prior(standard_columns(adjusted_(Eigen::indexing::all, nodes)), grouping_.rows);
  groups.strengths = strengths(nodes, groups.prior);
  model.groups = std::move(groups);
  model.rows = has_values.count();
  HeldTable as_given(study_.rows(stacking_.origins, Eigen::indexing::all), of_graph_.labels);
  relearn_kinds(observations_of(as_given), learner, monitor, model);
  training.remarks.gaps = study_.rows(indices_where(has_values), nodes).array().isNaN().count();
  return training;
}

Matrix StudyTable::strengths(const Indices& nodes, const StrengthPrior& prior) const {
  return group_strengths(standard_columns(adjusted_(Eigen::indexing::all, nodes)), grouping_.rows, prior);
}

Timeline StudyTable::changes_within_groups(const Indices& nodes) const {
  Monitor silent;
  Timeline timeline{.rows = study_.rows.rows()};
  for (std::size_t g = 0; g < grouping_.rows.size(); ++g) {
    const Indices& group = grouping_.rows[g];
    const Matrix rows = adjusted_(group, Eigen::indexing::all);
    Timeline own = find_changes(rows_of(rows), nodes, false, silent);
    for (GraphChange& change : own.changes) {
      for (Index* row : {&change.row, &change.lowest_row, &change.highest_row}) *row = group[*row - 1] + 1;
      if (change.lowest_row > change.highest_row) std::swap(change.lowest_row, change.highest_row);
      timeline.changes.push_back(std::move(change));
    }
    for (const std::string& warning : own.warnings) {
      const auto is_alike = [&](const std::string& other) { return other.ends_with(warning); };
      if (std::ranges::any_of(timeline.warnings, is_alike)) continue;
      timeline.warnings.push_back(fmt::format("In the group {}, and perhaps in later ones: {}",
                                              tables::in_quotes(grouping_.names[g]), warning));
    }
  }
  return timeline;
}

Study study_of_rows(Matrix rows, const Indices& starts, std::vector<std::string> nodes) {
  Study study;
  study.info.source = "the trial";
  study.info.nodes = std::move(nodes);
  study.labels.resize(rows.rows());
  study.rows = std::move(rows);
  for (const Index first : starts)
    study.parts.push_back({std::to_string(study.parts.size() + 1), "the trial", first});
  if (starts.empty()) study.parts.push_back({"", "the trial", 0});
  return study;
}

}  // namespace figlearn
