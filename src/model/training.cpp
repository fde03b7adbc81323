#include "model/training.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "graph/random.hpp"
#include "learn/registry.hpp"
#include "linalg/products.hpp"
#include "model/completion.hpp"
#include "model/data_warnings.hpp"
#include "model/graph_filter.hpp"
#include "model/memory_guard.hpp"
#include "model/series/memory_fit.hpp"
#include "model/tuning.hpp"

namespace figlearn {
namespace {

void check_size(const Observations& table) {
  const std::size_t columns = table.columns.size();
  if (columns > max_nodes) {
    throw InputError(fmt::format("{}: {} columns, and the limit is {}", table.name, columns, max_nodes));
  }
}

/// The moments and the rows are those of the table, or of a part of it.
Estimate fit_learner(const Learner& learner, const Columns& columns, const Moments& moments,
                     const Matrix& rows, const Indices* row_places, Monitor& monitor) {
  const Matrix graph = learner.graph ? Matrix((*learner.graph)(columns.nodes, columns.nodes)) : Matrix();
  const std::vector<std::string> names = columns.node_names();
  const Problem problem{moments,
                        learner.filter ? &*learner.filter : nullptr,
                        learner.graph ? &graph : nullptr,
                        &rows,
                        &names,
                        row_places,
                        true};
  Estimate estimate = run_method(*learner.method, problem, learner.parameters, monitor);
  if (!estimate.filter && learner.method->filter_method.empty())
    estimate.filter = fit_filter_to_edges(estimate, moments.covariance);
  return estimate;
}

/// The learner itself, unless it leaves the filter to another method.
Learner filter_learner(Learner learner) {
  if (!learner.method->filter_method.empty()) learner.method = &find_method(learner.method->filter_method);
  return learner;
}

FittedFilter fit_filter(const Learner& learner, const Columns& columns, const Moments& moments,
                        const Matrix& rows, Monitor& monitor) {
  return fit_learner(filter_learner(learner), columns, moments, rows, nullptr, monitor).filter.value();
}

/// h(L), which the filter then holds no more.
Matrix take_matrix(FittedFilter& filter) {
  return filter.matrix.size() > 0 ? std::exchange(filter.matrix, {}) : filter_matrix(filter);
}

/// The table with gaps for the cells that were found to be wrong. It must outlive the result.
Observations without_errors(const Observations& table, const PreparedTable& prepared,
                            const Estimate& estimate) {
  std::multimap<Index, Index> cells;
  for (const auto& [row, node] : estimate.gross_errors)
    cells.emplace(prepared.row_places[row], prepared.columns.nodes[node]);
  if (cells.empty()) return table;
  const RowSource rows = [&table, cells](const RowSink& sink) {
    auto next = cells.begin();
    Index place = 0;
    Array copy;
    table.rows([&](std::span<const double> row) {
      copy = as_array(row);
      for (; next != cells.end() && next->first == place; ++next) copy[next->second] = gap_value;
      ++place;
      sink(values_of(copy));
    });
  };
  return {table.name, table.columns, rows, table.label};
}

/// A method that reads the rows takes them to be oldest first. Shuffling hides an order that is to be
/// ignored.
void arrange_rows(PreparedTable& prepared, RowOrder order, series::Direction direction) {
  if (order == RowOrder::none) {
    Random random(0);
    const Indices shuffled = random_order(prepared.row_places.size(), random);
    prepared.rows = Matrix(prepared.rows(shuffled, Eigen::indexing::all));
    const Indices places = prepared.row_places;
    std::ranges::transform(shuffled, prepared.row_places.begin(), [&](Index k) { return places[k]; });
  } else if (direction == series::Direction::newest_first) {
    prepared.rows.colwise().reverseInPlace();
    std::ranges::reverse(prepared.row_places);
  }
}

/// Whether the rows at hand are the whole table, evenly spaced, and do not follow one another. That spares
/// reading it again.
bool shows_no_order(const PreparedTable& prepared, std::size_t length, const series::Clock& clock,
                    const Estimate& estimate) {
  const auto rows = static_cast<std::size_t>(prepared.rows.rows());
  const bool is_whole = rows == length && prepared.gaps == 0 && !clock.format;
  return is_whole && !(estimate.details && estimate.details->lag.any()) &&
         !series::rows_follow(prepared.rows);
}

/// Gives the model a memory, if the table of so many rows calls for one.
void add_memory(Training& training, const Observations& table, std::size_t length, RowOrder order,
                MemoryGuard& monitor) {
  if (order == RowOrder::none) return;
  Model& model = training.model;
  monitor.begin("looking at the order of the rows");
  const auto stretches = series::read_stretches(table, length, model.columns, training.clock);
  if (order == RowOrder::time && stretches.empty())
    throw InputError(table.name + ": has too few rows in a row to learn how they follow one another");
  const bool has_lags = model.estimate.details && model.estimate.details->lag.any() && !stretches.empty();
  if (order == RowOrder::automatic && !has_lags && !series::rows_follow(stretches)) return;
  monitor.check_in_full();
  monitor.begin("fitting how the rows follow one another");
  model.memory =
      series::fit_memory(stretches, training.clock, model.estimate.weights, model.sample_covariance, monitor);
  std::vector<std::string> names;
  for (const Index node : series::nodes_that_miss_phases(stretches, model.memory->cycles))
    names.push_back(model.columns.names[model.columns.nodes[node]]);
  if (names.empty()) return;
  model.estimate.warnings.push_back(
      "These columns have values in only a part of a cycle, so their fills in the rest are guesses and their "
      "intervals too narrow: " +
      list_names(names) + ". Gather some values there, or fill with --order none.");
}

/// Fits the method again for each fold, since a model that has seen a fold's rows looks better on them than
/// it is. One that has settled has learned only a few numbers for each node from them, and is given as
/// `settled_filter`.
std::vector<Fold> make_folds(const PreparedTable& table, const Learner& learner, const Matrix* settled_filter,
                             StageMonitor& monitor) {
  // In a time series a row's neighbours give it away, so rows are held out in runs of the table's own order.
  constexpr std::size_t longest_run = 50;
  Indices order(table.row_places.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index k) { return table.row_places[k]; });
  const Indices nodes = indices_where(Flags::Ones(table.rows.cols()));
  const auto rows_at = [&](Indices places) {
    for (Index& place : places) place = order[place];
    return gathered(table.rows, places, nodes);
  };
  // On many nodes a fit is dear, and a row holds many values.
  std::vector<Split> splits = split_rows(order.size(), table.rows.cols() > 100 ? 100 : 300, longest_run);
  splits.resize(std::min(splits.size(), learner.most_folds));

