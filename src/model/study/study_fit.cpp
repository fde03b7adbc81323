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
  refuse_lone_rows(study, grouping);
  const std::size_t count = grouping.rows.size();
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
  remarks_.covariates = std::move(columns.description);
  AdjustedRows adjusted = adjusted_rows(study.rows, columns.values, grouping_.rows);
  remarks_.is_mostly_one_value = are_mostly_one_value(study.rows, adjusted);
  adjusted_ = std::move(adjusted.rows);
  if (!study.covariates.empty()) check_covariates(within_groups(study.rows, grouping_.rows, levels_));
  serves_fills_ = study.covariates.empty() && adjusted.is_centred.all() && !adjusted.is_scored.any();
  of_graph_ = stacked(adjusted_, adjusted.is_centred);
}

void StudyTable::check_covariates(const Matrix& before) {
  const Index rows = rows_with_a_value(adjusted_).count();
  remarks_.lacking_rows = rows_with_a_value(before).count() - rows;
  check_what_covariates_leave(study_, rows, are_spent(before, adjusted_));
}

HeldTable StudyTable::stacked(Matrix standard, const Flags& is_centred) const {
  if (!study_.has_groups()) return {in_usual_units(standard, levels_), study_.labels};
  const Indices centred = indices_where(is_centred);
  standard(Eigen::indexing::all, centred) = untied(standard(Eigen::indexing::all, centred), grouping_.rows);
  return {in_usual_units(standard(stacking_.origins, Eigen::indexing::all), levels_),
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
  remarks_.add(study_, estimate.adjacency.any(), estimate.findings, estimate.warnings);
  if (!study_.has_groups()) return training;

  monitor.begin("finding each group's strengths");
  Model& model = training.model;
  require_a_pair(adjusted.name, model.columns);
  const Indices& nodes = model.columns.nodes;
  const Flags has_values = rows_with_a_value(study_.rows);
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
