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

/// With the constant vector's eigenvalue lifted above the rest.
SingleMatrix lifted_laplacian(const Links& links, Index n) {
  Array degrees = Array::Zero(n);
  for (const auto& [i, j, weight] : links) {
    degrees[i] += weight;
    degrees[j] += weight;
  }
  const double lift = (2 * degrees.maxCoeff() + 1) / n;
  SingleMatrix laplacian = SingleMatrix::Constant(n, n, static_cast<float>(lift));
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
  SingleMatrix in_basis = SingleMatrix(vectors_ * covariance) * vectors_.transpose();
  const Array variances = in_basis.diagonal().cast<double>();
  if (!(variances > 0).all()) throw Breakdown("the signals do not vary along an eigenvector");
  constant_variance_ = variances[size];
  filter_ = fit_filter_to_known_graph({eigenvalues, variances.head(size), signals},
                                      filter_basis(eigenvalues, Array::Zero(size), signals, {}));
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
  gradient_diagonal_ = gradient_.diagonal();
}

// The information on entry (a, b) is smooth in the two eigenvalues, so a few products f(a) f(b) give it.
// Nyström's method finds them from some of its rows.
void LocalLikelihood::find_information(double signals) {
  const Index size = filter_.eigenvalues.size();
  const SensitivityRows sensitivities(filter_);
  Indices sampled(std::min(size, sampled_eigenvalues));
  Matrix rows(sampled.size(), size);
  for (Index k = 0; k < rows.rows(); ++k) {
    sampled[k] = k * (size - 1) / (rows.rows() - 1);
    rows.row(k) = signals / 2 * sensitivities(sampled[k]).square();
  }
  const auto [values, vectors] = decompose(rows(Eigen::all, sampled));
  Array sizes = values.abs();
  const double greatest = sizes.maxCoeff();
  if (!(greatest > 0)) throw Breakdown("the filter is flat");
  Eigen::ArrayXf of_degrees = Eigen::ArrayXf::Zero(size + 1);
  for (Index k = 0; std::ssize(terms_) < most_terms && sizes.maxCoeff(&k) > least_term * greatest;
       sizes[k] = 0) {
    Array factor = Array::Zero(size + 1);
    factor.head(size) = rows.transpose() * vectors.col(k) / std::sqrt(sizes[k]);
    Term& term = terms_.emplace_back(Term{values[k] > 0 ? 1.0F : -1.0F, compose_rows(vectors_, factor), {}});
    term.diagonal = term.h.diagonal();
    of_degrees += term.sign * term.diagonal.square();
  }
  misfits_.degrees = (gradient_diagonal_.square() / of_degrees.max(1e-20F)).cast<double>().mean();
}

LocalLikelihood::Row LocalLikelihood::row(Index i) const {
  const Index later = gradient_.rows() - 1 - i;
  Row result{{}, -2 * gradient_.row(i).tail(later), Eigen::ArrayXf::Zero(later)};
  result.slope = result.own_slope + gradient_diagonal_[i] + gradient_diagonal_.tail(later);
  for (const auto& [sign, h, diagonal] : terms_) {
    result.information +=
        sign * (diagonal[i] + diagonal.tail(later) - 2 * h.row(i).tail(later).array().transpose()).square();
  }
  result.information = result.information.max(1e-20F);
  return result;
}

Array LocalLikelihood::couplings(const Link& link, const Links& others) const {
  Array result = Array::Zero(std::ssize(others));
  for (const Term& term : terms_) {
    const Eigen::ArrayXf image = term.h.row(link.first) - term.h.row(link.second);
    for (Index k = 0; k < result.size(); ++k)
      result[k] += term.sign * squared(image[others[k].first] - image[others[k].second]);
  }
  return result;
}

double LocalLikelihood::information(const Link& link) const {
  double sum = 0;
  for (const auto& [sign, h, diagonal] : terms_)
    sum += sign * squared(diagonal[link.first] + diagonal[link.second] - 2.0 * h(link.first, link.second));
  return std::max(sum, 1e-20);
}

SingleMatrix LocalLikelihood::filter_matrix(double power) const {
  Array log_variances(vectors_.rows());
  log_variances << filter_.log_variance, std::log(constant_variance_);
  return compose_rows(vectors_, (power / 2 * log_variances).exp());
}

}  // namespace figlearn::plus
