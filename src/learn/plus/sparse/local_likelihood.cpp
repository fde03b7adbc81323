#include "learn/plus/sparse/local_likelihood.hpp"

#include <algorithm>

#include "learn/plus/breakdown.hpp"
#include "learn/plus/filter_fit.hpp"
#include "linalg/eigensolver.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"

namespace figlearn::plus {
namespace {

// Budgets. The information only sets the size of a step and of an error; the gradient is exact.
constexpr Index sampled_eigenvalues = 32;
constexpr Index most_terms = 3;
constexpr double least_term = 0.005;  // of the first
// Guards, against the rounding of single precision.
constexpr double rounding_term = 1e-7;
constexpr double least_variance = 1e-6;
// Of its two degrees' information, that a pair has at least. The terms may leave two hubs none. Guard.
constexpr float least_degree_share = 0.25;

/// With the constant vector's eigenvalue lifted above the rest.
SingleMatrix lifted_laplacian(const Links& links, Index n) {
  const Array degrees = degrees_of_links(links, n);
  const double lift = (2 * degrees.maxCoeff() + 1) / n;
  auto laplacian = by_rows<SingleMatrix>(SingleMatrix::Constant(n, n, static_cast<float>(lift)));
  for (const auto& [i, j, weight] : links)
    laplacian(i, j) = laplacian(j, i) = static_cast<float>(lift - weight);
  laplacian.diagonal() = (degrees + lift).cast<float>();
  return laplacian;
}

/// Rows of `sensitivities`, one at a time.
class SensitivityRows {
 public:
  explicit SensitivityRows(const FilterValues& filter)
      : filter_(filter), gains_((filter.log_variance / 2).exp()), inverse_gains_(1 / gains_) {}

  Array operator()(Index a) const {
    const Array gaps = filter_.eigenvalues[a] - filter_.eigenvalues;
    Array row = (gains_[a] * inverse_gains_ - inverse_gains_[a] * gains_) / gaps;
    // The eigenvalues ascend, so the close ones are neighbours.
    for (const Index step : {-1, 1}) {
      for (Index b = a; b >= 0 && b < row.size() && std::abs(gaps[b]) < least_gap; b += step)
        row[b] = (filter_.slope[a] + filter_.slope[b]) / 2;
    }
    return row;
  }

