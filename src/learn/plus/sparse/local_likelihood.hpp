#pragma once

#include "base/monitor.hpp"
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

  Index nodes() const { return vectors_.rows(); }

  // A pair's weight moves its own entry of the Laplacian, and its two degrees. The likelihood's derivative
  // in it is the sum of those three slopes.
  struct Slopes {
    /// Of each link, in its own entry.
    Array own;
    Array degrees;
  };
  /// Where the weights have moved by `changes`, for links in their order.
  Slopes slopes_after(const Links& changes, const Links& links) const;

  /// For node i and each of `count` nodes from `first` on: its own slope, the rate at which that falls as its
  /// weight rises, and the Fisher information on its weight.
  struct Row {
    Eigen::ArrayXf own_slope;
    Eigen::ArrayXf own_information;
    Eigen::ArrayXf information;
  };
  Row row(Index i, Index first, Index count) const;
  const Array& degree_information() const { return degree_information_; }

  /// Each is a mean of squares, which is 1 if the graph and the filter leave only sampling noise.
  struct Misfits {
    /// Of the covariance's entries, off the constant vector.
    double overall = 0;
    /// Of the covariances between the constant vector and the other eigenvectors.
    double sum = 0;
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
  std::vector<Term> terms_;
  Array degree_information_;
  Misfits misfits_;
};

}  // namespace figlearn::plus
