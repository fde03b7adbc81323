#include "learn/auto/learner.hpp"

#include "learn/auto/classifier.hpp"
#include "learn/auto/details.hpp"
#include "learn/auto/filter_branch.hpp"
#include "learn/auto/filter_evidence.hpp"
#include "learn/auto/plain_table.hpp"
#include "learn/edge_choice.hpp"
#include "linalg/functions.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "stats/random.hpp"
#include "stats/repeats.hpp"
#include "stats/sort_key.hpp"

namespace figlearn::automatic {
namespace {

constexpr double rejecting_score = 4;  // in standard errors, at which the belief in a filter is halved

/// Expected weights, in units of the mean edge.
Matrix real_weights(const Estimate& estimate, const TimeScale& scale) {
  const Array sizes = pairs_of(estimate.weights) * (scale.whole.root + scale.deflated.root).abs();
  const Array is_edge = pairs_of(estimate.adjacency);
  return matrix_of_pairs(sizes * is_edge.sum() / std::max((sizes * is_edge).sum(), 1e-300),
                         estimate.weights.rows());
}

Diagnosis diagnosis_of(const Examination& examination) {
  return {.outliers = examination.outliers,
          .reads_ranks = examination.score_weight > 0,
          // With more degrees, the weights are too mild to mention.
          .has_far_rows = examination.main().degrees_of_freedom.value_or(15) < 15,
          .is_series = examination.is_series,
          .independent_rows = examination.independent_rows,
          .effective_rows = examination.main().usual_rows + 1,
          .span = examination.main().span,
          .periods = examination.periods};
}

/// The outliers that are far out for their column too, and add much to its variance given the others. A
/// milder error hardly moves a covariance, and intervals should allow for it.
std::vector<RowCell> gross_errors(const Examination& examination, Index rows) {
  Array squares = Array::Zero(examination.nodes());
  for (const Outlier& cell : examination.outliers) squares[cell.node] += squared(cell.deviations);
  std::vector<RowCell> cells;
  for (const Outlier& cell : examination.outliers) {
    if (std::abs(cell.error) > outlier_level * examination.deviations[cell.node] &&
        2 * squares[cell.node] > rows)
      cells.push_back({cell.row, cell.node});
  }
  return cells;
}

/// An edge must be likelier than that there is no graph at all. Noise would bring more false edges to a large
/// table than to a small one, so there the odds of no graph count for more. A doubtful edge must also be
/// likelier than the average pair: where nothing is known, calling every pair an edge has the best F1.
double least_probability(const TableKind& kind, const Array& probabilities, Index nodes) {
  const double odds = kind.no_graph * std::sqrt(nodes / 6.0);
  return std::max(odds / (odds + 1 - kind.no_graph), std::min(probabilities.mean(), 0.5));
}

/// Mixes the filter's probabilities with the classifier's, by how far a filter is to be believed.
Outcome weigh_evidence(const Matrix& rows, const Moments& moments, bool weighted, Index reach,
                       plus::GraphSearch& search, Monitor& monitor) {
  const Index n = rows.cols();
  Portion examining(monitor, 0, 0.3);
  const Examination examination = examine(rows, reach, examining);
  Portion measuring(monitor, 0.3, 0.5);
  const FilterEvidence of_filter = filter_evidence(examination);
  const auto [kind, of_classifier, filter_chance] = [&] {
    const Features features = features_of(examination, measuring);
    return std::tuple(table_kind(features), edge_probabilities(features),
                      filter_probability(features, of_filter.features));
  }();
  Portion fitting(monitor, 0.5, 1);
  // Few simulations are like a filter in all but its two tests, so the networks alone would let such pass.
  const double belief = filter_chance * logistic(3 * (rejecting_score - of_filter.objection));
  auto filter = fit_as_filter(examination, belief, moments, weighted, search, fitting);
  const double share = filter ? filter->share : 0;
  Array probabilities = (1 - share) * of_classifier;
  if (filter) probabilities += share * pairs_of(filter->fit.probabilities);
  // Nothing is known of two columns that hardly share a row.
  probabilities *= (pairs_of(shared_rows(rows)) >= fewest_rows).cast<double>();

  Diagnosis diagnosis = diagnosis_of(examination);
  const double least = (1 - share) * least_probability(kind, probabilities, n);
  const EdgeChoice choice = diagnosis.effective_rows < fewest_rows ? EdgeChoice{.threshold = 2}
                                                                   : choose_edges(probabilities, least);
  Estimate estimate = with_chosen_edges(probabilities, choice, VaryingNodes(Array::Ones(n)));
  diagnosis.follows_filter = share > 0.5 && estimate.adjacency.any();
  diagnosis.has_common_cause = !diagnosis.follows_filter && kind.common_cause > 0.5;
  diagnosis.has_near_copies = !examination.is_series && kind.near_copies > 0.5;
  if (filter && diagnosis.follows_filter) {
    if (weighted) estimate.weights = std::move(filter->fit.estimate.weights);
    estimate.filter = std::move(filter->fit.estimate.filter);
    diagnosis.misses_hubs = filter->fit.misses_hubs;
    diagnosis.is_filter_in_doubt = filter->fit.confidence < plus::doubtful_confidence;
  } else if (!estimate.adjacency.any()) {
    estimate.expected_precision = estimate.expected_recall = std::nullopt;
  } else if (weighted) {
    estimate.weights = real_weights(estimate, examination.main());
  }
  estimate.details = describe_edges(estimate.adjacency, examination, diagnosis.follows_filter);
  estimate.gross_errors = gross_errors(examination, rows.rows());
  return {std::move(estimate), std::move(diagnosis)};
}

/// Every column varies, and every row is new evidence.
Outcome learn_from_clean(const Matrix& rows, const Moments& moments, const Problem& problem,
                         const Settings& settings, Monitor& monitor) {
  const Index reach = lag_reach(rows.rows(), rows.cols(), settings.max_lag);
  plus::GraphSearch search(moments, settings.weighted, problem.claim_memory);
  Outcome outcome;
  if (auto plain = learn_from_plain_table(rows, moments, reach, search, monitor)) {
    outcome = {*std::move(plain), {.effective_rows = 1.0 * rows.rows(), .follows_filter = true}};
  } else {
    search.leave_shortcut(monitor);
    outcome = weigh_evidence(rows, moments, settings.weighted, reach, search, monitor);
  }
  outcome.diagnosis.has_constant_sum = has_constant_sum(moments.covariance);
  outcome.diagnosis.lag_reach = reach;
  return outcome;
}

void relabel_cells(Outcome& outcome, const auto& relabel) {
  for (RowCell& cell : outcome.estimate.gross_errors) relabel(cell);
  for (Outlier& cell : outcome.diagnosis.outliers) relabel(cell);
}

/// Rows that were only sorted would pass for a series, and the key for its trend. So they are shuffled.
Outcome learn_in_any_order(const Matrix& rows, const Moments& moments, const Problem& problem,
                           Settings settings, Monitor& monitor) {
  Portion probing(monitor, 0, 0);
  const auto key = sort_key_of(rows, lag_reach(rows.rows(), rows.cols(), settings.max_lag), probing);
  if (!key) return learn_from_clean(rows, moments, problem, settings, monitor);
  Random random(0, 0);
  const Indices order = random_order(rows.rows(), random);
  settings.max_lag = 0;
  Outcome outcome = learn_from_clean(rows(order, Eigen::indexing::all), moments, problem, settings, monitor);
  relabel_cells(outcome, [&](auto& cell) { cell.row = order[cell.row]; });
  outcome.diagnosis.sort_key = key;
  return outcome;
}

/// 1 for a column that has enough values and varies by more than its rounding, whatever the others' units
/// are.
Array varying_marks(const Matrix& rows) {
  const Array counts = known_marks(rows).colwise().sum();
  return (counts >= fewest_rows && column_deviations(rows) > 1e-13 * column_means(rows).abs()).cast<double>();
}

/// Gives the rows and the nodes that took no part their places again.
void spread_over(const Indices& rows, const VaryingNodes& nodes, Outcome& outcome) {
  Estimate& estimate = outcome.estimate;
  EdgeDetails& details = estimate.details.value();
  for (Matrix* graph : {&estimate.weights, &estimate.adjacency, &details.strength, &details.lag})
    *graph = nodes.among_all(*graph);
  estimate.filter.reset();
  relabel_cells(outcome, [&](auto& cell) {
    std::tie(cell.row, cell.node) = std::pair(rows[cell.row], nodes.kept[cell.node]);
  });
  if (std::optional<Index>& key = outcome.diagnosis.sort_key) key = nodes.kept[*key];
}

}  // namespace

Outcome learn_graph(const Problem& problem, const Settings& settings, Monitor& monitor) {
  const Indices fresh = fresh_rows(*problem.rows);
  const std::optional<Matrix> readings = without_interpolation(*problem.rows);
  const Matrix& all = readings ? *readings : *problem.rows;
  const bool has_repeats = readings || std::ssize(fresh) < all.rows();
  const VaryingNodes nodes(has_repeats ? varying_marks(all(fresh, Eigen::indexing::all))
                                       : varying_marks(all));
  const Indices& kept = nodes.kept;
  Outcome outcome;
  if (kept.size() < 2 || std::ssize(fresh) < fewest_rows) {
    Estimate& estimate = outcome.estimate;
    estimate.weights = estimate.adjacency = Matrix::Zero(nodes.all, nodes.all);
    estimate.details = {estimate.adjacency, estimate.adjacency};
  } else if (!has_repeats && std::ssize(kept) == nodes.all) {
    outcome = learn_in_any_order(all, problem.moments, problem, settings, monitor);
  } else {
    const Matrix rows = all(fresh, kept);
    const Moments& given = problem.moments;
    const Moments moments = has_repeats
                                ? moments_with_gaps(rows, monitor)
                                : Moments{given.count, given.mean(kept), given.covariance(kept, kept)};
    outcome = learn_in_any_order(rows, moments, problem, settings, monitor);
    spread_over(fresh, nodes, outcome);
  }
  outcome.diagnosis.rows = std::ssize(fresh);
  outcome.diagnosis.repeated_rows = all.rows() - std::ssize(fresh);
  if (readings)
    outcome.diagnosis.interpolated_cells =
        all.array().isNaN().count() - problem.rows->array().isNaN().count();
  return outcome;
}

}  // namespace figlearn::automatic
