#include "learn/auto/sparse/sparse_learner.hpp"

#include "base/limits.hpp"
#include "learn/auto/sparse/wide_features.hpp"
#include "learn/edge_choice.hpp"
#include "linalg/functions.hpp"
#include "linalg/serial_blas.hpp"
#include "stats/lag_screen.hpp"
#include "table/warnings.hpp"

namespace figlearn::automatic {
namespace {

constexpr Index fewest_wide_nodes = 400;

WeightedPair described_pair(const WideEvidence& evidence, Index end, const SingleMatrix& their_lags) {
  const auto& [here, there, unexplained, predictors] = evidence.measures;
  const CandidatePairs& pairs = evidence.pairs;
  WeightedPair pair{.source = pairs.node_of(end),
                    .target = pairs.partners[end],
                    .strength = (here(end, given_predictors) + there(end, given_predictors)) / 2};
  // The two nodes' weights for each other give their partial correlation given the predictors of both.
  if (const float product = here(end, predictor_weight) * there(end, predictor_weight); product > 0)
    pair.strength = std::clamp(pair.strength, -std::sqrt(product), std::sqrt(product));
  const double backward = EndScores(here, end, evidence.rows).at_lag();
  const double forward = EndScores(there, end, evidence.rows).at_lag();
  // An effect of half the size of the one in the other direction may be that one's echo.
  const double level = std::max({chance_level(pairs.layout.nodes()), forward / 2, backward / 2});
  if (forward > level) pair.forward_lag = static_cast<std::uint8_t>(their_lags(end, 0));
  if (backward > level) pair.backward_lag = pairs.lags[end];
  const float lagged = (forward > backward ? there : here)(end, lagged_given_predictors);
  if (std::max(forward, backward) > level && std::abs(lagged) > std::abs(pair.strength))
    pair.strength = lagged;
  return pair;
}

struct WeighedGraph {
  SparseGraph graph;
  /// The expected edges among the pairs that it does not list.
  double unlisted = 0;
};

WeighedGraph weigh_pairs(const WideEvidence& evidence, float least_listed, Monitor& monitor) {
  const CandidatePairs& pairs = evidence.pairs;
  const Layout& layout = pairs.layout;
  if (layout.ranks().greatest(pairs.ends()) == 0) return {{layout.nodes()}};
  const SharedEvidence scores = shared_evidence(evidence);
  const SharedModel model = fit_shared_model(pairs, scores, monitor);
  const WideFeatures features(evidence, scores, model);
  const SingleMatrix their_lags =
      pairs.mirrored(Eigen::VectorX<std::uint8_t>::Map(pairs.lags.data(), pairs.ends()).cast<float>());
  std::vector<WeightedPair> listed;
  ExactSums sums(2);
  for (Index tile = layout.first_tile(); tile < layout.end_tile(); ++tile) {
    const Indices ends = features.leading_ends(tile);
    if (ends.empty()) continue;
    const Array chances = features.probabilities(ends);
    for (Index k = 0; k < chances.size(); ++k) {
      sums.add(chances[k] < least_listed ? 0 : 1, chances[k]);
      if (chances[k] < least_listed) continue;
      listed.push_back(described_pair(evidence, ends[k], their_lags));
      listed.back().weight = static_cast<float>(chances[k]);
    }
  }
  const Array totals = sums.total(layout.ranks());
  const double missed = model.missed_edges * std::min(1.0, totals.sum() / (model.listed_edges + 1));
  return {{layout.nodes(), layout.ranks().gather(std::move(listed))}, totals[0] + missed};
}

/// The first such pair. Where a node has other partners that are nearly as close, as on a fine grid, it has
/// none.
std::optional<NodePair> copied_nodes(const CandidatePairs& pairs) {
  std::vector<NodePair> found;
  for (Index k = 0; k < pairs.layout.count() && found.empty(); ++k) {
    const auto sizes = pairs.of_node(pairs.sizes, k);
    const auto copy = std::ranges::find_if(sizes, [](float size) { return size > copy_correlation; });
    const auto is_close = [](float size) { return size > 0.99 && size <= copy_correlation; };
    if (copy != sizes.end() && std::ranges::none_of(sizes, is_close))
      found.emplace_back(pairs.layout.first() + k, pairs.of_node(pairs.partners, k)[copy - sizes.begin()]);
  }
  found = pairs.layout.ranks().gather(std::move(found));
  return found.empty() ? std::nullopt : std::optional(found.front());
}

Diagnosis wide_diagnosis_of(const WideEvidence& evidence, const WideTable& table) {
  const WideExamination& examination = evidence.examination;
  const double rows = examination.free_rows + 1 + examination.factors;
  const double predictors = table.layout.ranks().gather(evidence.measures.predictors).min(20).sum();
  return {.rows = examination.varying_nodes < 2 ? table.rows : std::lround(rows),
          .outliers = examination.outliers,
          .reads_ranks = examination.scored_share > 0.01,
          .has_far_rows = examination.row_spread > 0.2,
          .has_near_copies =
              2 * evidence.rows < examination.free_rows &&
              examination.memory_share<
                  0.1, .is_series = examination.memory_share >= 0.1, .independent_rows = rows,
                  .effective_rows =
                      examination.varying_nodes<2 ? 0 : evidence.rows + 1, .lag_reach = evidence.lag_reach,
                                                .has_common_cause = examination.factors> 0,
                  .is_sparse = true, .are_lags_sampled = evidence.are_lags_sampled,
                  .is_crowded = predictors> 14.0 *
                  examination.varying_nodes,

          .copies = copied_nodes(evidence.pairs)};
}

struct SparseOutcome {
  SparseEstimate estimate;
  Diagnosis diagnosis;
  double unlisted = 0;
};

SparseOutcome learn_wide(const SparseProblem& problem, const Parameters& parameters, StageMonitor& monitor) {
  // Among millions of pairs, some of chance's always look likelier than the rest, and their doubts stand or
  // fall together. So a graph needs one pair that is fairly sure. Tuned on the trainer's tables.
  constexpr double least_edge_probability = 0.25;
  constexpr float least_surest_probability = 0.8F;
  constexpr float least_listed = 0.01F;
  const SerialBlas same_rounding;
  std::optional<Index> max_lag;
  if (parameters.has("max_lag")) max_lag = parameters.integer("max_lag");
  const WideEvidence evidence = gather_evidence(problem, max_lag, monitor);
  Diagnosis diagnosis = wide_diagnosis_of(evidence, problem.table);
  monitor.begin("weighing the evidence");
  auto [graph, unlisted] = weigh_pairs(evidence, problem.density ? 1e-30F : least_listed, monitor);
  SparseEstimate estimate{.graph = std::move(graph), .is_series = diagnosis.is_series};
  const bool has_graph = diagnosis.effective_rows >= fewest_rows &&
                         std::ranges::any_of(estimate.graph.pairs, [](const WeightedPair& pair) {
                           return pair.weight >= least_surest_probability;
                         });
  choose_edges(estimate, unlisted, has_graph ? least_edge_probability : 2);
  for (const Outlier& cell : diagnosis.outliers) estimate.gross_errors.push_back({cell.row, cell.node});
  return {std::move(estimate), std::move(diagnosis), unlisted};
}

SparseEstimate fit_wide(const SparseProblem& problem, const Parameters& parameters, StageMonitor& monitor) {
  auto [estimate, diagnosis, unlisted] = learn_wide(problem, parameters, monitor);
  explain(diagnosis, problem, estimate);
  follow_rule({parameters.has("fdr") ? parameters.real("fdr") : problem.fdr, problem.density}, unlisted,
              estimate);
  return std::move(estimate);
}

}  // namespace

Outcome learn_sparsely(const Problem& problem, const Parameters& parameters, Monitor& monitor) {
  const Index n = problem.rows->cols();
  WideTable table = wide_table_of(*problem.rows);
  std::ranges::copy(indices_where(problem.rows->array().isNaN().rowwise().all()),
                    std::back_inserter(table.run_starts));
  QuietStages stages(monitor);
  auto [sparse, diagnosis, unlisted] = learn_wide({table}, parameters, stages);
  Estimate estimate;
  estimate.weights = estimate.adjacency = Matrix::Zero(n, n);
  EdgeDetails& details = estimate.details.emplace(EdgeDetails{estimate.weights, estimate.weights});
  for (const auto& [i, j, weight, strength, forward_lag, backward_lag, is_edge] : sparse.graph.pairs) {
    estimate.weights(i, j) = estimate.weights(j, i) = weight;
    if (!is_edge) continue;
    estimate.adjacency(i, j) = estimate.adjacency(j, i) = 1;
    details.strength(i, j) = details.strength(j, i) = strength;
    details.lag(i, j) = forward_lag;
    details.lag(j, i) = backward_lag;
  }
  estimate.expected_precision = sparse.expected_precision;
  estimate.expected_recall = sparse.expected_recall;
  estimate.gross_errors = std::move(sparse.gross_errors);
  return {std::move(estimate), std::move(diagnosis)};
}

SparseMethod sparse_method() {
  return {
      .suits =
          [](Index nodes, const Parameters& parameters) {
            if (parameters.has("path")) return parameters.word("path") == "sparse";
            return nodes >= fewest_wide_nodes && parameters.word("weights") != "real";
          },
      .fit = fit_wide,
      .seconds = [](Index n, Index rows) { return n * (1e-4 + (2e-7 + 2e-11 * n) * rows); },
      .bytes = [](Index n, Index rows, int ranks) { return 400.0 * n + (16.0 * rows + 4000) * n / ranks; }};
}

}  // namespace figlearn::automatic
