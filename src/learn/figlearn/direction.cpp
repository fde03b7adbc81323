#include "learn/figlearn/direction.hpp"

#include <fmt/format.h>

#include "graph/centring.hpp"
#include "graph/pairs.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn::wasserstein {
namespace {

double skewness(const Array& values) {
  return standardised(values).cube().mean();
}

}  // namespace

Direction choose_direction(const Matrix& covariance) {
  using Grounds = Direction::Grounds;
  constexpr double least_variance_share = 1e-4;
  // In standard errors. Graphs with about half the pairs as edges stayed within 3.5.
  constexpr double plain_skew = 4;

  const auto [variances, vectors] = decompose_off_constant(double_centred(covariance));
  const Indices varying = indices_where(variances > least_variance_share * variances.maxCoeff());
  if (varying.size() < 3) return {};
  // With ranks for its eigenvalues, the covariance is much like -L under any falling filter and like L under
  // any rising one. A sparse graph's few edges then skew its entries up or down.
  const Array entries = pairs_of(
      compose(vectors(Eigen::indexing::all, varying), Vector::LinSpaced(std::ssize(varying), -1, 1)));
  const double skew = skewness(entries) / std::sqrt(6.0 / entries.size());

  // The constant vector has the eigenvalue 0, where a rising filter is at its lowest.
  if (covariance.sum() >= covariance.trace())
    return {true, skew > -plain_skew ? Grounds::common_signal : Grounds::common_signal_despite_density};
  if (std::abs(skew) >= plain_skew) return {skew > 0, Grounds::sparsity};
  // A Laplacian's eigenvalues trail off towards 0, so the variances' tail shows what the filter does there.
  return {skewness(variances(varying).log()) > 0, Grounds::spectrum};
}

void remark_on_direction(const Direction& direction, Estimate& estimate) {
  using Grounds = Direction::Grounds;
  const Index others = estimate.filter->response.size() - 1;
  const bool falls = (standardised(estimate.filter->eigenvalues.tail(others)) *
                      standardised(estimate.filter->response.tail(others)))
                         .sum() <= 0;
  const auto warn = [&](std::string_view why) {
    estimate.warnings.push_back(fmt::format(
        "The edges may be the complement of the true graph: {}. Compare the method auto or figlearn-plus.",
        why));
  };
  if (falls != direction.falls) {
    warn(fmt::format("the fitted filter {}, against what the signals suggest", falls ? "falls" : "rises"));
  } else if (direction.grounds == Grounds::spectrum) {
    warn("both fit the signals, and neither is plainly the sparser");
  } else if (direction.grounds == Grounds::common_signal_despite_density) {
    warn("that would be sparser, and fits too if one signal was added to all the nodes");
  } else if (direction.grounds == Grounds::sparsity) {
    estimate.findings.push_back(fmt::format(
        "The graph's complement fits as well under a {} filter; the sparser of the two was taken.",
        falls ? "rising" : "falling"));
  }
}

}  // namespace figlearn::wasserstein
