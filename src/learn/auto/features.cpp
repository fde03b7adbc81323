#include "learn/auto/features.hpp"

#include <algorithm>
#include <utility>

#include "graph/pairs.hpp"
#include "learn/auto/pair_statistics.hpp"
#include "linalg/functions.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"
#include "stats/factors.hpp"

namespace figlearn::automatic {
namespace {

/// Collects the features in their order.
class FeatureList {
 public:
  /// A statistic counts as positive if it agrees with `signs`. `informed` lists the pairs that share rows.
  FeatureList(Index nodes, Array signs, Indices informed)
      : nodes_(nodes), signs_(std::move(signs)), informed_(std::move(informed)) {}

  Index nodes() const { return nodes_; }
  const Array& signs() const { return signs_; }

  void add(const Array& of_pairs) { of_pairs_.emplace_back(of_pairs.cast<float>()); }
  void add_size(const Array& scores) {
    const Eigen::ArrayXf halves = scores.cast<float>() / 2;
    of_pairs_.emplace_back(halves.sign() * (halves.abs() + (1 + halves.square()).sqrt()).log());
  }
  void add_signed(const Array& scores) { add_size(scores * signs_); }
  /// Two features, from a size (i, j) that differs between the two ends of a pair.
  void add_both_ends(const Matrix& sizes) {
    add_size(pairs_of(sizes.cwiseMin(sizes.transpose())));
    add_size(pairs_of(sizes.cwiseMax(sizes.transpose())));
  }
  void add_of_nodes(const Array& sizes) { add_both_ends(sizes.replicate(1, nodes_)); }
  void add_of_table(std::initializer_list<double> values) { of_table_.insert(of_table_.end(), values); }

  /// Whether scores could be noise: the width of their bulk, and how far their squares, their tails and the
  /// greatest of them are from a standard normal's. No cut is made: the classifier weighs these.
  void add_chance(const Array& scores) {
    const Array sizes = informed_.empty() ? Array(scores.abs()) : Array(scores(informed_).abs());
    const double count = sizes.size();
    const double mean_square = sizes.square().mean() + 1e-9;
    const double kurtosis = sizes.square().square().mean() / squared(mean_square);
    add_of_table({compressed(known_quantile(sizes, 0.5) / normal_median),
                  compressed((mean_square - 1) * std::sqrt(count / 2)),
                  compressed((kurtosis - 3) * std::sqrt(count / 24)),
                  compressed(2 * (sizes.maxCoeff() - std::sqrt(2 * std::log(count))))});
  }

  Features finish() {
    Features features{SingleMatrix(of_pairs_.size(), count_pairs(nodes_)), as_array(of_table_)};
    in_parallel(features.of_pairs.rows(),
                [&](Index k) { features.of_pairs.row(k) = std::exchange(of_pairs_[k], {}); });
    return features;
  }

