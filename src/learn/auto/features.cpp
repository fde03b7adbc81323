#include "learn/auto/features.hpp"

#include <algorithm>
#include <utility>

#include "graph/pairs.hpp"
#include "learn/auto/evidence.hpp"
#include "learn/auto/pair_statistics.hpp"
#include "linalg/functions.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"

namespace figlearn::automatic {
namespace {

enum Statistic : Index {
  root,
  logarithm,
  inverse,
  correlation,
  given_one,
  given_three,
  stronger_nodewise,
  weaker_nodewise,
  root_with_factors,
  slowest_root,
  fastest_root,
  statistic_count
};

/// A row for each statistic, in standard errors.
ArrayXX statistics_of(const View& view, Monitor& monitor) {
  const Summary& summary = view.best();
  const Matrix& deflated = summary.deflation.correlation;
  const Array precision = summary.pair_rows.sqrt();
  ArrayXX statistics(statistic_count, precision.size());
  statistics.row(root) = statistics.row(root_with_factors) = summary.root;
  statistics.row(slowest_root) = view.time_scales.front().root;
  statistics.row(fastest_root) = view.time_scales.back().root;
  statistics.row(correlation) = pairs_of(deflated) * precision;

  const PowerStatistics powers(deflated, summary.rows);
  statistics.row(logarithm) = powers.at(0) * precision;
  statistics.row(inverse) = powers.at(-1) * precision;
  if (summary.deflation.factors > 0) {
    statistics.row(root_with_factors) =
        PowerStatistics(correlation_of(summary.covariance), summary.rows).at(-0.5) * precision;
  }
  monitor.step(0.4);
  const WeakestPartials weakest = weakest_partials(deflated, summary.root);
  statistics.row(given_one) = weakest.given_one * precision;
  statistics.row(given_three) = weakest.given_three * precision;
  monitor.step(0.9);
  const Matrix nodewise = nodewise_partials(deflated, summary.rows);
  const Array one = pairs_of(nodewise) * precision;
  const Array other = pairs_of(nodewise.transpose()) * precision;
  statistics.row(stronger_nodewise) = (one.abs() > other.abs()).select(one, other);
  statistics.row(weaker_nodewise) = (one.abs() > other.abs()).select(other, one);
  return statistics;
}

/// Nearly linear for sizes within the noise, and logarithmic beyond.
double compressed(double score) {
  return std::asinh(score / 2);
}

/// Collects the features in their order.
class FeatureList {
 public:
  explicit FeatureList(Index nodes) : nodes_(nodes) {}

  void add(Array of_pairs) { of_pairs_.push_back(std::move(of_pairs)); }
  void add_score(const Array& scores) { add(by_rows<Array>(scores.unaryExpr(&compressed))); }
  /// Two features, from a value (i, j) that differs between the two ends of a pair.
  void add_both_ends(const Matrix& values) {
    add(pairs_of(values.cwiseMin(values.transpose())));
    add(pairs_of(values.cwiseMax(values.transpose())));
  }
  void add_node_scores(const Array& scores) {
    add_both_ends(Array(scores.unaryExpr(&compressed)).replicate(1, nodes_));
  }
  void add_of_table(std::initializer_list<double> values) { of_table_.insert(of_table_.end(), values); }

  Features finish() {
    Features features{Matrix(of_pairs_.size(), count_pairs(nodes_)), as_array(of_table_)};
    in_parallel(features.of_pairs.rows(),
                [&](Index k) { features.of_pairs.row(k) = std::exchange(of_pairs_[k], {}); });
    return features;
  }

