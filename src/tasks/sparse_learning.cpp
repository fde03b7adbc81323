#include "tasks/sparse_learning.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "data/names.hpp"
#include "linalg/parallel.hpp"
#include "model/angles.hpp"
#include "model/study/wide_study.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "table/warnings.hpp"

namespace figlearn {
namespace {

/// The steps from a table to a sparse model. All ranks take them together, and only the first has the input.
class SparseSteps {
 public:
  SparseSteps(const Learner& learner, StageMonitor& monitor, const SharedFit& shared,
              const std::string& source, std::vector<std::string> names)
      : learner_(learner),
        method_(*learner.method),
        monitor_(monitor),
        shared_(shared),
        ranks_(shared.ranks),
        names_(std::move(names)),
        memory_(memory_of_each_rank(ranks_)) {
    names_.push_back(source);
    broadcast_texts(ranks_, names_);
    source_ = names_.back();
    names_.pop_back();
    layout_ = Layout(std::ssize(names_), ranks_);
  }

  std::optional<SparseLearning> of_table(const Observations* table) {
    monitor_.begin("reading " + source_);
    SpreadTable spread(layout_);
    auto [chosen, reading] = read_wide_table(
        table, learner_.order, [&](Index rows) { check_room(rows, 1); }, spread);
    const Index nodes = ranks_.greatest(reading.nodes);
    if (names_.size() <= max_nodes && !method_.takes_sparse_path(nodes, learner_.parameters))
      return std::nullopt;
    const WideTable values =
        wide_table(chosen, [&, &slots = chosen.slots](Index tile) { return spread.tile(tile, slots); });
    const Indices angles = angles_of(values);
    if (!angles.empty() && names_.size() <= max_nodes && !asks_for_path(learner_.parameters, "sparse"))
      return std::nullopt;
    SparseEstimate estimate = fit_graph(values, chosen, reading);
    warn_of_angles(angles, estimate);
    return SparseLearning{fit_model(values, std::move(estimate), reading), std::move(reading)};
  }

  SparseLearning of_study(const Study* study) {
    monitor_.begin("adjusting " + source_);
    // As given and adjusted, and the first rank has the whole study too.
    const WideStudy wide(
        study, layout_, [&](Index rows) { check_room(rows, 2 + ranks_.size()); }, monitor_);
    const auto table = [&](Matrix (WideStudy::*rows)(Index) const) {
      return wide_table(wide.chosen(), std::bind_front(rows, &wide));
    };
    SparseEstimate estimate = fit_graph(table(&WideStudy::for_graph), wide.chosen(), wide.reading());
    warn_of_angles(angles_of(table(&WideStudy::as_given)), estimate);
    SparseTraining training = fit_model(table(&WideStudy::for_fills), std::move(estimate), wide.reading());
    SparseModel& model = training.model;
    if (wide.has_groups()) {
      relearn_kinds(table(&WideStudy::as_given), model);
      model.groups = wide.groups();
    }
    if (study != nullptr) {
      const bool has_edges = std::ranges::any_of(model.estimate.graph.pairs, &WeightedPair::is_edge);
      wide.remarks().add(*study, has_edges, model.estimate.findings, model.estimate.warnings);
    }
    return {std::move(training), wide.reading(), wide.remarks().covariates};
  }

 private:
  /// The first rank, which has the most tiles, holds its own so many times.
  void check_room(Index rows, double copies) const {
    constexpr double bytes_a_column = 2800;  // of the reader and the survey. Measured.
    // The first rank holds the whole imputer.
    const double imputer_bytes = learner_.graph_only ? 0 : 4300;
    const double bytes = copies * sizeof(double) * rows * layout_.count() +
                         (bytes_a_column + imputer_bytes) * layout_.nodes() +
                         method_.sparse.value().bytes(layout_.nodes(), rows, ranks_.size());
    if (bytes <= memory_) return;
    const bool is_alone = ranks_.size() == 1;
    throw InputError(fmt::format(
        "{}: {} columns need {} of memory or more{}, by row {}, and there are {}; {}", source_, names_.size(),
        format_bytes(bytes), is_alone ? "" : fmt::format(" on each of the {} ranks", ranks_.size()), rows,
        format_bytes(memory_),
        is_alone ? "share them among machines with --distributed" : "give each more, or use more machines"));
  }

  WideTable wide_table(const ChosenRows& chosen, std::function<Matrix(Index tile)> tile) const {
    return {layout_, std::ssize(chosen.slots), std::move(tile), chosen.run_starts,
            learner_.order != RowOrder::none};
  }

