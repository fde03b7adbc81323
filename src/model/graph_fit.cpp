#include "model/graph_fit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "learn/registry.hpp"
#include "model/graph_filter.hpp"
#include "model/study/pauses.hpp"
#include "stats/autocorrelation.hpp"
#include "table/warnings.hpp"

namespace figlearn {
namespace {

Estimate run_learner(const Learner& learner, const Columns& columns, const Moments& moments,
                     const Matrix& rows, const Indices* places, Monitor& monitor,
                     const MemoryBudget& budget) {
  const Matrix graph = learner.graph ? Matrix((*learner.graph)(columns.nodes, columns.nodes)) : Matrix();
  const std::vector<std::string> names = columns.node_names();
  const EdgeRule rule = learner.edge_rule.among(columns.nodes);
  const Problem problem{.moments = moments,
                        .filter = learner.filter ? &*learner.filter : nullptr,
                        .graph = learner.graph ? &graph : nullptr,
                        .rows = &rows,
                        .names = &names,
                        .row_places = places,
                        .is_standardised = true,
                        .claim_memory = [&] { budget.check_in_full(); },
                        .edge_rule = &rule};
  return run_method(*learner.method, problem, learner.parameters, monitor);
}

/// A method takes its rows to be oldest first, and shuffling hides an order that is to be ignored. Nothing if
/// the sample serves as it is.
std::optional<RowSample> rearranged(const TableSummary& summary, const Learner& learner) {
  const bool is_shuffled = learner.order == RowOrder::none;
  const bool is_reversed = summary.clock.direction == series::Direction::newest_first;
  if (learner.method->reads != Reads::rows || !(is_shuffled || is_reversed)) return std::nullopt;
  const auto& [rows, places] = summary.sample;
  Random random(0);
  Indices order = random_order(places.size(), random);
  if (!is_shuffled) std::ranges::sort(order, std::greater<>());
  RowSample sample{rows(order, Eigen::indexing::all), {}};
  for (const Index k : order) sample.places.push_back(places[k]);
  return sample;
}

void add_remarks(Estimate& estimate, const TableSummary& summary, const Learner& learner) {
  const Method& method = *learner.method;
  const Moments& moments = summary.moments;
  if (method.most_rows && static_cast<Index>(summary.rows) > method.most_rows(moments.nodes())) {
    estimate.findings.push_back(
        fmt::format("Of the table's {} rows, {} were examined, in runs spread over it.", summary.rows,
                    summary.sample.rows.rows()));
  }
  // A method that knows its precision has better grounds to warn on.
  if (moments.count <= moments.nodes() && !estimate.expected_precision && !learner.graph &&
      estimate.adjacency.any()) {
    estimate.warnings.push_back(fmt::format("{} signals are few for {} nodes: expect many edges to be wrong.",
                                            moments.count, moments.nodes()));
  }
  if (learner.order == RowOrder::none && method.examines_rows && rows_follow(summary.sample.rows))
    estimate.warnings.emplace_back(ignored_order_warning);
  estimate.warnings.insert(estimate.warnings.end(), summary.warnings.begin(), summary.warnings.end());
}

}  // namespace

TableSummary summarise_for(const Method& method, const Observations& table, Scaling scaling,
                           StageMonitor& monitor, const MemoryBudget& budget) {
  monitor.begin("reading " + table.name);
  const Survey survey = survey_table(table);
  // No shortcut takes gaps.
  if (!survey.moments && survey.rows >= fewest_training_rows) budget.check_in_full();
  TableSummary summary = summarise_table(table, survey, scaling, monitor);
  if (method.reads == Reads::rows && summary.rows > sample_capacity(table.columns.size())) {
    monitor.begin("taking runs of its rows");
    summary.sample = sample_in_order(
        table, summary, method.most_rows ? method.most_rows(summary.moments.nodes()) : summary.rows);
  }
  budget.check_rows(summary.sample.rows.rows());
  return summary;
}

Estimate fit_graph(const TableSummary& summary, const Learner& learner, Monitor& monitor,
                   const MemoryBudget& budget) {
  std::optional<RowSample> own = rearranged(summary, learner);
  Learner limited = learner;
  if (learner.stacking.starts.size() > 1 && learner.method->examines_rows && learner.order != RowOrder::none)
    own = with_pauses(own ? *own : summary.sample, learner.stacking.starts, limited.parameters);
  const auto& [rows, places] = own ? *own : summary.sample;
  Indices origins = places;
  for (Index& place : origins)
    place = learner.stacking.origins.empty() ? place : learner.stacking.origins[place];
  Estimate estimate = run_learner(limited, summary.columns, summary.moments, rows, &origins, monitor, budget);
  for (RowCell& cell : estimate.gross_errors) cell.row = places[cell.row];
  add_remarks(estimate, summary, learner);
  return estimate;
}

FittedFilter fit_filter(const Columns& columns, const Moments& moments, const Matrix& rows, Learner learner,
                        Monitor& monitor, const MemoryBudget& budget) {
  if (learner.method->filter_method) learner.method = learner.method->filter_method.get();
  learner.edge_rule = {};
  Estimate estimate = run_learner(learner, columns, moments, rows, nullptr, monitor, budget);
  return estimate.filter ? *std::move(estimate.filter) : fit_filter_to_edges(estimate, moments.covariance);
}

}  // namespace figlearn
