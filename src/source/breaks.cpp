#include "source/breaks.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/gaps.hpp"
#include "graph/pairs.hpp"
#include "graph/signals.hpp"
#include "linalg/functions.hpp"

namespace figlearn {
namespace {

/// So many of 0 ... size - 1, ascending.
Indices random_subset(Index size, Index count, Random& random) {
  Indices chosen = random_order(size, random);
  chosen.resize(count);
  std::ranges::sort(chosen);
  return chosen;
}

/// That share of the pairs that are edges, to the nearest edge.
Indices random_edges(const Array& weights, double share, Random& random) {
  const Indices edges = indices_where(weights != 0);
  Indices chosen = random_subset(std::ssize(edges), std::lround(share * edges.size()), random);
  for (Index& place : chosen) place = edges[place];
  return chosen;
}

Indices random_edges(const SparseGraph& graph, double share, Random& random) {
  return random_subset(std::ssize(graph.pairs), std::lround(share * graph.pairs.size()), random);
}

constexpr const char* no_visible_edge = "hiding the nodes left no edge to find";

double random_sign(Random& random) {
  return random.uniform() < 0.5 ? -1 : 1;
}

Array root_mean_squares(const Matrix& signals) {
  return (signals.colwise().squaredNorm() / signals.rows()).cwiseSqrt();
}

}  // namespace

std::vector<Option> break_options() {
  constexpr Range most{0, 0.9};
  return {real_option("gains", 0, {0, 50}, "each node is multiplied by e^u, with u uniform within this of 0"),
          real_option("memory", 0, {-0.9999, 0.9999}, "the correlation of each row with the last"),
          real_option("lagged", 0, probability, "the share of the edges that act one way, and only at a lag"),
          integer_option("lag", 1, {1, 1000}, "that lag, in rows"),
          real_option("lag_strength", 0.5, positive, "the effect of such an edge of weight 1"),
          integer_option("tails", 0, {0, 100},
                         "the rows follow Student's t with these degrees of freedom; 0 is normal"),
          real_option("skew", 0, {-5, 5}, "each node is exponentiated at this rate, in its own deviations"),
          real_option("wild", 0, probability, "the chance that a cell is wild"),
          real_option("wild_size", 20, positive, "how far off such a cell is, in its node's deviations"),
          integer_option("factors", 0, {0, 1000}, "hidden factors that act on all nodes"),
          real_option("factor_strength", 1, positive, "each one's size, as a share of the signals' own"),
          real_option("hidden", 0, most, "the share of the nodes that are not observed"),
          real_option("negative", 0, probability, "the share of the edges that are negative"),
          real_option("negated", 0, probability, "the share of the nodes whose sign is flipped"),
          real_option("missing", 0, most, "the chance that a cell is a gap")};
}

void negate_edges(Matrix& weights, double share, Random& random) {
  Array pairs = pairs_of(weights);
  pairs(random_edges(pairs, share, random)) *= -1;
  weights = matrix_of_pairs(pairs, weights.rows());
}

void negate_edges(SparseGraph& weights, double share, Random& random) {
  for (const Index k : random_edges(weights, share, random)) weights.pairs[k].weight *= -1;
}

Matrix take_lagged_edges(Matrix& weights, double share, Random& random) {
  const Array pairs = pairs_of(weights);
  Array forward = Array::Zero(pairs.size());
  Array backward = forward;
  for (const Index pair : random_edges(pairs, share, random))
    (random_sign(random) > 0 ? forward : backward)[pair] = pairs[pair];
  weights = matrix_of_pairs(pairs - forward - backward, weights.rows());
  Matrix effects = matrix_of_pairs(forward, weights.rows());
  effects.triangularView<Eigen::StrictlyLower>() = matrix_of_pairs(backward, weights.rows());
  return effects;
}

std::vector<WeightedPair> take_lagged_edges(SparseGraph& weights, double share, Random& random) {
  std::vector<WeightedPair> effects;
  for (const Index k : random_edges(weights, share, random)) {
    WeightedPair& effect = effects.emplace_back(weights.pairs[k]);
    if (random_sign(random) < 0) std::swap(effect.source, effect.target);
    weights.pairs[k].is_edge = false;
  }
  return effects;
}

Matrix with_earlier_rows(const Matrix& noise, Index count, Random& random) {
  Matrix longer(count + noise.rows(), noise.cols());
  longer << white_noise(count, noise.cols(), random), noise;
  return longer;
}

void make_tails_heavy(Matrix& noise, double degrees, Random& random) {
  for (auto row : noise.rowwise())
    row *= std::sqrt(degrees / white_noise(1, std::lround(degrees), random).squaredNorm());
}

void add_autocorrelation(Matrix& noise, double autocorrelation) {
  for (Index t = 1; t < noise.rows(); ++t)
    noise.row(t) =
        autocorrelation * noise.row(t - 1) + std::sqrt(1 - squared(autocorrelation)) * noise.row(t);
}

Matrix with_lagged_effects(const Matrix& signals, const Matrix& effects, Index lag) {
  const Index rows = signals.rows() - lag;
  return signals.bottomRows(rows) + Matrix(signals.topRows(rows)) * effects;
}

Matrix with_lagged_effects(const Matrix& signals, const std::vector<WeightedPair>& effects, double strength,
                           Index lag) {
  Matrix result = signals.bottomRows(signals.rows() - lag);
  for (Index t = 0; t < result.rows(); ++t) {
    for (const WeightedPair& effect : effects)
      result(t, effect.target) += strength * effect.weight * signals(t, effect.source);
  }
  return result;
}

void add_factors(Matrix& signals, double count, double strength, Random& random) {
  const Matrix loadings = strength * signals.norm() / std::sqrt(signals.size()) *
                          white_noise(std::lround(count), signals.cols(), random);
  signals += white_noise(signals.rows(), loadings.rows(), random) * loadings;
}

void skew_margins(Matrix& signals, double skew) {
  const Array rates = skew / root_mean_squares(signals).max(1e-300);
  signals = (signals.array().rowwise() * rates.transpose()).expm1().rowwise() / rates.transpose();
}

void add_outliers(Matrix& signals, double share, double size, Random& random) {
  const Array errors = size * root_mean_squares(signals);
  for (Index i = 0; i < signals.rows(); ++i) {
    for (Index j = 0; j < signals.cols(); ++j) {
      if (random.uniform() < share) signals(i, j) += random_sign(random) * errors[j];
    }
  }
}

void apply_gains(Matrix& signals, double spread, Random& random) {
  for (auto column : signals.colwise()) column *= std::exp(spread * (2 * random.uniform() - 1));
}

void negate_nodes(Matrix& signals, double share, Random& random) {
  signals(Eigen::indexing::all, random_subset(signals.cols(), std::lround(share * signals.cols()), random)) *=
      -1;
}

void remove_cells(Matrix& signals, double share, Random& random) {
  for (double& value : values_of(signals)) {
    if (random.uniform() < share) value = gap_value;
  }
}

Index count_visible(Index nodes, double hidden_share) {
  return std::max<Index>(2, nodes - std::lround(hidden_share * nodes));
}

Indices hide_nodes(Matrix& graph, Matrix& signals, double share, Random& random) {
  Indices visible = random_subset(graph.rows(), count_visible(graph.rows(), share), random);
  graph = Matrix(graph(visible, visible));
  if (graph.isZero(0)) throw std::runtime_error(no_visible_edge);
  signals = Matrix(signals(Eigen::indexing::all, visible));
  return visible;
}

void hide_nodes(SparseGraph& graph, Matrix& signals, double share, Random& random) {
  const Indices visible = random_subset(graph.nodes, count_visible(graph.nodes, share), random);
  std::vector<Node> places(graph.nodes, -1);
  graph.nodes = 0;
  for (const Index node : visible) places[node] = static_cast<Node>(graph.nodes++);
  for (WeightedPair& pair : graph.pairs) {
    pair.source = places[pair.source];
    pair.target = places[pair.target];
  }
  std::erase_if(graph.pairs, [](const WeightedPair& pair) { return pair.source < 0 || pair.target < 0; });
  if (graph.pairs.empty()) throw std::runtime_error(no_visible_edge);
  signals = Matrix(signals(Eigen::indexing::all, visible));
}

}  // namespace figlearn