  std::vector<Fold> folds;
  Matrix model = settled_filter ? gram(*settled_filter) : Matrix();
  for (const Split& split : splits) {
    monitor.begin(fmt::format("cross-validating, fold {} of {}", folds.size() + 1, splits.size()));
    const Matrix training = rows_at(split.training);
    const double gaps_share = table.gaps > 0 ? 0.4 : 0;
    Portion completing(monitor, 0, gaps_share);
    Portion fitting(monitor, gaps_share, 1);
    Moments moments = moments_with_gaps(training, table.variances, completing);
    // A node may be constant within a fold.
    moments.covariance.diagonal() = moments.covariance.diagonal().array().max(1e-6 * table.variances);
    if (settled_filter == nullptr) {
      FittedFilter filter = fit_filter(learner, table.columns, moments, training, fitting);
      model = gram(take_matrix(filter));
    }
    const bool is_last = &split == &splits.back();
    folds.push_back({is_last ? std::exchange(model, {}) : model, std::move(moments.covariance),
                     rows_at(split.validation).rowwise() - moments.mean.transpose()});
  }
  return folds;
}

}  // namespace

Training train(const Observations& table, const Learner& learner, StageMonitor& progress) {
  check_size(table);
  MemoryGuard monitor(table, learner.method->cost(table.columns.size(), learner.parameters), memory_limit(),
                      progress);
  series::ClockSurvey labels;
  std::size_t length = 0;
  const RowSource first_pass_watched = [&](const RowSink& sink) {
    if (length > 0) return table.rows(sink);
    table.rows([&](std::span<const double> row) {
      if (++length <= series::ClockSurvey::most_labels) labels.add(table.row_label());
      sink(row);
    });
  };
  PreparedTable prepared = prepare_table({table.name, table.columns, first_pass_watched}, learner.scaling,
                                         *learner.method, monitor);
  monitor.check_rows(prepared.rows.rows());
  const series::Clock clock = learner.order == RowOrder::none ? series::Clock() : labels.result();
  const bool hides_memory =
      learner.order == RowOrder::none && learner.method->name == "auto" && series::rows_follow(prepared.rows);
  if (learner.method->reads == Reads::rows) arrange_rows(prepared, learner.order, clock.direction);

  monitor.begin("fitting " + learner.method->name);
  Estimate estimate =
      fit_learner(learner, prepared.columns, prepared.moments, prepared.rows, &prepared.row_places, monitor);
  if (learner.method->most_rows &&
      prepared.length > static_cast<std::size_t>(learner.method->most_rows(prepared.rows.cols()))) {
    estimate.findings.push_back(
        fmt::format("Of the table's {} rows, {} were examined, in runs spread over it.", prepared.length,
                    prepared.rows.rows()));
  }
  const Observations sound = without_errors(table, prepared, estimate);
  if (!estimate.gross_errors.empty()) {
    PreparedTable again = prepare_table(sound, learner.scaling, *filter_learner(learner).method, monitor);
    again.gaps = prepared.gaps;
    // The graph is on the nodes as they were, and a column that was all but empty may now be none.
    if (again.columns.nodes == prepared.columns.nodes) prepared = std::move(again);
    estimate.filter.reset();
  }
  if (!estimate.filter) {
    monitor.begin("fitting a filter");
    estimate.filter = fit_filter(learner, prepared.columns, prepared.moments, prepared.rows, monitor);
  }
  // A method that knows its precision has better grounds to warn on.
  if (prepared.moments.count <= prepared.moments.nodes() && !estimate.expected_precision && !learner.graph &&
      estimate.adjacency.any()) {
    estimate.warnings.push_back(fmt::format("{} signals are few for {} nodes: expect many edges to be wrong.",
                                            prepared.moments.count, prepared.moments.nodes()));
  }
  if (hides_memory) {
    estimate.warnings.emplace_back(
        "The rows follow one another, and --order none counts each as new evidence, so edges may be false "
        "whatever their probability. For the graph, leave it out; `impute` has the same flag.");
  }
  estimate.warnings.insert(estimate.warnings.end(), prepared.warnings.begin(), prepared.warnings.end());
  if (learner.method->name == "auto") {
    for (std::string& warning : warnings_about_columns(prepared.columns, prepared.moments.covariance))
      estimate.warnings.push_back(std::move(warning));
  }

  Matrix filter = take_matrix(estimate.filter.value());
  const bool is_settled = estimate.filter.value().is_settled;
  std::vector<Fold> folds = make_folds(prepared, learner, is_settled ? &filter : nullptr, monitor);
  const bool has_no_order =
      learner.order == RowOrder::automatic && shows_no_order(prepared, length, clock, estimate);
  monitor.begin("tuning the estimators");
  Training training{{std::move(prepared.columns), prepared.length, learner.method->name, std::move(estimate),
                     std::move(filter), std::move(prepared.moments.covariance),
                     tune(std::exchange(folds, {}), monitor, is_settled), std::move(prepared.bounds)},
                    prepared.gaps,
                    std::move(prepared.rescaled),
                    std::move(prepared.nearly_empty),
                    clock};
  prepared.rows = {};
  if (!has_no_order) add_memory(training, sound, length, learner.order, monitor);
  return training;
}

}  // namespace figlearn