 private:
  const FilterValues& filter_;
  Array gains_;
  Array inverse_gains_;
};

}  // namespace

LocalLikelihood::LocalLikelihood(const SingleMatrix& covariance, double signals, const Links& links,
                                 Monitor& monitor)
    : vectors_(lifted_laplacian(links, covariance.rows())) {
  const Index size = covariance.rows() - 1;
  monitor.step(0);
  const Array eigenvalues = decompose_in_place(vectors_).head(size);
  monitor.step(0.4);
  SingleMatrix in_basis = in_row_basis(covariance, vectors_);
  const Array variances = in_basis.diagonal().cast<double>();
  if (!(variances.head(size) > 0).all()) throw Breakdown("the signals do not vary along an eigenvector");
  constant_variance_ = std::max(variances[size], least_variance);
  const bool sums_to_zero = constant_variance_ == least_variance;
  // Rounding is all that would be left of the sum's covariances.
  if (sums_to_zero) in_basis.row(size).setZero();
  filter_ = fit_filter_to_known_graph({eigenvalues, variances.head(size), signals},
                                      filter_basis(eigenvalues, Array::Zero(size), signals, {sums_to_zero}));
  monitor.step(0.65);
  find_gradient(std::move(in_basis), signals);
  monitor.step(0.9);
  find_information(signals);
}

void LocalLikelihood::find_gradient(SingleMatrix in_basis, double signals) {
  const Index size = filter_.eigenvalues.size();
  const Array inverse_gains = (-filter_.log_variance / 2).exp();
  const auto whitened = [&](Index a, double inverse_gain) -> Array {
    return inverse_gain * inverse_gains * in_basis.row(a).head(size).cast<double>().array().transpose();
  };
  misfits_.sum = signals * whitened(size, 1 / std::sqrt(constant_variance_)).square().mean();
  const SensitivityRows sensitivities(filter_);
  Array squares(size);
  in_parallel(size, [&](Index a) {
    Array errors = whitened(a, inverse_gains[a]);
    errors[a] -= 1;
    squares[a] = errors.square().mean();
    in_basis.row(a).head(size) = (signals / 2 * sensitivities(a) * errors).cast<float>();
  });
  misfits_.overall = signals * squares.mean();
  in_basis.row(size).setZero();
  in_basis.col(size).setZero();
  gradient_ = from_row_basis(in_basis, vectors_);
}

// The information on entry (a, b) is smooth in the two eigenvalues, so a few products f(a) f(b) give it.
// Nyström's method finds them from some of its rows.
void LocalLikelihood::find_information(double signals) {
  const Index size = filter_.eigenvalues.size();
  const SensitivityRows sensitivities(filter_);
  Indices sampled(std::min(size, sampled_eigenvalues));
  Matrix rows(sampled.size(), size);
  for (Index k = 0; k < rows.rows(); ++k) {
    // They crowd towards the top, where hubs leave wide gaps.
    const double rest = 1 - static_cast<double>(k) / (rows.rows() - 1);
    sampled[k] = k + std::lround((size - rows.rows()) * (1 - rest * rest * rest));
    rows.row(k) = signals / 2 * sensitivities(sampled[k]).square();
  }
  const auto [values, vectors] = decompose(rows(Eigen::indexing::all, sampled));
  Array sizes = values.abs();
  const double greatest = sizes.maxCoeff();
  if (!(greatest > 0)) throw Breakdown("the filter is flat");
  Matrix factors = Matrix::Zero(rows.rows(), size + 1);
  factors.leftCols(size) =
      Vector(sizes.max(1e-300).rsqrt()).asDiagonal() * Matrix(vectors.transpose() * rows);

  // A hub's degree has so little information that it takes more of the products.
  const Indices kept = indices_where(sizes > rounding_term * greatest);
  const SingleMatrix diagonals = SingleMatrix(factors(kept, Eigen::indexing::all).cast<float>()) *
                                 by_rows<SingleMatrix>(vectors_.cwiseAbs2());
  degree_information_ =
      (diagonals.cast<double>().cwiseAbs2().transpose() * Vector(values(kept).sign())).array().max(1e-20);

  for (Index k = 0; std::ssize(terms_) < most_terms && sizes.maxCoeff(&k) > least_term * greatest;
       sizes[k] = 0) {
    Term& term =
        terms_.emplace_back(Term{values[k] > 0 ? 1.0F : -1.0F, compose_rows(vectors_, factors.row(k)), {}});
    term.diagonal = term.h.diagonal();
  }
}

LocalLikelihood::Row LocalLikelihood::row(Index i, Index first, Index count) const {
  Row result{-2 * gradient_.row(i).segment(first, count), Eigen::ArrayXf::Zero(count),
             Eigen::ArrayXf::Zero(count)};
  for (const auto& [sign, h, diagonal] : terms_) {
    const auto shared = h.row(i).segment(first, count).array().transpose();
    const auto others = diagonal.segment(first, count);
    result.own_information += 2 * sign * (diagonal[i] - shared) * (others - shared);
    result.information += sign * (diagonal[i] + others - 2 * shared).square();
  }
  result.own_information = result.own_information.max(0);
  result.information =
      result.information.max(result.own_information)
          .max(least_degree_share *
               (degree_information_[i] + degree_information_.segment(first, count)).cast<float>());
  return result;
}

// The gradient in the Laplacian falls by the sum of the terms' sign × HXH, where X is the Laplacian's change.
LocalLikelihood::Slopes LocalLikelihood::slopes_after(const Links& changes, const Links& links) const {
  const Index n = gradient_.rows();
  Slopes slopes{Array(std::ssize(links)), gradient_.diagonal().cast<double>()};
  for (Index k = 0; k < slopes.own.size(); ++k)
    slopes.own[k] = -2 * gradient_(links[k].first, links[k].second);
  if (changes.empty()) return slopes;
  for (const Term& term : terms_) {
    in_parallel(n, [&](Index i) {
      const auto own = term.h.row(i);
      Eigen::RowVectorXf image = Eigen::RowVectorXf::Zero(n);
      for (const auto& [a, b, change] : changes) {
        const float flow = term.sign * static_cast<float>(change) * (own[a] - own[b]);
        image[a] += flow;
        image[b] -= flow;
      }
      slopes.degrees[i] -= image.dot(own);
      for (const Link& link : links_from(i, links))
        slopes.own[&link - links.data()] += 2 * image.dot(term.h.row(link.second));
    });
  }
  return slopes;
}

SingleMatrix LocalLikelihood::filter_matrix(double power) const {
  Array log_variances(vectors_.rows());
  log_variances << filter_.log_variance, std::log(constant_variance_);
  return compose_rows(vectors_, (power / 2 * log_variances).exp());
}

}  // namespace figlearn::plus
