#include "stats/permutation.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "stats/covariates.hpp"
#include "stats/random.hpp"

namespace figlearn {
namespace {

// All tuned, on simulations and on differences planted in scans.
constexpr double most_prior_degrees = 40;
constexpr double pooled_degrees = 4;  // with which one variance for both conditions steadies each one's own
constexpr double most_sharpening = 1.4;
constexpr double clear_discovery = 0.05;
constexpr Index fewest_pooled_columns = 10;

constexpr double below_ties = 1 - 1e-9;

/// The t-values of all columns, under any contrasts.
class ModeratedT {
 public:
  /// The columns are residuals.
  ModeratedT(const Matrix& columns, double degrees)
      : columns_(columns), squares_(columns.cwiseAbs2()), sums_(squares_.colwise().sum()), degrees_(degrees) {
    const Array logs = (sums_(indices_where(sums_ > 1e-20)) / (degrees + 1)).log();
    if (logs.size() < fewest_pooled_columns) return;
    const double excess = variance_of(logs) - 2 / degrees;
    prior_degrees_ = std::min(1 + 2 / std::max(excess, 1e-9), most_prior_degrees);
    prior_variance_ = std::exp(logs.mean() + 1 / (degrees + 1) - 1 / prior_degrees_);
  }

  /// Their sizes, with a row for each contrast. A contrast has a length of 1, or 0.
  ArrayXX sizes(const Matrix& contrasts) const {
    const Matrix weights = contrasts.cwiseAbs2();
    ArrayXX effects = contrasts * columns_;
    const Matrix weighted = weights * squares_;
    const Matrix skewed = Matrix(weights.cwiseProduct(contrasts)) * columns_;
    for (Index k = 0; k < effects.rows(); ++k) {
      const Array effect = effects.row(k);
      const double fourth = std::max(weights.row(k).squaredNorm(), 1e-100);
      const Array pooled = (sums_ - effect.square()).max(0) / degrees_;
      // White's sandwich, which for two plain conditions is Welch's variance.
      const Array own =
          (as_array(row_of(weighted, k)) - effect * (2 * as_array(row_of(skewed, k)) - fourth * effect))
              .max(0) *
          (columns_.rows() / degrees_);
      const Array mixed = (own + fourth * pooled_degrees * pooled) / (1 + fourth * pooled_degrees);
      const double prior = prior_variance_ * mixed.sum() / std::max(pooled.sum(), 1e-100);
      effects.row(k) =
          effect.abs() /
          ((degrees_ * mixed + prior_degrees_ * prior) / (degrees_ + prior_degrees_) + 1e-20).sqrt();
    }
    return effects;
  }

 private:
  const Matrix& columns_;
  Matrix squares_;
  Array sums_;
  double degrees_;
  double prior_degrees_ = 0;
  double prior_variance_ = 0;
};

/// The statistics of a run of relabellings.
class RelabelledStatistics {
 public:
  RelabelledStatistics(const Measurements& residuals, const Relabelling& design, std::uint64_t seed)
      : design_(design), seed_(seed), of_values_(residuals.values, design.degrees()) {
    if (residuals.sharper.size() > 0) of_sharper_.emplace(residuals.sharper, design.degrees());
  }

  ArrayXX of(Index first, Index count) const {
    Matrix contrasts(count, design_.contrast().size());
    for (Index k = 0; k < count; ++k) contrasts.row(k) = design_.relabelled(seed_, first + k).normalized();
    if (!of_sharper_) return of_values_.sizes(contrasts);
    return of_sharper_->sizes(contrasts).min(most_sharpening * of_values_.sizes(contrasts));
  }

 private:
  const Relabelling& design_;
  std::uint64_t seed_;
  ModeratedT of_values_;
  std::optional<ModeratedT> of_sharper_;
};

Indices ascending_order(const Array& values) {
  Indices order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index k) { return values[k]; });
  return order;
}

/// How many of the ascending bars the value reaches. It has no branch, since each would be a coin's toss.
Index bars_reached(const Array& bars, double value) {
  Index first = 0;
  for (Index count = bars.size(); count > 1; count -= count / 2)
    first += bars[first + count / 2 - 1] <= value ? count / 2 : 0;
  return first + (bars[first] <= value ? 1 : 0);
}

struct NullDistribution {
  /// For each observed statistic, the share of all the relabelled ones that reach it.
  Array p;
  /// For each relabelling, its greatest statistic and the sum of their squares.
  Array greatest;
  Array squares;
};

NullDistribution null_distribution(const RelabelledStatistics& statistics, const Array& observed, Index count,
                                   Monitor& monitor) {
  constexpr Index batches_a_round = 64;
  const Index batch = std::clamp<Index>((Index{1} << 17) / observed.size(), 8, 64);
  const Indices order = ascending_order(observed);
  const Array bars = below_ties * observed(order);
  NullDistribution null{Array(bars.size()), Array(count), Array(count)};
  Array reaching = Array::Zero(bars.size() + 1);
  std::mutex of_reaching;
  for (Index start = 0; start < count; start += batches_a_round * batch) {
    monitor.step(static_cast<double>(start) / count);
    in_parallel(std::min(batches_a_round, (count - start + batch - 1) / batch), [&](Index k) {
      const Index first = start + k * batch;
      const ArrayXX sizes = statistics.of(first, std::min(batch, count - first));
      null.greatest.segment(first, sizes.rows()) = sizes.rowwise().maxCoeff();
      null.squares.segment(first, sizes.rows()) = sizes.square().rowwise().sum();
      Array own = Array::Zero(reaching.size());
      for (const double size : values_of(sizes)) ++own[bars_reached(bars, size)];
      const std::lock_guard lock(of_reaching);
      reaching += own;
    });
  }
  double reached = 0;
  for (Index k = bars.size(); k > 0; --k) {
    reached += reaching[k];
    null.p[order[k - 1]] = std::max(reached, 1.0) / count / bars.size();
  }
  return null;
}

