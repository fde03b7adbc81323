#include "model/training.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "linalg/products.hpp"
#include "model/graph_filter.hpp"
#include "model/series/series_fit.hpp"
#include "model/tuning.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/covariance.hpp"
#include "table/warnings.hpp"

namespace figlearn {
namespace {

/// From here on, a second search for a graph under a filter would take far longer than the first. Budget.
constexpr Index fewest_nodes_for_kept_edges = 250;

/// h(L), which the filter then holds no more.
Matrix take_matrix(FittedFilter& filter) {
  return filter.matrix.size() > 0 ? std::exchange(filter.matrix, {}) : filter_matrix(filter);
}

/// The table with gaps in those cells.
Observations without_cells(const Observations& table, const Indices& nodes,
                           const std::vector<RowCell>& errors) {
  std::multimap<Index, Index> cells;
  for (const auto& [row, node] : errors) cells.emplace(row, nodes[node]);
  return table.edited([cells](Array& row, Index place) {
    for (auto [cell, end] = cells.equal_range(place); cell != end; ++cell) row[cell->second] = gap_value;
  });
}

/// The stages of `train`, each of which builds on those before it.
class Trainer {
 public:
  Trainer(const Observations& table, const Learner& learner, StageMonitor& monitor)
      : of_graph_(table),
        given_(table),
        table_(table),
        learner_(learner),
        method_(*learner.method),
        monitor_(monitor),
        budget_(table, method_.cost(table.columns.size(), learner.parameters), memory_limit()) {}

  void summarise_table() {
    summary_ = summarise_for(method_, table_, learner_.scaling, monitor_, budget_);
    if (!summary_.clock.is_shuffled || learner_.order == RowOrder::none) return;
    table_ = given_ = of_graph_ = sorted_in_time(table_, summary_.clock);
    summary_ = summarise_for(method_, table_, learner_.scaling, monitor_, budget_);
    was_sorted_ = true;
  }

  bool has_one_node() const { return summary_.columns.nodes.size() == 1; }

  /// In place of the graph, the filter and their tuning: the sample's covariance alone.
  void learn_no_graph() {
    const Matrix& covariance = summary_.moments.covariance;
    const Matrix none = Matrix::Zero(covariance.rows(), covariance.rows());
    const Array deviations = covariance.diagonal().cwiseSqrt();
    model_.method = method_.name;
    model_.estimate.weights = model_.estimate.adjacency = none;
    model_.estimate.filter = {none, 0 * deviations, deviations};
    model_.estimate.warnings = summary_.warnings;
    model_.filter_matrix = deviations.matrix().asDiagonal();
    model_.tunings = {{0, {0, 1.0 / summary_.rows}, {1, least_noise}}};
  }

  void learn_graph() {
    monitor_.begin("fitting " + method_.name);
    model_.method = method_.name;
    Estimate& estimate = model_.estimate = fit_graph(summary_, learner_, monitor_, budget_);
    keeps_edges_ =
        method_.filter_method && !estimate.filter && estimate.adjacency.rows() >= fewest_nodes_for_kept_edges;
    if (!estimate.gross_errors.empty()) leave_out_gross_errors();
    if (!method_.examines_rows) return;
    for (std::string& warning : warnings_about_columns(summary_.columns, summary_.moments.covariance))
      estimate.warnings.push_back(std::move(warning));
  }

  /// The later stages see this table, which has the same rows and nodes.
  void turn_to(const Observations& table) {
    const Indices nodes = summary_.columns.nodes;
    given_ = was_sorted_ ? sorted_in_time(table, summary_.clock) : table;
    table_ = without_cells(given_, nodes, model_.estimate.gross_errors);
    summary_ = summarise_for(method_.filter_method ? *method_.filter_method : method_, table_,
                             learner_.scaling, monitor_, budget_);
    if (summary_.columns.nodes != nodes)
      throw InputError(table.name +
                       ": a column has too few values to allow for the covariates; give it to --ignore");
    monitor_.begin("fitting a filter");
    model_.estimate.filter = filter_for(summary_.moments, summary_.sample.rows, monitor_);
  }

  void learn_filter() {
    std::optional<FittedFilter>& filter = model_.estimate.filter;
    if (!filter && method_.filter_method) {
      monitor_.begin("fitting a filter");
      filter = filter_for(summary_.moments, summary_.sample.rows, monitor_);
    }
    if (!filter) filter = fit_filter_to_edges(model_.estimate, summary_.moments.covariance);
    model_.filter_matrix = take_matrix(filter.value());
  }