 private:
  Index nodes_;
  std::vector<Array> of_pairs_;
  std::vector<double> of_table_;
};

/// The score that about so many pairs for each node exceed, or fewer in a small graph.
double score_at_degree(const Array& scores, Index n, double degree) {
  return known_quantile(scores, 1 - degree / (n - 1 + 2 * degree));
}

/// Entry (i, j) grows with the number of entries of row i that exceed it.
Matrix log_ranks(const Matrix& scores) {
  Matrix stronger(scores.rows(), scores.cols());
  in_parallel(scores.rows(), [&](Index i) {
    Array sorted = scores.row(i);
    std::sort(sorted.begin(), sorted.end());
    for (Index j = 0; j < scores.cols(); ++j)
      stronger(i, j) = sorted.end() - std::upper_bound(sorted.begin(), sorted.end(), scores(i, j) + 1e-6);
  });
  return by_rows(stronger.array().min(30).log1p());
}

/// How each pair stands among the other pairs of its two nodes.
void add_standing(FeatureList& list, const Array& scores, Index n) {
  const Matrix of_nodes = matrix_of_pairs(scores, n);
  Array bulk(n);
  in_parallel(n, [&](Index i) { bulk[i] = known_quantile(of_nodes.row(i), 0.5); });
  list.add_both_ends(log_ranks(of_nodes));
  list.add_node_scores(of_nodes.rowwise().maxCoeff());
  list.add_node_scores(bulk);
}

/// What passes for hidden factors may be a smooth field on the graph itself. So these statistics leave them
/// in, and ask which nodes are most alike.
void add_likeness(FeatureList& list, const View& view, const Array& signs) {
  const Summary& summary = view.best();
  const Index n = summary.covariance.rows();
  const Matrix correlation = correlation_of(summary.covariance);
  const double precision = std::sqrt(summary.rows);
  list.add(signs);
  list.add_both_ends((precision * positive_regressions(correlation)).unaryExpr(&compressed));
  const Matrix damped = Gaussian(with_ridge(correlation, 0.3)).precision();
  list.add_score(-precision * pairs_of(correlation_of(damped)));
  const Array likeness = pairs_of(correlation_of(view.time_scales.front().covariance));
  const Array closeness = likeness.unaryExpr([](double r) { return std::atanh(0.9999 * r); });
  list.add(closeness);
  list.add_both_ends(log_ranks(matrix_of_pairs(closeness + 10, n)));
  list.add_of_table({std::log1p(summary.deflation.factors), known_quantile(closeness, 0.5),
                     score_at_degree(closeness, n, 2)});
}

/// A first guess at the graph tells of hubs, clusters and the usual sign, and of the paths of two steps that
/// could pass for an edge.
void add_neighbourhood(FeatureList& list, const Array& scores, const Array& signs, Index n, double rows) {
  const double level = std::max(2.5, 0.6 * score_at_degree(scores, n, 2));
  const Array odds = (scores.max(0) / level).square().square();
  const Array guess = odds / (1 + odds);
  const Matrix graph = matrix_of_pairs(guess, n);
  const Array degrees = graph.rowwise().sum();
  list.add_both_ends(((-graph.array()).colwise() + degrees).max(0).log1p());
  list.add(pairs_of(gram(graph)).log1p());

  const Matrix links = matrix_of_pairs(guess * scores * signs, n);
  list.add_score(pairs_of(gram(links)) * signs / std::sqrt(rows));
  list.add_score(pairs_of(gram(links.cwiseAbs())) / std::sqrt(rows));
  const double usual_sign = (guess.square() * signs).sum() / (guess.square().sum() + 2);
  list.add(usual_sign * signs);

  // Edges of one size, as in an unweighted graph, are far easier to tell from the rest.
  const Array sizes = scores.max(1).log();
  const Array weights = guess.square() / (guess.square().sum() + 1e-9);
  const double mean_size = (weights * sizes).sum();
  list.add_of_table({std::log1p(degrees.mean()), std::abs(usual_sign), mean_size,
                     std::sqrt((weights * (sizes - mean_size).square()).sum())});
}

void add_lags(FeatureList& list, const GrangerTests& lags, const Array& signs) {
  const Index n = lags.strongest.rows();
  const Matrix sizes = lags.strongest.cwiseAbs();
  const Matrix alone = lags.alone.cwiseProduct(lags.strongest.cwiseSign());
  const auto of_stronger = [&](const Matrix& values) -> Array {
    return (pairs_of(sizes) > pairs_of(sizes.transpose()))
        .select(pairs_of(values), pairs_of(values.transpose()));
  };
  list.add_both_ends(sizes.unaryExpr(&compressed));
  list.add_score(of_stronger(lags.pooled));
  list.add_score(of_stronger(alone));
  list.add_score(of_stronger(lags.strongest) * signs);
  list.add_score(of_stronger(sizes.rowwise().maxCoeff().replicate(1, n)));
  list.add_score(of_stronger(sizes.colwise().maxCoeff().replicate(n, 1)));
  list.add_score(of_stronger(lags.pooled.rowwise().mean().replicate(1, n)));
  // Two nodes that follow one source move together with no edge between them.
  const ArrayXX odds = (sizes / (4 * lags.spread)).array().square().square();
  const Matrix effects = odds / (1 + odds) * sizes.array();
  list.add_score(pairs_of(gram(effects)) / std::sqrt(std::max<Index>(lags.rows, 1)));
  const Array strongest = of_stronger(sizes);
  list.add_of_table({std::log(lags.spread), std::log1p(lags.lags),
                     compressed(score_at_degree(strongest, n, 0.5)),
                     compressed(score_at_degree(strongest, n, 2))});
}

}  // namespace

Features features_of(const Examination& examination, Monitor& monitor) {
  const Index n = examination.nodes();
  ArrayXX statistics = ArrayXX::Zero(statistic_count, count_pairs(n));
  Portion measuring(monitor, 0, 0.3);
  for (std::size_t k = 0; k < examination.views.size(); ++k) {
    Stage stage(measuring, k, examination.views.size());
    statistics += examination.views[k].weight * statistics_of(examination.views[k], stage);
  }
  // From here on a statistic is positive if it agrees with the first.
  const Array signs = statistics.row(root).sign();
  statistics.rowwise() *= signs.transpose();
  const Array scores = (statistics.row(root) + statistics.row(logarithm) + statistics.row(given_three) +
                        (statistics.row(stronger_nodewise) + statistics.row(weaker_nodewise)) / 2) /
                       4;

  const Summary& main = examination.main_view().best();
  FeatureList list(n);
  list.add_of_table({std::log(n), std::log(main.rows), examination.autocorrelation,
                     compressed(known_quantile(statistics.row(root), 0.5)),
                     compressed(known_quantile(statistics.row(correlation).abs(), 0.5)),
                     compressed(std::clamp(log_odds_of_dependence(examination), -10.0, 30.0))});
  for (const double degree : {0.5, 2.0, 4.0, 8.0})
    list.add_of_table({compressed(score_at_degree(scores, n, degree))});
  for (Index k = 0; k < statistic_count; ++k) list.add_score(statistics.row(k));
  for (const View* view : {&examination.views.front(), &examination.views.back()})
    list.add_score(view->best().root * signs);
  const Matrix curvature = examination.curvature.cwiseAbs() * std::sqrt(main.rows);
  list.add_both_ends(curvature.unaryExpr(&compressed));
  list.add_of_table({compressed(curvature.mean())});
  monitor.step(0.4);
  add_standing(list, scores, n);
  add_likeness(list, examination.main_view(), signs);
  monitor.step(0.55);
  add_neighbourhood(list, scores, signs, n, main.rows);
  add_lags(list, examination.lags, signs);
  monitor.step(0.7);
  return list.finish();
}

}  // namespace figlearn::automatic