/// For each value, how many reach it.
Array ranks_from_top(const Array& values) {
  const Array sorted = values(ascending_order(values));
  return values.unaryExpr([&](double value) {
    return static_cast<double>(sorted.end() -
                               std::lower_bound(sorted.begin(), sorted.end(), below_ties * value));
  });
}

}  // namespace

Relabelling::Relabelling(const Array& condition, const Matrix& covariates, std::vector<Indices> strata)
    : condition_(condition), strata_(std::move(strata)) {
  Matrix known = Matrix::Zero(condition.size(), std::ssize(strata_) + covariates.cols());
  double variation = 0;
  for (Index s = 0; s < std::ssize(strata_); ++s) {
    for (const Index unit : strata_[s]) known(unit, s) = 1;
    variation += variance_of(condition(strata_[s])) * strata_[s].size();
  }
  known.rightCols(covariates.cols()) = covariates;
  basis_ = orthonormal_columns(known);
  contrast_ = residuals(condition.matrix());
  free_share_ = contrast_.squaredNorm() / std::max(variation, 1e-100);
}

Relabelling::Relabelling(const Matrix& covariates)
    : basis_(orthonormal_columns(covariates)),
      contrast_(residuals(Matrix::Ones(covariates.rows(), 1))),
      free_share_(contrast_.squaredNorm() / covariates.rows()) {}

Matrix Relabelling::residuals(const Matrix& columns) const {
  if (basis_.cols() == 0) return columns;
  return columns - basis_ * Matrix(basis_.transpose() * columns);
}

Vector Relabelling::relabelled(std::uint64_t seed, Index number) const {
  if (number == 0) return contrast_;
  Random random(seed, number);
  Vector drawn = contrast_;
  for (const Indices& stratum : strata_) {
    const Indices order = random_order(stratum.size(), random);
    for (std::size_t k = 0; k < order.size(); ++k) drawn[stratum[k]] = contrast_[stratum[order[k]]];
  }
  for (double& value : drawn) {
    if (strata_.empty() && random.below(2) == 1) value = -value;
  }
  return residuals(drawn);
}

Vector Relabelling::equalise(const Matrix& columns) {
  Vector weights = Vector::Ones(columns.rows());
  if (strata_.empty() || columns.cols() < fewest_pooled_columns) return weights;
  const Vector direction = contrast_.normalized();
  Matrix rest = residuals(columns);
  rest -= direction * Vector(rest.transpose() * direction).transpose();
  const Array squares = rest.cwiseAbs2() * Vector((rest.colwise().squaredNorm().array() + 1e-20).inverse());
  const Array freedom = 1 - (basis_.rowwise().squaredNorm() + direction.cwiseAbs2()).array();
  const auto variance_in = [&](const Array& marks) {
    return (marks * squares).sum() / (marks * freedom).sum();
  };
  const double ratio = variance_in(1 - condition_) / variance_in(condition_);
  if (!std::isnormal(ratio) || ratio < 0) return weights;
  weights = 1 + condition_ * (std::sqrt(std::clamp(ratio, 0.01, 100.0)) - 1);
  basis_ = orthonormal_columns(weights.asDiagonal() * basis_);
  contrast_ = residuals(weights.cwiseProduct(contrast_));
  return weights;
}

PermutationTests permutation_tests(Measurements measurements, Relabelling design, Index relabellings,
                                   std::uint64_t seed, Monitor& monitor) {
  const Vector weights = design.equalise(measurements.values);
  const Vector& contrast = design.contrast();
  std::vector<Matrix*> readings{&measurements.values};
  if (measurements.sharper.size() > 0) readings.push_back(&measurements.sharper);
  for (Matrix* reading : readings) *reading = design.residuals(weights.asDiagonal() * *reading);
  const auto differences_in = [&](const Matrix& reading) -> Array {
    return reading.transpose() * contrast / contrast.squaredNorm();
  };
  PermutationTests tests;
  tests.differences = differences_in(measurements.values);
  Array observed;
  {
    const RelabelledStatistics statistics(measurements, design, seed);
    observed = statistics.of(0, 1).row(0);
    Stage stage(monitor, 0, 2);
    const NullDistribution null = null_distribution(statistics, observed, relabellings + 1, stage);
    // Tippett's combination: one statistic sees a few great differences, and the other many small ones.
    const Array ranks = ranks_from_top(null.greatest).min(ranks_from_top(null.squares));
    tests.p_of_all = (ranks <= ranks[0]).cast<double>().mean();
    tests.q = q_values(tests.p = null.p);
  }
  if (tests.q.minCoeff() > clear_discovery) return tests;
  // Real effects widen the shared null distribution, so it is drawn again without them.
  const Array is_clear = (tests.q <= clear_discovery).cast<double>();
  for (Matrix* reading : readings)
    *reading -= contrast * Vector(is_clear * differences_in(*reading)).transpose();
  Stage stage(monitor, 1, 2);
  tests.p = null_distribution({measurements, design, seed}, observed, relabellings + 1, stage).p;
  tests.q = q_values(tests.p);
  return tests;
}

Array q_values(const Array& p) {
  const Indices order = ascending_order(p);
  Array q(p.size());
  double least = 1;
  for (Index rank = p.size(); rank > 0; --rank)
    q[order[rank - 1]] = least = std::min(least, p[order[rank - 1]] * p.size() / rank);
  return q;
}

}  // namespace figlearn