  void tune_estimators() {
    const std::vector<Fold> folds = make_folds();
    monitor_.begin("tuning the estimators");
    model_.tunings = tune(folds, monitor_, model_.filter().is_settled);
  }

  /// None unless the rows follow one another.
  std::vector<series::Stretch> series_stretches(const Estimate& estimate) {
    const bool has_lags = estimate.details && estimate.details->lag.any();
    if (!may_be_series(has_lags)) return {};
    summary_.sample = {};
    monitor_.begin("looking at the order of the rows");
    auto stretches = series::read_stretches(table_, summary_);
    if (learner_.order == RowOrder::time && stretches.empty())
      throw InputError(table_.name + ": has too few rows in a row to learn how they follow one another");
    if (stretches.empty() || learner_.order == RowOrder::time || has_lags) return stretches;
    if (!rows_follow(series::joined(stretches).rows)) stretches.clear();
    return stretches;
  }

  void learn_series() {
    const std::vector<series::Stretch> stretches = series_stretches(model_.estimate);
    if (stretches.empty()) return;
    budget_.check_in_full();
    monitor_.begin("fitting how the rows follow one another");
    model_.series_model = series::fit_series(stretches, summary_.clock, model_.estimate.weights,
                                             summary_.moments.covariance, monitor_);
    warn_of_missed_phases(series::nodes_that_miss_phases(stretches, model_.series_model->cycles));
    model_.series_model->rests =
        series::find_rests(table_, summary_.clock, model_.series_model->cycles, summary_.bounds);
  }

  /// One column without an order in time leaves nothing to learn.
  void require_pair_or_series() const {
    if (!model_.series_model) require_a_pair(table_.name, summary_.columns);
  }

  void learn_angles() {
    if (learner_.graph_only) return;
    model_.angles = find_angles(given_, summary_);
    if (model_.angles.empty()) return;
    Method of_moments = method_;
    of_moments.reads = Reads::moments;
    Learner plain = learner_;
    plain.method = &of_moments;
    Trainer trainer(on_circles(given_, model_.angles), plain, monitor_);
    trainer.summarise_table();
    trainer.learn_no_graph();
    trainer.learn_series();
    model_.of_circles.push_back(std::move(trainer).result().model);
  }

  Training result() && {
    model_.columns = std::move(summary_.columns);
    model_.rows = summary_.rows;
    if (learner_.graph_only) model_.estimate.filter.reset();
    if (model_.estimate.filter) model_.sample_covariance = std::move(summary_.moments.covariance);
    model_.bounds = std::move(summary_.bounds);
    model_.values = std::move(summary_.values);
    summary_.remarks.was_sorted = was_sorted_;
    const series::Clock clock = learner_.order == RowOrder::none ? series::Clock() : summary_.clock;
    if (!clock.doubt.empty()) model_.estimate.warnings.push_back(clock.doubt);
    return {std::move(model_), std::move(summary_.remarks), clock, std::move(of_graph_)};
  }

 private:
  /// Gross errors would spoil the covariance and the filter, so the later stages see the table without them.
  void leave_out_gross_errors() {
    table_ = without_cells(table_, summary_.columns.nodes, model_.estimate.gross_errors);
    const Method& next = method_.filter_method ? *method_.filter_method : method_;
    TableSummary cleaned = summarise_for(next, table_, learner_.scaling, monitor_, budget_);
    cleaned.remarks.gaps = summary_.remarks.gaps;
    // The graph is on the nodes as they were, and a column that was all but empty may now be none.
    if (cleaned.columns.nodes == summary_.columns.nodes) summary_ = std::move(cleaned);
    model_.estimate.filter.reset();
  }

  FittedFilter filter_for(const Moments& moments, const Matrix& rows, Monitor& monitor) const {
    if (keeps_edges_) return fit_filter_around_edges(model_.estimate, moments);
    return fit_filter(summary_.columns, moments, rows, learner_, monitor, budget_);
  }

