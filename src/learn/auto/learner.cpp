#include "learn/auto/learner.hpp"

#include <fmt/format.h>

#include "learn/auto/classifier.hpp"
#include "learn/auto/details.hpp"
#include "learn/auto/evidence.hpp"
#include "learn/auto/filter_branch.hpp"
#include "learn/auto/findings.hpp"
#include "learn/auto/plain_table.hpp"
#include "learn/edge_choice.hpp"
#include "learn/varying_nodes.hpp"
#include "linalg/functions.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "table/warnings.hpp"

namespace figlearn::automatic {
namespace {

constexpr Index fewest_rows = 8;  // With fewer, no correlation short of 1 is evidence. Guard.
// In its node's deviations. A milder error hardly moves a covariance, and intervals should allow for it.
constexpr double gross_error = 6;
constexpr double gross_share = 0.5;  // that a node's outliers must add to its variance given the others
// Tuned, on the benchmark's settings with other seeds and on independent columns.
constexpr double least_log_odds = 1.5;          // of dependence, for any edge to be returned
constexpr double least_best_probability = 0.3;  // of the classifier's, likewise
constexpr double sure_weight = 0.98;    // of the filter's branch, at which the other is not run. Budget.
constexpr double convincing_f1 = 0.75;  // that a filter must expect where factors alone would do
// Where the warnings begin. Round numbers, which affect no result.
constexpr double weak_f1 = 0.4;
constexpr double settled_trend = 0.95;

constexpr std::string_view filter_finding =
    "The signals follow a filter on a graph, as figlearn-plus assumes.";
constexpr std::string_view no_evidence_warning =
    "The table gives no evidence of a graph, so no edges are returned. If there are links, it will take more "
    "rows to see them.";

double expected_f1(const Estimate& estimate) {
  const double precision = estimate.expected_precision.value_or(1);
  const double recall = estimate.expected_recall.value_or(1);
  return 2 * precision * recall / std::max(precision + recall, 1e-300);
}

Estimate without_edges(Matrix weights) {
  Estimate estimate;
  estimate.adjacency = Matrix::Zero(weights.rows(), weights.rows());
  estimate.details = {estimate.adjacency, estimate.adjacency};
  estimate.weights = std::move(weights);
  estimate.warnings.emplace_back(no_evidence_warning);
  return estimate;
}

/// Expected weights, in units of the mean edge.
Matrix real_weights(const Estimate& estimate, const Summary& summary) {
  const Array sizes = pairs_of(estimate.weights) * summary.root.abs();
  const Array is_edge = pairs_of(estimate.adjacency);
  return matrix_of_pairs(sizes * is_edge.sum() / std::max((sizes * is_edge).sum(), 1e-300),
                         estimate.weights.rows());
}

/// For a graph that is mostly the filter's.
void take_from_filter(plus::GraphFit fit, bool weighted, Estimate& estimate) {
  if (weighted) estimate.weights = std::move(fit.estimate.weights);
  estimate.filter = std::move(fit.estimate.filter);
  estimate.findings = {std::string(filter_finding)};
  if (fit.misses_hubs) estimate.warnings.emplace_back(plus::hubs_warning);
  if (fit.confidence < settled_trend) {
    estimate.warnings.emplace_back(
        "The signals do not settle whether the filter rises or falls, and the two give different graphs. "
        "Gather more rows, or name the filter if you know it.");
  }
}

/// The classifier doubts a lone effect at a lag among edges that act at once, since few simulations have one.
/// But where nearly all other pairs show nothing at a lag, nothing else explains a strong one.
Array with_plain_lags(const Array& probabilities, const GrangerTests& lags) {
  // Round numbers.
  constexpr double calm_spread = 1.25;
  constexpr double strong_score = 8;
  constexpr double least_probability = 0.7;
  if (lags.spread > calm_spread || lags.is_clear.sum() > lags.is_clear.rows() / 2.0) return probabilities;
  const Matrix scores = lags.is_clear * lags.strongest.array().abs();
  return (pairs_of(scores.cwiseMax(scores.transpose())) > strong_score)
      .select(probabilities.max(least_probability), probabilities);
}

/// A dense graph can pass for hidden factors and noise. A filter that explains the signals well tells them
/// apart, unless it rises or its graph is complete: one factor alone can look like either.
bool is_convincing(const FilterBranch& filter) {
  const Estimate& estimate = filter.fit.estimate;
  return filter.falls && filter.weight > 0.5 && expected_f1(estimate) > convincing_f1 &&
         estimate.adjacency.mean() < 0.5;
}

struct FoundEdges {
  Estimate estimate;
  bool follows_filter = false;
};

FoundEdges find_edges(const Examination& examination, const Moments& moments, bool weighted,
                      plus::GraphSearch& search, Monitor& monitor) {
  Portion fitting(monitor, 0, 0.6);
  const Index n = examination.nodes();
  const bool is_plain = has_constant_sum(moments.covariance) || examination.lags.is_clear.any();
  const bool is_dependent =
      is_plain || has_telling_sum(examination) || log_odds_without_drift(examination) > least_log_odds;
  const bool has_evidence = is_plain || (is_dependent && !has_only_factors(examination));
  auto filter = is_dependent ? fit_as_filter(examination, moments, weighted, search, fitting) : std::nullopt;
  if (filter && !has_evidence && !is_convincing(*filter)) filter.reset();
  Portion classifying(monitor, 0.6, 1);
  const double share = filter ? filter->weight : 0;
  Array probabilities = filter ? pairs_of(filter->fit.probabilities) : Array::Zero(count_pairs(n));
  if (share < sure_weight)
    probabilities =
        share * probabilities + (1 - share) * edge_probabilities(features_of(examination, classifying));
  probabilities = with_plain_lags(probabilities, examination.lags);
  const bool follows_filter = filter && share > 0.5;
  if (!follows_filter && (!has_evidence || probabilities.maxCoeff() < least_best_probability))
    return {without_edges(matrix_of_pairs(probabilities, n))};

  Estimate estimate =
      with_chosen_edges(probabilities, choose_edges(probabilities), VaryingNodes(Array::Ones(n)));
  if (follows_filter) {
    take_from_filter(std::move(filter->fit), weighted, estimate);
  } else {
    if (weighted) estimate.weights = real_weights(estimate, examination.main_view().best());
    estimate.findings = {
        "No filter on a graph explains the signals, so each pair was judged by several measures."};
  }
  return {std::move(estimate), follows_filter};
}

void add_warnings(Estimate& estimate, const Examination& examination, const Moments& moments) {
  if (has_constant_sum(moments.covariance)) estimate.warnings.emplace_back(constant_sum_warning);
  if (expected_f1(estimate) < weak_f1) {
    estimate.warnings.push_back(
        fmt::format("The links are weak for about {:.0f} independent rows: expect {:.0f}% of the edges to be "
                    "real. Gather more rows, or go by the probabilities.",
                    examination.main_view().best().rows + 1, 100 * estimate.expected_precision.value_or(1)));
  }
}

std::vector<RowCell> gross_errors(const Examination& examination, Index rows, const Indices& kept) {
  Array squares = Array::Zero(examination.nodes());
  for (const Outlier& cell : examination.outliers) squares[cell.node] += squared(cell.deviations);
  std::vector<RowCell> cells;
  for (const Outlier& cell : examination.outliers) {
    if (std::abs(cell.error) > gross_error * examination.deviations[cell.node] &&
        squares[cell.node] > gross_share * rows)
      cells.push_back({cell.row, kept[cell.node]});
  }
  return cells;
}

/// Gives the nodes that took no part their places again.
void spread_over(const VaryingNodes& nodes, Estimate& estimate) {
  for (Matrix* graph : {&estimate.weights, &estimate.adjacency}) *graph = nodes.among_all(*graph);
  if (auto& details = estimate.details)
    details = {nodes.among_all(details->strength), nodes.among_all(details->lag)};
  estimate.filter.reset();
}

/// Of the nodes that vary.
Estimate learn_among(const Indices& kept, const Matrix& rows, const Moments& moments, const Problem& problem,
                     bool weighted, Monitor& monitor) {
  plus::GraphSearch search(moments, weighted, problem.claim_memory);
  if (auto plain = learn_from_plain_table(rows, moments, search, monitor)) {
    plain->findings = findings_about_edges(plain->details.value());
    plain->findings.emplace(plain->findings.begin(), filter_finding);
    return *std::move(plain);
  }
  search.leave_shortcut(monitor);
  Portion examining(monitor, 0, 0.3);
  Portion finding(monitor, 0.3, 1);
  const Examination examination = examine(rows, examining);
  auto [estimate, follows_filter] = find_edges(examination, moments, weighted, search, finding);
  add_warnings(estimate, examination, moments);

  const Summary& summary = examination.main_view().best();
  // Under a rising filter the direction of least variance passes for a constraint, and lifting it would turn
  // signs.
  estimate.details = describe_edges(
      estimate.adjacency, follows_filter ? correlation_of(summary.covariance) : summary.deflation.correlation,
      summary.rows, examination.lags);
  std::vector<std::string> findings = findings_about_rows(examination, problem, kept);
  for (const auto& more : {estimate.findings, findings_about_edges(*estimate.details)})
    findings.insert(findings.end(), more.begin(), more.end());
  estimate.findings = std::move(findings);
  estimate.gross_errors = gross_errors(examination, rows.rows(), kept);
  return std::move(estimate);
}

}  // namespace

Estimate learn_graph(const Problem& problem, bool weighted, Monitor& monitor) {
  const Matrix& rows = *problem.rows;
  const VaryingNodes nodes(column_deviations(rows).square());
  const Indices& kept = nodes.kept;
  if (kept.size() < 2 || rows.rows() < fewest_rows) return without_edges(Matrix::Zero(nodes.all, nodes.all));
  if (std::ssize(kept) == nodes.all)
    return learn_among(kept, rows, problem.moments, problem, weighted, monitor);
  const Moments moments{problem.moments.count, problem.moments.mean(kept),
                        problem.moments.covariance(kept, kept)};
  Estimate estimate =
      learn_among(kept, rows(Eigen::indexing::all, kept), moments, problem, weighted, monitor);
  spread_over(nodes, estimate);
  return estimate;
}

}  // namespace figlearn::automatic
