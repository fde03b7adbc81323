#include "graph/scores.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "graph/pairs.hpp"
#include "graph/sparse_graph.hpp"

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

/// The `unlisted` pairs are no edges, and have the weight 0.
void score_ranking(const Array& truth, const Array& weights, Index unlisted, Scores& scores) {
  const double edges = (truth != 0).count();
  std::vector<RankedPair> pairs(truth.size());
  for (Index k = 0; k < truth.size(); ++k) pairs[k] = {weights[k], truth[k] != 0};
  if (unlisted > 0) pairs.push_back({0, false});
  std::sort(pairs.begin(), pairs.end(), [](const auto& a, const auto& b) { return a.weight > b.weight; });
  double hits = 0;
  double misses = 0;
  double area = 0;
  double precisions = 0;
  for (std::size_t k = 0; k < pairs.size();) {
    double tied_hits = 0;
    const double weight = pairs[k].weight;
    double tied_misses = weight == 0 && unlisted > 0 ? static_cast<double>(unlisted - 1) : 0;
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

Scores score_pairs(const Array& truth, const Array& weights, const Array& adjacency, Index nodes) {
  Scores scores;
  score_edges(truth, adjacency, nodes, scores);
  score_ranking(truth, weights, count_pairs(nodes) - truth.size(), scores);
  scores.weight_error = scaled_error(with_largest_one(truth), with_largest_one(weights));
  return scores;
}

template <typename Degrees>
double error_of_laplacians(const Array& truth, const Array& chosen, Index nodes, const Degrees& degrees_of) {
  // A weight stands twice in the Laplacian, and a degree once.
  const auto entries = [&](const Array& pairs) {
    const Array sizes = with_largest_one(pairs.abs());
    return (Array(sizes.size() + nodes) << std::sqrt(2.0) * sizes, degrees_of(sizes, nodes)).finished();
  };
  return scaled_error(entries(truth), entries(chosen));
}

/// The pairs that either graph lists, side by side.
struct JoinedPairs {
  std::vector<std::pair<Node, Node>> ends;
  Array truth;
  Array weights;
  Array adjacency;

  JoinedPairs(const SparseGraph& true_graph, const SparseGraph& learned) {
    for (const SparseGraph* graph : {&true_graph, &learned}) {
      for (const WeightedPair& pair : graph->pairs) ends.emplace_back(pair.source, pair.target);
    }
    std::ranges::sort(ends);
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
    const auto place_of = [&](const WeightedPair& pair) {
      return std::ranges::lower_bound(ends, std::pair(pair.source, pair.target)) - ends.begin();
    };
    truth = weights = adjacency = Array::Zero(std::ssize(ends));
    for (const WeightedPair& pair : true_graph.pairs) truth[place_of(pair)] = pair.is_edge ? pair.weight : 0;
    for (const WeightedPair& pair : learned.pairs) {
      const Index place = place_of(pair);
      weights[place] = pair.weight;
      adjacency[place] = pair.is_edge ? 1 : 0;
    }
  }
};

}  // namespace

Scores score_graph(const Matrix& truth, const Matrix& weights, const Matrix& adjacency) {
  return score_pairs(pairs_of(truth), pairs_of(weights), pairs_of(adjacency), truth.rows());
}

Scores score_graph(const SparseGraph& truth, const SparseGraph& learned) {
  const JoinedPairs pairs(truth, learned);
  return score_pairs(pairs.truth, pairs.weights, pairs.adjacency, truth.nodes);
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
  return error_of_laplacians(pairs_of(truth), pairs_of(weights) * pairs_of(adjacency).sign(), truth.rows(),
                             degrees_of_pairs);
}

double laplacian_error(const SparseGraph& truth, const SparseGraph& learned) {
  const JoinedPairs pairs(truth, learned);
  const auto degrees_of = [&](const Array& sizes, Index nodes) {
    Array degrees = Array::Zero(nodes);
    for (Index k = 0; k < sizes.size(); ++k) {
      degrees[pairs.ends[k].first] += sizes[k];
      degrees[pairs.ends[k].second] += sizes[k];
    }
    return degrees;
  };
  return error_of_laplacians(pairs.truth, pairs.weights * pairs.adjacency, truth.nodes, degrees_of);
}

}  // namespace figlearn
