#include "linalg/gaussian.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "base/gaps.hpp"
#include "linalg/products.hpp"

namespace figlearn {
namespace {

template <typename Factor>
Factor definite(std::optional<Factor> factor) {
  if (!factor) throw std::runtime_error("a covariance is not positive definite");
  return *std::move(factor);
}

}  // namespace

Pattern::Pattern(const Array& row) {
  known.reserve(row.size());
  hidden.reserve(row.size());
  for (Index j = 0; j < row.size(); ++j) (is_gap(row[j]) ? hidden : known).push_back(j);
}

bool Pattern::matches(const Array& row) const {
  const auto has_gap = [&](Index j) { return is_gap(row[j]); };
  return std::ranges::all_of(hidden, has_gap) && std::ranges::none_of(known, has_gap);
}

const Matrix& Gaussian::precision() {
  constexpr Index least_for_lapack = 400;  // It does less work, but has more overhead.
  if (precision_.size() > 0) return precision_;
  precision_ = covariance_.rows() < least_for_lapack ? gram(definite(inverse_root(covariance_)))
                                                     : definite(Cholesky::of(covariance_)).inverse();
  return precision_;
}

Conditional::Conditional(Gaussian& gaussian, Pattern pattern)
    : uses_precision_(pattern.is_mostly_known()),
      whole_(uses_precision_ ? &gaussian.precision() : &gaussian.covariance()),
      pattern_(std::move(pattern)) {
  const Indices& side = uses_precision_ ? pattern_.hidden : pattern_.known;
  root_ = definite(inverse_root(gathered(*whole_, side, side)));
}

Matrix Conditional::inverse() const {
  return root_.transpose() * root_;
}

Matrix Conditional::means(const Matrix& known) const {
  if (root_.size() == 0) return Matrix::Zero(known.rows(), std::ssize(pattern_.hidden));
  const Matrix cross = gathered(*whole_, pattern_.hidden, pattern_.known);
  if (uses_precision_) return -Matrix(Matrix(known * cross.transpose()) * root_.transpose()) * root_;
  return Matrix(Matrix(known * root_.transpose()) * root_) * cross.transpose();
}

void Conditional::fill(Array& row) const {
  const auto& [known, hidden] = pattern_;
  for (const Index j : hidden) row[j] = 0;
  if (root_.size() == 0) return;
  const auto solve = [&](const Vector& b) -> Vector { return root_.transpose() * Vector(root_ * b); };
  // With zeros at the gaps, whole rows of the matrix serve, and none need be gathered.
  Vector weights = row;
  if (!uses_precision_) weights(known) = solve(row(known));
  Vector means(hidden.size());
  for (Index k = 0; k < means.size(); ++k) means[k] = whole_->row(hidden[k]).dot(weights);
  row(hidden) = uses_precision_ ? Vector(-solve(means)) : means;
}

Array Conditional::variances() const {
  if (uses_precision_) return root_.colwise().squaredNorm();
  Array prior = Array(whole_->diagonal())(pattern_.hidden);
  if (root_.size() == 0) return prior;
  const Array explained =
      Matrix(gathered(*whole_, pattern_.hidden, pattern_.known) * root_.transpose()).rowwise().squaredNorm();
  return (prior - explained).max(prior * std::numeric_limits<double>::epsilon());
}

std::vector<Prediction> predict_from_first(Matrix covariance, const Matrix& rows, const Indices& counts) {
  const Cholesky cholesky = definite(Cholesky::of(std::move(covariance)));
  const Matrix& u = cholesky.factor();
  const Index n = u.rows();
  std::vector<Prediction> predictions;
  Matrix errors = -rows;
  Index done = 0;
  for (const Index count : counts) {
    auto known = errors.middleCols(done, count - done);
    u.block(done, done, known.cols(), known.cols())
        .triangularView<Eigen::Upper>()
        .solveInPlace<Eigen::OnTheRight>(known);
    errors.rightCols(n - count).noalias() -= known * u.block(done, count, known.cols(), n - count);
    Array variances = Array::Zero(n - count);
    for (Index i = count; i < n; ++i) variances.tail(n - i) += u.row(i).tail(n - i).array().square();
    predictions.push_back({errors.rightCols(n - count), std::move(variances)});
    done = count;
  }
  return predictions;
}

CovarianceSum::CovarianceSum(const Gaussian& gaussian)
    : gaussian_(gaussian),
      hidden_inverses_(Matrix::Zero(gaussian.covariance().rows(), gaussian.covariance().rows())),
      known_inverses_(hidden_inverses_) {}

void CovarianceSum::add(const Conditional& conditional, double weight) {
  const bool of_hidden = conditional.uses_precision_;
  const Indices& places = of_hidden ? conditional.pattern_.hidden : conditional.pattern_.known;
  add_scattered(of_hidden ? hidden_inverses_ : known_inverses_, places, weight, conditional.inverse());
  if (!of_hidden) known_weight_ += weight;
}

Matrix CovarianceSum::total() const {
  if (known_weight_ == 0) return hidden_inverses_;
  const Matrix& covariance = gaussian_.covariance();
  const Matrix explained = in_basis(known_inverses_, covariance);
  return hidden_inverses_ + known_weight_ * covariance - 0.5 * (explained + explained.transpose());
}

}  // namespace figlearn
