#include "linalg/gaussian.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "base/gaps.hpp"
#include "linalg/products.hpp"

namespace figlearn {
namespace {

Cholesky factorise(Matrix a) {
  std::optional<Cholesky> factor = Cholesky::of(std::move(a));
  if (!factor) throw std::runtime_error("a covariance is not positive definite");
  return *std::move(factor);
}

}  // namespace

Pattern::Pattern(const Array& row) : known(indices_where(!row.isNaN())), hidden(indices_where(row.isNaN())) {}

bool Pattern::matches(const Array& row) const {
  const auto has_gap = [&](Index j) { return is_gap(row[j]); };
  return std::ranges::all_of(hidden, has_gap) && std::ranges::none_of(known, has_gap);
}

const Matrix& Gaussian::precision() {
  if (precision_.size() == 0) precision_ = factorise(covariance_).inverse();
  return precision_;
}

Conditional::Conditional(Gaussian& gaussian, Pattern pattern)
    : gaussian_(&gaussian),
      pattern_(std::move(pattern)),
      uses_precision_(pattern_.hidden.size() < pattern_.known.size()),
      factor_(factorise(uses_precision_ ? gaussian.precision()(pattern_.hidden, pattern_.hidden)
                                        : gaussian.covariance()(pattern_.known, pattern_.known))),
      cross_((uses_precision_ ? gaussian.precision() : gaussian.covariance())(pattern_.hidden,
                                                                              pattern_.known)) {}

Matrix Conditional::means(const Matrix& known) const {
  if (uses_precision_) return -factor_.solve_rows(known * cross_.transpose());
  return factor_.solve_rows(known) * cross_.transpose();
}

void Conditional::fill(Array& row) const {
  row(pattern_.hidden) = means(row(pattern_.known).transpose()).transpose();
}

Array Conditional::variances() const {
  if (uses_precision_) return factor_.inverse().diagonal();
  const Array prior = Array(gaussian_->covariance().diagonal())(pattern_.hidden);
  const Array explained = factor_.solve_rows(cross_).cwiseProduct(cross_).rowwise().sum();
  return (prior - explained).max(prior * std::numeric_limits<double>::epsilon());
}

CovarianceSum::CovarianceSum(const Gaussian& gaussian)
    : gaussian_(gaussian),
      hidden_inverses_(Matrix::Zero(gaussian.covariance().rows(), gaussian.covariance().rows())),
      known_inverses_(hidden_inverses_) {}

void CovarianceSum::add(const Conditional& conditional, double weight) {
  const bool of_hidden = conditional.uses_precision_;
  const Indices& places = of_hidden ? conditional.pattern_.hidden : conditional.pattern_.known;
  (of_hidden ? hidden_inverses_ : known_inverses_)(places, places) += weight * conditional.factor_.inverse();
  if (!of_hidden) known_weight_ += weight;
}

Matrix CovarianceSum::total() const {
  if (known_weight_ == 0) return hidden_inverses_;
  const Matrix& covariance = gaussian_.covariance();
  const Matrix explained = in_basis(known_inverses_, covariance);
  return hidden_inverses_ + known_weight_ * covariance - 0.5 * (explained + explained.transpose());
}

}  // namespace figlearn