  /// Fits the filter again for each fold, since a model that has seen a fold's rows looks better on them than
  /// it is. One that has settled has learned only a few numbers for each node from them, and serves for all.
  std::vector<Fold> make_folds() const {
    // In a time series a row's neighbours give it away, so rows are held out in runs.
    constexpr std::size_t longest_run = 50;
    const Matrix& rows = summary_.sample.rows;
    const Indices nodes = indices_where(Flags::Ones(rows.cols()));
    // On many nodes a fit is dear, and a row holds many values.
    const std::size_t wanted_rows = keeps_edges_ ? 20 : rows.cols() > 100 ? 100 : 300;
    std::vector<Split> splits = split_rows(rows.rows(), wanted_rows, longest_run);
    splits.resize(std::min(splits.size(), learner_.most_folds));

    std::vector<Fold> folds;
    const bool is_settled = model_.filter().is_settled;
    Matrix of_model = is_settled ? gram(model_.filter_matrix) : Matrix();
    for (const Split& split : splits) {
      monitor_.begin(fmt::format("cross-validating, fold {} of {}", folds.size() + 1, splits.size()));
      const Matrix training = gathered(rows, split.training, nodes);
      const double gaps_share = summary_.remarks.gaps > 0 ? 0.4 : 0;
      Portion completing(monitor_, 0, gaps_share);
      Portion fitting(monitor_, gaps_share, 1);
      Moments moments = moments_with_gaps(training, summary_.variances, completing);
      // A node may be constant within a fold.
      moments.covariance.diagonal() = moments.covariance.diagonal().array().max(1e-6 * summary_.variances);
      if (!is_settled) {
        FittedFilter filter = filter_for(moments, training, fitting);
        of_model = gram(take_matrix(filter));
      }
      const bool is_last = &split == &splits.back();
      folds.push_back({is_last ? std::exchange(of_model, {}) : of_model, std::move(moments.covariance),
                       gathered(rows, split.validation, nodes).rowwise() - moments.mean.transpose()});
    }
    return folds;
  }

  /// A sample that is the whole table, evenly spaced, can rule it out with no further copy of the rows.
  bool may_be_series(bool has_lags) const {
    if (learner_.order != RowOrder::automatic) return learner_.order == RowOrder::time;
    const bool is_whole = summary_.sample.places.size() == summary_.length && summary_.remarks.gaps == 0 &&
                          !summary_.clock.format;
    return !is_whole || has_lags || rows_follow(summary_.sample.rows);
  }

  void warn_of_missed_phases(const Indices& nodes) {
    std::vector<std::string> names;
    for (const Index node : nodes) names.push_back(summary_.columns.names[summary_.columns.nodes[node]]);
    if (names.empty()) return;
    model_.estimate.warnings.push_back(
        "These columns have values in only a part of a cycle, so their fills in the rest are guesses and "
        "their intervals too narrow: " +
        list_names(names) + ". Gather some values there, or fill with --order none.");
  }

  /// In the order of time: the graph's table, that of the later stages, and that without its gross errors.
  Observations of_graph_;
  Observations given_;
  Observations table_;
  bool was_sorted_ = false;
  /// Whether every filter is fitted to the edges that were found, and not with a graph of its own.
  bool keeps_edges_ = false;
  const Learner& learner_;
  const Method& method_;
  StageMonitor& monitor_;
  MemoryBudget budget_;
  TableSummary summary_;
  Model model_;
};

}  // namespace

Training train(const Observations& table, const Learner& learner, StageMonitor& monitor,
               const Observations* for_graph) {
  Trainer trainer(for_graph != nullptr ? *for_graph : table, learner, monitor);
  trainer.summarise_table();
  if (learner.graph_only) {
    trainer.require_pair_or_series();
    trainer.learn_graph();
    return std::move(trainer).result();
  }
  if (trainer.has_one_node()) {
    trainer.learn_no_graph();
  } else {
    trainer.learn_graph();
    if (for_graph != nullptr) trainer.turn_to(table);
    trainer.learn_filter();
    trainer.tune_estimators();
  }
  trainer.learn_series();
  trainer.require_pair_or_series();
  trainer.learn_angles();
  return std::move(trainer).result();
}

bool is_a_series(const Observations& table, const Learner& learner, const Estimate& estimate,
                 StageMonitor& monitor) {
  Trainer trainer(table, learner, monitor);
  trainer.summarise_table();
  return !trainer.series_stretches(estimate).empty();
}

void relearn_kinds(const Observations& table, const Learner& learner, StageMonitor& monitor, Model& model) {
  Trainer trainer(table, learner, monitor);
  trainer.summarise_table();
  trainer.learn_angles();
  Model own = std::move(trainer).result().model;
  model.bounds = std::move(own.bounds);
  model.values = std::move(own.values);
  model.angles = std::move(own.angles);
  model.of_circles = std::move(own.of_circles);
  if (model.series_model) model.series_model->rests.clear();
}

}  // namespace figlearn