  /// The columns that a dense model would fill as angles, on every rank.
  Indices angles_of(const WideTable& table) const {
    if (learner_.graph_only) return {};
    std::vector<Indices> of_tiles(layout_.end_tile() - layout_.first_tile());
    in_parallel(std::ssize(of_tiles), [&](Index k) {
      const Index tile = layout_.first_tile() + k;
      const Index start = layout_.tile_start(tile);
      of_tiles[k] =
          angle_columns(table.tile(tile), std::span(names_).subspan(start, layout_.tile_width(tile)));
      for (Index& column : of_tiles[k]) column += start;
    });
    Indices angles;
    for (const Indices& part : of_tiles) angles.insert(angles.end(), part.begin(), part.end());
    angles = ranks_.gather(std::move(angles), 0);
    ranks_.broadcast(angles);
    return angles;
  }

  void warn_of_angles(const Indices& angles, SparseEstimate& estimate) const {
    if (angles.empty()) return;
    std::vector<std::string> names;
    for (const Index column : angles) names.push_back(names_[column]);
    estimate.warnings.push_back(
        fmt::format("A sparse model fills angles as plain numbers, which is wrong where they wrap round. "
                    "These seem to be angles: {}. Give their cosines and sines instead.",
                    tables::some_names(names)));
  }

  SparseEstimate fit_graph(const WideTable& table, const ChosenRows& chosen, const WideReading& reading) {
    ranks_.fail_together([&] {
      if (reading.nodes == 1)
        throw InputError(source_ + ": a graph needs at least 2 columns whose values vary, and it has 1");
      if (table.rows < Index{fewest_training_rows})
        throw InputError(source_ + ": too few of its rows are left once its groups' levels are taken out");
    });
    WideTable scaled = table;
    if (learner_.scaling == Scaling::columns)
      scaled.tile = [&](Index tile) { return standard_columns(table.tile(tile)); };
    monitor_.begin("fitting " + method_.name);
    const EdgeRule& rule = learner_.edge_rule;
    const SparseProblem problem{scaled, &names_, &chosen.places, rule.fdr, rule.density, shared_.checkpoint};
    SparseEstimate estimate = method_.sparse.value().fit(problem, learner_.parameters, monitor_);
    if (learner_.order != RowOrder::automatic) estimate.is_series = learner_.order == RowOrder::time;
    if (ranks_.is_first()) add_remarks(table, reading, estimate);
    return estimate;
  }

  void add_remarks(const WideTable& table, const WideReading& reading, SparseEstimate& estimate) const {
    if (reading.is_sampled) {
      estimate.findings.push_back(fmt::format(
          "Of the table's {} rows, {} were examined, in runs spread over it.", reading.rows, table.rows));
    }
    if (learner_.order == RowOrder::none && rows_follow(table.tile(0)))
      estimate.warnings.emplace_back(ignored_order_warning);
    estimate.warnings.insert(estimate.warnings.end(), reading.warnings.begin(), reading.warnings.end());
  }

  SparseTraining fit_model(const WideTable& table, SparseEstimate estimate, const WideReading& reading) {
    SparseTraining training =
        train_sparse(table, names_, std::move(estimate),
                     {source_, method_.name, learner_.scaling, learner_.graph_only}, monitor_);
    training.model.rows = reading.rows;
    training.remarks.gaps = reading.gaps;
    return training;
  }

  const Learner& learner_;
  const Method& method_;
  StageMonitor& monitor_;
  const SharedFit& shared_;
  const Ranks& ranks_;
  std::vector<std::string> names_;
  double memory_;
  std::string source_;
  Layout layout_{0};
};

/// The first rank tells the others which kind of input it has.
bool share_is_study(const Ranks& ranks, bool is_study) {
  return ranks.greatest(is_study ? 1 : 0) > 0;
}

}  // namespace

std::optional<SparseLearning> learn_sparse(const Observations& table, const Learner& learner,
                                           StageMonitor& monitor, const SharedFit& shared) {
  share_is_study(shared.ranks, false);
  return SparseSteps(learner, monitor, shared, table.name, table.columns).of_table(&table);
}

SparseLearning learn_sparse(const Study& study, const Learner& learner, StageMonitor& monitor,
                            const SharedFit& shared) {
  share_is_study(shared.ranks, true);
  return SparseSteps(learner, monitor, shared, study.info.source, study.info.nodes).of_study(&study);
}

void help_to_learn(const Learner& learner, StageMonitor& monitor, const SharedFit& shared) {
  const bool is_study = share_is_study(shared.ranks, false);
  SparseSteps steps(learner, monitor, shared, "", {});
  if (is_study) {
    steps.of_study(nullptr);
  } else {
    steps.of_table(nullptr);
  }
}

}  // namespace figlearn
