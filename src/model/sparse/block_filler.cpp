#include "model/sparse/block_filler.hpp"

#include "base/gaps.hpp"
#include "base/parameters.hpp"
#include "base/statistics.hpp"
#include "linalg/cholesky.hpp"
#include "model/sparse/autoregression.hpp"
#include "model/sparse/kriging.hpp"
#include "model/sparse/normal_equations.hpp"

namespace figlearn {
namespace {

/// Straight between the tried shares, and level beyond them.
double spread_at(const Array& shares, const Array& spreads, double share) {
  const Index above = std::upper_bound(shares.begin(), shares.end(), share) - shares.begin();
  if (above == 0 || above == shares.size()) return spreads[std::max<Index>(above - 1, 0)];
  return std::lerp(spreads[above - 1], spreads[above],
                   (share - shares[above - 1]) / (shares[above] - shares[above - 1]));
}

double correlation_after(double autocorrelation, double steps) {
  return steps == 1 ? autocorrelation : std::pow(autocorrelation, steps);
}

/// What is known of each factor on its own: its precision, and that times its mean.
struct FactorPrior {
  Array precisions;
  Array pulls;
};

/// The mean and the covariance of a row's factors.
std::pair<Vector, Matrix> factor_posterior(const NormalEquations& equations, Index row,
                                           const FactorPrior& prior) {
  Matrix precision = equations.products(row);
  precision.diagonal() += prior.precisions.matrix();
  Matrix covariance = Cholesky::of(std::move(precision)).value().inverse();
  Vector mean = covariance * (equations.pulls(row) + prior.pulls.matrix());
  return {std::move(mean), std::move(covariance)};
}

/// Of a node's remainder, or past the nodes of a factor.
UnitAutoregression autoregression_at(const SparseImputer& imputer, Index place) {
  const Matrix& later = imputer.later_partials;
  return {imputer.autocorrelations[place], later.size() == 0 ? Array() : Array(later.row(place).transpose())};
}

/// Makes each row's prior what the other rows say of it, factor by factor.
void add_other_rows(const NormalEquations& equations, const Array& times, const SparseImputer& imputer,
                    std::vector<FactorPrior>& priors) {
  const Index k = imputer.loadings.cols();
  std::vector<NormalBeliefs> seen(k, {Array(times.size()), Array(times.size())});
  for (Index t = 0; t < times.size(); ++t) {
    const auto [mean, covariance] = factor_posterior(equations, t, priors[t]);
    for (Index a = 0; a < k; ++a) {
      seen[a].precisions[t] = std::max(1 / covariance(a, a) - 1, 0.0);
      seen[a].pulls[t] = mean[a] / covariance(a, a);
    }
  }
  for (Index a = 0; a < k; ++a) {
    const NormalBeliefs others =
        autoregression_at(imputer, imputer.loadings.rows() + a).from_other_rows(seen[a], times);
    for (Index t = 0; t < times.size(); ++t) {
      priors[t].precisions[a] = others.precisions[t];
      priors[t].pulls[a] = others.pulls[t];
    }
  }
}

}  // namespace

/// A value that lies far from its node's mean, even for its row.
struct BlockFiller::Suspect {
  Index node = 0;
  Index row = 0;
  float value = 0;
  /// The size of the row's values, at least 1.
  double unit = 1;
};

/// What two rows, on either side of another, say of a node's remainder there. A row outside the block is
/// none.
struct BlockFiller::Bridge {
  Index before = 0;
  Index after = 0;
  double mean = 0;
  double variance = 1;
};

struct BlockFiller::BridgeWeights {
  double before = 0;
  double after = 0;
  /// What they leave unexplained.
  double variance = 1;
};

BlockFiller::BlockFiller(const SparseImputer& imputer, SingleMatrix values, Array times)
    : imputer_(imputer),
      starts_{{0, 0}},
      remainders_(std::move(values)),
      times_(std::move(times)),
      known_shares_(Array::Zero(remainders_.cols())),
      outliers_(remainders_.cols()) {
  for (const Index size : imputer.sizes)
    starts_.emplace_back(starts_.back().first + size, starts_.back().second + count_correlations(size));
  for (const auto node : remainders_.rowwise()) known_shares_ += (!node.array().isNaN()).cast<double>();
  known_shares_ /= static_cast<double>(remainders_.rows());
  const auto of_rows = [&](const Array& spreads) -> Array {
    return known_shares_.unaryExpr(
        [&](double share) { return spread_at(imputer.known_shares, spreads, share); });
  };
  spreads_ = of_rows(imputer.spreads);
  if (is_series()) series_spreads_ = of_rows(imputer.series_spreads);
  if (is_series()) tabulate_correlations();
  const std::vector<Suspect> suspects = hide_suspects();
  find_factors();
  judge(suspects);
}

std::vector<BlockFiller::Suspect> BlockFiller::hide_suspects() {
  constexpr double far_out = 6;
  constexpr double median_size = 0.6745;  // of a standard normal value
  std::vector<Suspect> suspects;
  Array units = Array::Zero(remainders_.cols());
  const auto unit_of = [&](Index t) {
    std::vector<double> sizes;
    for (const float value : remainders_.col(t)) {
      if (!is_gap(value)) sizes.push_back(std::abs(value));
    }
    return std::max(1.0, quantile(sizes, 0.5) / median_size);
  };
  for (Index i = 0; i < remainders_.rows(); ++i) {
    for (Index t = 0; t < remainders_.cols(); ++t) {
      float& value = remainders_(i, t);
      if (!(std::abs(value) > far_out)) continue;
      if (units[t] == 0) units[t] = unit_of(t);
      if (std::abs(value) <= far_out * units[t]) continue;
      suspects.push_back({i, t, value, units[t]});
      value = std::numeric_limits<float>::quiet_NaN();
    }
  }
  return suspects;
}

void BlockFiller::find_factors() {
  constexpr Index strip = 512;
  const Index rows = remainders_.cols();
  const Index nodes = remainders_.rows();
  const Index k = imputer_.loadings.cols();
  scores_.resize(rows, k);
  if (k > 0) {
    NormalEquations equations{Matrix::Zero(rows, NormalEquations::count_sums(k)), k};
    for (Index first = 0; first < nodes; first += strip) {
      const Index count = std::min(strip, nodes - first);
      equations.sums += NormalEquations::of(remainders_.middleRows(first, count).transpose(),
                                            imputer_.loadings.middleRows(first, count).cast<float>())
                            .sums;
    }
    equations.sums /= imputer_.remainders.square().mean();
    std::vector<FactorPrior> priors(rows, {Array::Ones(k), Array::Zero(k)});
    if (is_series()) add_other_rows(equations, times_, imputer_, priors);
    for (Index t = 0; t < rows; ++t) {
      auto [mean, covariance] = factor_posterior(equations, t, priors[t]);
      scores_.row(t) = mean;
      score_covariances_.push_back(std::move(covariance));
    }
    remainders_.noalias() -=
        SingleMatrix(imputer_.loadings.cast<float>()) * SingleMatrix(scores_.transpose().cast<float>());
  }
  for (Index i = 0; i < nodes; ++i) remainders_.row(i) /= static_cast<float>(imputer_.remainders[i]);
}

/// A suspect is an outlier unless its neighbours, or the rows around it, bear it out.
void BlockFiller::judge(const std::vector<Suspect>& suspects) {
  constexpr double outlier_distance = 10;  // in deviations, which even long tails seldom reach
  for (const auto& [i, t, value, unit] : suspects) {
    remainders_(i, t) =
        static_cast<float>((value - imputer_.loadings.row(i).dot(scores_.row(t))) / imputer_.remainders[i]);
  }
  for (const Suspect& suspect : suspects) {
    const auto is_far_from = [&](const CellEstimate& expected, double least) {
      return std::abs(suspect.value - expected.mean) >
             std::max(least, outlier_distance * suspect.unit * expected.deviation);
    };
    if (is_far_from(estimate(suspect.node, suspect.row, false), std::abs(suspect.value) / 2) &&
        is_far_from(at(suspect.node, suspect.row), 0))
      outliers_[suspect.row].push_back(suspect.node);
  }
  for (Index t = 0; t < remainders_.cols(); ++t) {
    for (const Index i : outliers_[t]) remainders_(i, t) = std::numeric_limits<float>::quiet_NaN();
  }
}

void BlockFiller::tabulate_correlations() {
  constexpr Index fewest_lags = 64;  // Budget: otherwise it is no larger than the block.
  lag_correlations_.resize(remainders_.rows());
  for (Index i = 0; i < remainders_.rows(); ++i) {
    const UnitAutoregression series = autoregression_at(imputer_, i);
    if (series.order() > 1) lag_correlations_[i] = series.correlations(std::max(times_.size(), fewest_lags));
  }
}

/// The regression of a remainder on its values so many steps before and after.
BlockFiller::BridgeWeights BlockFiller::bridge_weights(Index node, double since, double until) const {
  constexpr double variance_floor = 1e-6;
  const Array& table = lag_correlations_[node];
  const auto correlation = [&](double steps) {
    if (table.size() > 0) return steps < table.size() ? table[static_cast<Index>(steps)] : 0.0;
    return steps == unbounded ? 0.0 : correlation_after(imputer_.autocorrelations[node], steps);
  };
  double a = correlation(since);
  double c = correlation(until);
  double across = table.size() > 0 ? correlation(since + until) : a * c;
  // The nearer row alone, if the two are too far apart for the table, or say the same.
  if ((table.size() > 0 && since + until >= table.size()) || 1 - across * across < variance_floor) {
    (since <= until ? c : a) = 0;
    across = 0;
  }
  const double before = (a - across * c) / (1 - across * across);
  const double after = (c - across * a) / (1 - across * across);
  return {before, after, std::max(1 - before * a - after * c, variance_floor)};
}

/// From the nearest rows that have the node, starting at `before` and at `after`.
BlockFiller::Bridge BlockFiller::bridge(Index node, Index row, Index before, Index after) const {
  const Index rows = remainders_.cols();
  while (before >= 0 && is_gap(remainders_(node, before))) --before;
  while (after < rows && is_gap(remainders_(node, after))) ++after;
  const BridgeWeights weights = bridge_weights(node, before < 0 ? unbounded : times_[row] - times_[before],
                                               after == rows ? unbounded : times_[after] - times_[row]);
  Bridge result{before, after, 0, weights.variance};
  if (before >= 0) result.mean += weights.before * remainders_(node, before);
  if (after < rows) result.mean += weights.after * remainders_(node, after);
  return result;
}

// In a series, what the node's own bridge leaves is estimated from what the same rows leave of its
// neighbours. That is mostly innovation over a short gap, and the whole remainder over a long one.
CellEstimate BlockFiller::estimate(Index node, Index row, bool in_time) const {
  const Index rows = remainders_.cols();
  const Index size = imputer_.sizes[node];
  const Node* neighbours = imputer_.neighbours.data() + starts_[node].first;
  const Bridge own = in_time ? bridge(node, row, row - 1, row + 1) : Bridge();
  // The steps to the two rows. Beyond the block's ends there are no rows, as if they were far away.
  const double since = !in_time || own.before < 0 ? unbounded : times_[row] - times_[own.before];
  const double until = !in_time || own.after == rows ? unbounded : times_[own.after] - times_[row];
  Kriging kriging(size, imputer_.correlations.data() + starts_[node].second,
                  in_time ? imputer_.innovation_correlations.data() + starts_[node].second : nullptr,
                  1 - own.variance);
  std::array<double, SparseImputer::most_neighbours> scales{};
  for (Index a = 0; a < size; ++a) {
    const double value = remainders_(neighbours[a], row);
    if (is_gap(value)) continue;
    // A neighbour that has a gap in either row is bridged from further away, which adds noise.
    const Bridge other = in_time ? bridge(neighbours[a], row, own.before, own.after) : Bridge();
    scales[a] = in_time ? 1 / std::sqrt(bridge_weights(neighbours[a], since, until).variance) : 1;
    kriging.observe(a, scales[a] * (value - other.mean), scales[a] * scales[a] * other.variance);
  }

  const double unit = imputer_.remainders[node] * std::sqrt(own.variance);
  double mean = imputer_.remainders[node] * own.mean + unit * kriging.mean();
  double variance = unit * unit * kriging.variance();
  if (scores_.cols() > 0) {
    // An error in the factors is also in the neighbours' remainders, which take a part of it back.
    Eigen::RowVectorXd exposure = imputer_.loadings.row(node);
    mean += exposure.dot(scores_.row(row));
    kriging.visit_weights([&](Index a, double weight) {
      exposure -= unit * weight * scales[a] / imputer_.remainders[neighbours[a]] *
                  imputer_.loadings.row(neighbours[a]);
    });
    variance += exposure.lazyProduct(score_covariances_[row]).dot(exposure);
  }
  // The series' spread was found for single gaps, and a smooth series strays faster than it says.
  const double nearness = (1 / since + 1 / until) / 2;
  const double spread = in_time ? std::lerp(spreads_[row], series_spreads_[row], nearness) : spreads_[row];
  return {mean, spread * std::sqrt(variance)};
}

}  // namespace figlearn