 private:
  Index nodes_;
  Array signs_;
  Indices informed_;
  std::vector<Eigen::ArrayXf> of_pairs_;
  std::vector<double> of_table_;
};

/// The score that about so many pairs for each node exceed, or fewer in a small graph.
double score_at_degree(const Array& scores, Index n, double degree) {
  return known_quantile(scores, 1 - degree / (n - 1 + 2 * degree));
}

/// Entry (i, j) counts the entries of row i that exceed it, up to 30.
Matrix ranks_in_rows(const Matrix& scores) {
  Matrix stronger(scores.rows(), scores.cols());
  in_parallel(scores.rows(), [&](Index i) {
    Array sorted = scores.row(i);
    std::sort(sorted.begin(), sorted.end());
    for (Index j = 0; j < scores.cols(); ++j)
      stronger(i, j) = sorted.end() - std::upper_bound(sorted.begin(), sorted.end(), scores(i, j) + 1e-6);
  });
  return stronger.cwiseMin(30);
}

/// How each pair stands among the other pairs of its two nodes.
void add_standing(FeatureList& list, const Array& scores) {
  const Index n = list.nodes();
  const Matrix of_nodes = matrix_of_pairs(scores, n);
  Array bulk(n);
  in_parallel(n, [&](Index i) { bulk[i] = known_quantile(of_nodes.row(i), 0.5); });
  list.add_both_ends(ranks_in_rows(of_nodes));
  list.add_of_nodes(of_nodes.rowwise().maxCoeff());
  list.add_of_nodes(bulk);
  for (const double degree : {0.5, 2.0, 6.0})
    list.add_of_table({compressed(score_at_degree(scores, n, degree))});
}

/// A first guess at the graph tells of hubs and clusters, and of the paths of two steps that could pass for
/// an edge. `agreement` is positive for a pair that has the sign which its nodes' own lead one to expect.
void add_neighbourhood(FeatureList& list, const Array& scores, const Array& agreement, double rows) {
  const Index n = list.nodes();
  const double level = std::max(2.5, 0.6 * score_at_degree(scores, n, 2));
  const Array odds = (scores.max(0) / level).square().square();
  const Array guess = odds / (1 + odds);
  const Matrix graph = matrix_of_pairs(guess, n);
  const Array degrees = graph.rowwise().sum();
  list.add_both_ends((-graph.array()).colwise() + degrees);
  list.add_size(2 * pairs_of(gram(graph)));

  const Matrix links = matrix_of_pairs(guess * scores * list.signs(), n);
  list.add_signed(pairs_of(gram(links)) / std::sqrt(rows));
  list.add_size(pairs_of(gram(links.cwiseAbs())) / std::sqrt(rows));

  // Edges of one size, as in an unweighted graph, are far easier to tell from the rest.
  const Array sizes = scores.max(1).log();
  const Array weights = guess.square() / (guess.square().sum() + 1e-9);
  const double mean_size = (weights * sizes).sum();
  list.add_of_table({std::log1p(degrees.mean()), (weights * agreement).sum(), mean_size,
                     std::sqrt((weights * (sizes - mean_size).square()).sum())});
}

/// No one measure of a link suits all data, so each reading gives several.
void add_reading(FeatureList& list, const TimeScale& scale, const Reading& reading, const Array& agreement) {
  const Array precision = scale.pair_rows.sqrt();
  const PowerStatistics powers(reading.correlation, scale.usual_rows);
  const Array logarithm = powers.at(0) * precision;
  const Array correlation = pairs_of(reading.correlation) * precision;
  const WeakestPartials weakest = weakest_partials(reading.correlation, reading.root);
  const Matrix nodewise = nodewise_partials(reading.correlation, scale.usual_rows);
  const Array one = pairs_of(nodewise) * precision * list.signs();
  const Array other = pairs_of(nodewise.transpose()) * precision * list.signs();
  for (const Array* scores : {&reading.root, &logarithm, &correlation}) list.add_signed(*scores);
  for (const Array& statistic : {powers.at(-1), weakest.given_one, weakest.given_three})
    list.add_signed(statistic * precision);
  list.add_size(one.max(other));
  list.add_size(one.min(other));
  list.add_chance(reading.root);
  list.add_chance(correlation);

  const Array scores =
      ((reading.root + logarithm + weakest.given_three * precision) * list.signs() + (one + other) / 2) / 4;
  add_standing(list, scores);
  add_neighbourhood(list, scores, agreement, scale.usual_rows);
}

/// What passes for hidden factors may be a smooth field on the graph itself. So these statistics ask which
/// nodes are most alike, and how far that stands out at each of the two (Faith et al., 2007).
void add_likeness(FeatureList& list, const Examination& examination) {
  const Index n = list.nodes();
  const Matrix correlation = correlation_of(examination.main().covariance);
  const double precision = std::sqrt(examination.main().usual_rows);
  list.add_both_ends(precision * concordant_regressions(correlation));
  list.add_signed(-precision * pairs_of(correlation_of(Gaussian(with_ridge(correlation, 0.3)).precision())));
  const Array likeness = 0.9999 * pairs_of(correlation_of(examination.time_scales.front().covariance)).abs();
  const Array closeness = ((1 + likeness) / (1 - likeness)).log() / 2;
  Matrix of_nodes = matrix_of_pairs(closeness, n);
  list.add(closeness);
  list.add_both_ends(ranks_in_rows(of_nodes));
  of_nodes.diagonal() = of_nodes.rowwise().sum() / (n - 1);
  const Matrix profiles = standard_columns(of_nodes);
  list.add_both_ends(profiles);
  // Members of one module are also alike in how they stand to the other nodes.
  list.add(pairs_of(gram(profiles.colwise() - profiles.rowwise().mean())) / n);
  list.add_of_table({known_quantile(closeness, 0.5), score_at_degree(closeness, n, 2)});
}

/// The same pairs as other time scales and other views of the columns have them. A link shows in all.
void add_rivals(FeatureList& list, const Examination& examination) {
  const TimeScale& slowest = examination.time_scales.front();
  for (const TimeScale* scale : {&slowest, &examination.time_scales.back()}) {
    list.add_signed(scale->whole.root);
    list.add_signed(scale->deflated.root);
    list.add_signed(scale->marginal);
    list.add_chance(scale->marginal);
    list.add_chance(scale->deflated.root);
    list.add_of_table({std::log(scale->usual_rows), std::log(scale->between_halves.square().mean() + 0.1)});
    for (const auto& [nearest, copies] : {scale->kinship, scale->white_kinship})
      list.add_of_table({compressed(20 * nearest), compressed(20 * copies)});
  }
  for (const Array* root : {&examination.value_root, &examination.score_root})
    list.add_signed(root->size() > 0 ? Array(*root * slowest.pair_rows.sqrt()) : slowest.whole.root);
  const TimeScale& main = examination.main();
  list.add_size(main.between_halves.abs());
  list.add(main.tail_inflation.log());
  list.add(((main.pair_rows + 1) / (main.usual_rows + 1)).log());
  list.add_of_nodes(2 * examination.ties.log());
  const Matrix curvature = examination.curvature.cwiseAbs() * std::sqrt(main.usual_rows);
  list.add_both_ends(curvature);
  list.add_of_table({compressed(curvature.mean()), examination.score_weight, examination.tied_share,
                     main.tail_inflation.log().mean(), examination.ties.log().mean()});
}

void add_factors(FeatureList& list, const TimeScale& scale, const Array& eigenvalues) {
  const Array& sizes = scale.factor_sizes;
  const Index n = list.nodes();
  const double bound = chance_eigenvalue(n, scale.usual_rows);
  for (const Index k : {0, 1}) {
    list.add_of_table({k < sizes.size() ? sizes[k] : 0, k < sizes.size() ? scale.factor_reaches[k] : 0,
                       compressed(20 * std::log(std::max(eigenvalues[n - 1 - k], 1e-3) / bound))});
  }
  list.add_of_table({std::log1p(sizes.sum()), std::log1p(sizes.size()), std::log1p(scale.constraints)});
}

void add_lags(FeatureList& list, const Examination& examination) {
  const Index n = list.nodes();
  const GrangerTests& granger = examination.granger;
  const Matrix sizes = granger.strongest.cwiseAbs();
  const Matrix screened = examination.screen.score.cwiseAbs();
  const Matrix both = sizes + screened;
  const Flags leads = pairs_of(both) > pairs_of(both.transpose());
  const auto of_leader = [&](const Matrix& values) -> Array {
    return leads.select(pairs_of(values), pairs_of(values.transpose()));
  };
  list.add_both_ends(sizes);
  list.add_both_ends(screened);
  list.add_size(of_leader(granger.pooled));
  list.add_signed(of_leader(granger.summed));
  list.add_size(pairs_of(granger.summed + granger.summed.transpose()).abs());
  list.add_size(of_leader((examination.screen.lag.array() - granger.lags).max(0).min(1) * screened.array()));
  list.add_signed(of_leader(granger.strongest));
  list.add_signed(of_leader(examination.screen.score));
  list.add_size(of_leader(both.rowwise().maxCoeff().replicate(1, n)));
  list.add_size(of_leader(both.colwise().maxCoeff().replicate(n, 1)));
  list.add_size(of_leader(granger.pooled.rowwise().mean().replicate(1, n)));
  // Two nodes that follow one source move together with no edge between them.
  const ArrayXX odds = (both / (8 * granger.spread)).array().square().square();
  list.add_size(pairs_of(gram(odds / (1 + odds) * both.array())) / std::sqrt(examination.main().usual_rows));
  list.add_of_table({std::log(granger.spread), std::log1p(granger.lags)});
  for (const Matrix* scores : {&granger.pooled, &granger.summed})
    list.add_of_table({granger.lags > 0 ? compressed(scores->squaredNorm() / n - (n - 1)) : 0});
  for (const Matrix* scores : {&sizes, &screened}) {
    const Array strongest = pairs_of(scores->cwiseMax(scores->transpose()));
    for (const double degree : {0.3, 2.0})
      list.add_of_table({compressed(score_at_degree(strongest, n, degree))});
  }
}

}  // namespace

Features features_of(const Examination& examination, Monitor& monitor) {
  const Index n = examination.nodes();
  const TimeScale& main = examination.main();
  const Array root = (main.whole.root + main.deflated.root) / 2;
  FeatureList list(n, root.sign(), indices_where(main.pair_rows > 0));
  const Matrix at_lag = examination.screen.score.cwiseAbs();
  list.add_size(root.abs().max(pairs_of(at_lag.cwiseMax(at_lag.transpose()))));
  list.add_of_table({std::log(n), std::log(main.usual_rows), examination.autocorrelation,
                     examination.course_share, std::log(main.usual_rows / examination.independent_rows)});

  // Most graphs' edges are positive, once each column has the sign that the leading direction gives it.
  const Spectrum spectrum = decompose(correlation_of(main.covariance));
  const Array expected = pairs_of(outer_products(spectrum.vectors.col(n - 1))) * (2 * n);
  const Array agreement = list.signs() * expected / (1 + expected.abs());
  list.add(agreement);
  add_factors(list, main, spectrum.values);
  add_reading(list, main, main.whole, agreement);
  monitor.step(0.35);
  add_reading(list, main, main.deflated, agreement);
  monitor.step(0.7);
  add_likeness(list, examination);
  add_rivals(list, examination);
  add_lags(list, examination);
  return list.finish();
}

}  // namespace figlearn::automatic
