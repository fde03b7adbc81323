#include "model/study/group_model.hpp"

#include <algorithm>

#include "graph/pairs.hpp"
#include "linalg/parallel.hpp"
#include "stats/columns.hpp"
#include "stats/partials.hpp"

namespace figlearn {
namespace {

/// Of what chance gives, so that groups which seem alike still have strengths of their own.
constexpr double least_spread = 0.1;

/// The mean variance of a correlation of these rows.
double chance_variance(const Matrix& rows, const Matrix& correlation) {
  const double count = known_marks(rows).sum() / rows.cols();
  return (1 - pairs_of(correlation).square()).square().mean() / std::max(count - 1, 1.0) + 1e-12;
}

}  // namespace

StrengthPrior fit_strength_prior(const Matrix& standard, const std::vector<Indices>& groups) {
  Gaussian common = common_gaussian(clipped(standard));
  common.precision();
  const Index count = std::ssize(groups);
  Array distances(count);
  Array chances(count);
  in_parallel(count, [&](Index g) {
    const Matrix rows = clipped(standard(groups[g], Eigen::indexing::all));
    distances[g] = pairs_of(expected_correlations(rows, common) - common.covariance()).square().mean();
    chances[g] = chance_variance(rows, common.covariance());
  });
  // Each group has drawn the common correlations towards its own.
  distances *= count / std::max(count - 1.0, 1.0);
  const double spread = std::max((distances / chances - 1).mean(), least_spread) / chances.inverse().mean();
  return {common.covariance(), spread};
}

Matrix group_strengths(const Matrix& standard, const std::vector<Indices>& groups,
                       const StrengthPrior& prior) {
  Gaussian common(prior.correlation);
  common.precision();
  Matrix strengths(std::ssize(groups), count_pairs(standard.cols()));
  in_parallel(strengths.rows(), [&](Index g) {
    const Matrix rows = clipped(standard(groups[g], Eigen::indexing::all));
    const double chance = chance_variance(rows, prior.correlation);
    const double borrowed = std::max(chance / (chance + prior.spread), 1e-4);
    const Matrix mixed = (1 - borrowed) * expected_correlations(rows, common) + borrowed * prior.correlation;
    strengths.row(g) = pairs_of(partial_correlations(mixed)).max(-1).min(1);
  });
  return strengths;
}

}  // namespace figlearn
