#include "graph/scores.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "graph/pairs.hpp"

namespace figlearn {
namespace {

struct RankedPair {
  double weight;
  bool is_edge;
};

double ratio(double numerator, double denominator) {
  return denominator == 0 ? 0 : numerator / denominator;
}

void score_edges(const Array& truth, const Array& adjacency, Index n, Scores& scores) {
  const double edges = (truth != 0).count();
  const double called = (adjacency != 0).count();
  const double hits = (truth != 0 && adjacency != 0).count();
  const auto cells = static_cast<double>(n * n);
  scores.f1 = ratio(2 * hits, edges + called);
  scores.precision = ratio(hits, called);
  scores.recall = ratio(hits, edges);
  scores.accuracy = ratio(cells - 2 * (edges + called - 2 * hits), cells);
  scores.density = ratio(2 * edges, cells - static_cast<double>(n));
}

void score_ranking(const Array& truth, const Array& weights, Scores& scores) {
  const double edges = (truth != 0).count();
  std::vector<RankedPair> pairs(truth.size());
  for (Index k = 0; k < truth.size(); ++k) pairs[k] = {weights[k], truth[k] != 0};
  std::sort(pairs.begin(), pairs.end(), [](const auto& a, const auto& b) { return a.weight > b.weight; });
  double hits = 0;
  double misses = 0;
  double area = 0;
  double precisions = 0;
  for (std::size_t k = 0; k < pairs.size();) {
    double tied_hits = 0;
    double tied_misses = 0;
    const double weight = pairs[k].weight;
    do {
      (pairs[k].is_edge ? tied_hits : tied_misses) += 1;
    } while (++k < pairs.size() && pairs[k].weight == weight);
    area += tied_misses * (hits + tied_hits / 2);
    hits += tied_hits;
    misses += tied_misses;
    precisions += tied_hits * hits / (hits + misses);
    scores.oracle_f1 = std::max(scores.oracle_f1, 2 * hits / (edges + hits + misses));
  }
  scores.auc = ratio(area, hits * misses);
  scores.average_precision = ratio(precisions, edges);
}

/// So that no square overflows or vanishes.
Array with_largest_one(const Array& values) {
  return values / std::max(values.matrix().lpNorm<Eigen::Infinity>(), std::numeric_limits<double>::min());
}

double scaled_error(const Array& truth, const Array& weights) {
  const double overlap = (truth * weights).sum();
  const double true_square = truth.square().sum();
  const double scale = ratio(std::max(overlap, 0.0), weights.square().sum());
  return std::sqrt(ratio(std::max(true_square - scale * overlap, 0.0), true_square));
}

}  // namespace

Scores score_graph(const Matrix& truth, const Matrix& weights, const Matrix& adjacency) {
  Scores scores;
  const Array true_pairs = pairs_of(truth);
  const Array learned_pairs = pairs_of(weights);
  score_edges(true_pairs, pairs_of(adjacency), truth.rows(), scores);
  score_ranking(true_pairs, learned_pairs, scores);
  scores.weight_error = scaled_error(with_largest_one(true_pairs), with_largest_one(learned_pairs));
  return scores;
}

StructureScores structure_implied_by(const Scores& scores, Index nodes) {
  const auto pairs = static_cast<double>(count_pairs(nodes));
  const double wrong = std::round((1 - scores.accuracy) * static_cast<double>(nodes * nodes) / 2);
  const double edges = std::round(scores.density * pairs);
  const double hits = std::round(scores.recall * edges);
  const double called = wrong - edges + 2 * hits;
  return {wrong, ratio(hits * pairs - edges * called,
                       std::sqrt(edges * (pairs - edges) * called * (pairs - called)))};
}

double laplacian_error(const Matrix& truth, const Matrix& weights, const Matrix& adjacency) {
  // A weight stands twice in the Laplacian, and a degree once.
  const auto entries = [n = truth.rows()](const Array& pairs) {
    const Array sizes = with_largest_one(pairs.abs());
    return (Array(sizes.size() + n) << std::sqrt(2.0) * sizes, degrees_of_pairs(sizes, n)).finished();
  };
  return scaled_error(entries(pairs_of(truth)), entries(pairs_of(weights) * pairs_of(adjacency).sign()));
}

}  // namespace figlearn
