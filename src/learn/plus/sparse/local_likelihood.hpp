#pragma once

#include "learn/plus/likelihood.hpp"
#include "learn/plus/sparse/links.hpp"
#include "linalg/single.hpp"

namespace figlearn::plus {

/// The log-likelihood of the weights near a sparse graph, to second order, under the filter that suits that
/// graph. `expand_likelihood` is its plain twin.
class LocalLikelihood {
 public:
  /// The covariance has a mean variance of about 1. Throws Breakdown.
  LocalLikelihood(const SingleMatrix& covariance, double signals, const Links& links, Monitor& monitor);

  /// The derivative in a pair's weight.
  double slope(Index i, Index j) const { return gradient_(i, i) + gradient_(j, j) - 2.0 * gradient_(i, j); }

  /// For each pair of node i and a later one: that derivative, the part of it that is not owed to the two
  /// degrees, and the Fisher information.
  struct Row {
    Eigen::ArrayXf slope;
    Eigen::ArrayXf own_slope;
    Eigen::ArrayXf information;
  };
  Row row(Index i) const;

  /// The Fisher information between one pair's weight and those of some others.
  Array couplings(const Link& link, const Links& others) const;
  double information(const Link& link) const;

  /// Each is a mean of squares, which is 1 if the graph and the filter leave only sampling noise.
  struct Misfits {
    /// Of the covariance's entries, off the constant vector.
    double overall = 0;
    /// Of the covariances between the constant vector and the other eigenvectors.
    double sum = 0;
    /// Of the derivatives in the nodes' degrees.
    double degrees = 0;
  };
  const Misfits& misfits() const { return misfits_; }

  const FilterValues& filter() const { return filter_; }
  double constant_variance() const { return constant_variance_; }
  /// h(L) to this power.
  SingleMatrix filter_matrix(double power) const;

 private:
  /// The information is a sum of a few terms sign × (eᵀ H f)², for the pairs' vectors of differences e and f.
  struct Term {
    float sign;
    SingleMatrix h;
    Eigen::ArrayXf diagonal;
  };

  void find_gradient(SingleMatrix in_basis, double signals);
  void find_information(double signals);

  /// In rows, with the constant one last.
  SingleMatrix vectors_;
  FilterValues filter_;
  double constant_variance_ = 0;
  /// In the Laplacian's entries.
  SingleMatrix gradient_;
  Eigen::ArrayXf gradient_diagonal_;
  std::vector<Term> terms_;
  Misfits misfits_;
};

}  // namespace figlearn::plus
