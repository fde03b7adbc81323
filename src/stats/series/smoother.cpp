#include "stats/series/smoother.hpp"

#include <stdexcept>

#include "base/gaps.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/products.hpp"

namespace figlearn::series {
namespace {

constexpr Index runs_at_once = 128;  // in one product

/// The gaps of a table, numbered as they are stored. Those of neighbouring rows are then a range.
class Gaps {
 public:
  explicit Gaps(const Matrix& rows) : nodes_(rows.cols()) {
    for (Index cell = 0; cell < rows.size(); ++cell) {
      if (cell % nodes_ == 0) firsts_.push_back(count());
      if (is_gap(rows.data()[cell])) cells_.push_back(cell);
    }
    firsts_.push_back(count());
  }

  Index count() const { return std::ssize(cells_); }
  const Indices& cells() const { return cells_; }
  Index first(Index row) const { return firsts_[row]; }
  Index count(Index row, Index rows) const { return first(row + rows) - first(row); }
  /// Their places in those rows, laid end to end.
  Indices places(Index row, Index rows) const {
    Indices places(cells_.begin() + first(row), cells_.begin() + first(row + rows));
    for (Index& place : places) place -= row * nodes_;
    return places;
  }

 private:
  Index nodes_;
  Indices cells_;
  Indices firsts_;
};

/// A row's gaps x given those of the next rows, y: with z white noise, x = rootᵀ (offset - gain y + z).
struct Eliminated {
  Matrix root;
  Vector offset;
  Matrix gain;
};

/// Integrates the first `count` gaps out.
Eliminated eliminate(Front& front, Index count) {
  const Index rest = front.precision.rows() - count;
  Eliminated first{{}, {}, Matrix(count, rest)};
  if (count == 0) return first;
  auto root = inverse_root(front.precision.topLeftCorner(count, count));
  if (!root) throw std::runtime_error("the model of the series is not positive definite");
  first.root = *std::move(root);
  first.offset = first.root * front.information.head(count);
  Front next{front.precision.bottomRightCorner(rest, rest), front.information.tail(rest)};
  if (rest > 0) {  // BLAS refuses empty matrices.
    first.gain.noalias() = first.root * front.precision.topRightCorner(count, rest);
    next.precision.noalias() -= first.gain.transpose() * first.gain;
    next.information -= first.gain.transpose() * first.offset;
  }
  front = std::move(next);
  return first;
}

/// Adds a term of the log density, over the front's rows and one more.
void add_term(Front& front, const Matrix& precision, const Indices& gaps, const Vector& pull_of_known) {
  const Index before = front.precision.rows();
  Front sum{gathered(precision, gaps, gaps), -pull_of_known(gaps)};
  sum.precision.topLeftCorner(before, before) += front.precision;
  sum.information.head(before) += front.information;
  front = std::move(sum);
}

Vector mean_given(const Eliminated& row, const Eigen::Ref<const Vector>& later) {
  return row.root.transpose().lazyProduct(Vector(row.offset - row.gain.lazyProduct(later)));
}

/// The covariance of a row's gaps and the next rows', from that of the latter.
Matrix joint_covariance(const Eliminated& row, const Eigen::Ref<const Matrix>& later) {
  const Index own = row.gain.rows();
  const Index rest = row.gain.cols();
  if (own == 0) return later;
  Matrix joint(own + rest, own + rest);
  joint.topLeftCorner(own, own).noalias() = row.root.transpose() * row.root;
  if (rest == 0) return joint;
  const Matrix gain = row.root.transpose() * row.gain;
  joint.bottomRightCorner(rest, rest) = later;
  auto cross = joint.topRightCorner(own, rest);
  cross.noalias() = -gain * later;
  joint.bottomLeftCorner(rest, own) = cross.transpose();
  const Matrix added = cross * gain.transpose();
  joint.topLeftCorner(own, own) -= (added + added.transpose()) / 2;
  return joint;
}

/// [-Aₚ ... -A₁, I], or those blocks backwards.
Matrix innovation_weights(const Autoregression& model, Direction direction) {
  const Index n = model.nodes();
  Matrix weights(n, model.coefficients.cols() + n);
  weights << -model.coefficients, Matrix::Identity(n, n);
  for (Index k = 0; direction == Direction::newest_first && 2 * k < model.order(); ++k)
    weights.middleCols(k * n, n).swap(weights.middleCols((model.order() - k) * n, n));
  return weights;
}

/// The rows before the oldest share one level, and each has an innovation of its own on top.
Matrix precision_before_start(const Autoregression& model) {
  const Index n = model.nodes();
  const Index p = model.order();
  const Matrix own = Gaussian(model.innovation_covariance).precision();
  const Matrix of_sum = Gaussian(model.innovation_covariance + p * model.start_covariance).precision();
  Matrix precision = Matrix((of_sum - own) / p).replicate(p, p);
  for (Index k = 0; k < p; ++k) precision.block(k * n, k * n, n, n) += own;
  return precision;
}

}  // namespace

Matrix padded(const Matrix& rows, Index count) {
  Matrix result = Matrix::Constant(count + rows.rows(), rows.cols(), gap_value);
  result.bottomRows(rows.rows()) = rows;
  return result;
}

Smoother::Smoother(const Autoregression& model, Direction direction)
    : nodes_(model.nodes()),
      order_(model.order()),
      direction_(direction),
      start_precision_(precision_before_start(model)) {
  const Matrix weights = innovation_weights(model, direction);
  run_precision_ = weights.transpose() * Matrix(Gaussian(model.innovation_covariance).precision() * weights);
}

Front Smoother::start() const {
  const Index size = order_ * nodes_;
  return {direction_ == Direction::oldest_first ? start_precision_ : Matrix::Zero(size, size),
          Vector::Zero(size)};
}

Matrix Smoother::residuals(const Matrix& rows) const {
  Matrix pulls = Matrix::Zero(rows.rows(), nodes_);
  Array precisions = Array::Zero(nodes_);
  const Index runs = rows.rows() - order_;
  for (Index first = 0; first < runs; first += runs_at_once) {
    const Matrix of_runs = pulls_of(rows, first);
    for (Index k = 0; k <= order_; ++k)
      pulls.middleRows(first + k, of_runs.rows()) += of_runs.middleCols(k * nodes_, nodes_);
  }
  for (Index k = 0; k <= order_; ++k)
    precisions += run_precision_.diagonal().segment(k * nodes_, nodes_).array();
  return pulls.array().rowwise() / precisions.sqrt().transpose();
}

Matrix Smoother::pulls_of(const Matrix& rows, Index first) const {
  const Index count = std::min(runs_at_once, rows.rows() - order_ - first);
  return Matrix(runs_of(rows, order_ + 1).middleRows(first, count)) * run_precision_;
}

Smoothed Smoother::smooth(const Matrix& rows, Front front, const Wanted& wanted, Monitor& monitor) const {
  const Gaps gaps(rows);
  const Index runs = rows.rows() - order_;
  Smoothed result{rows.array().isNaN().select(0, rows), {}, {}, {}};

  std::vector<Eliminated> eliminated(runs);
  Matrix pulls;
  for (Index t = 0; t < runs; ++t) {
    if (t % runs_at_once == 0) {
      monitor.step(0.5 * t / runs);
      pulls = pulls_of(result.means, t);
    }
    if (t == wanted.front_at) result.front = front;
    add_term(front, run_precision_, gaps.places(t, order_ + 1), pulls.row(t % runs_at_once));
    eliminated[t] = eliminate(front, gaps.count(t, 1));
  }
  if (direction_ == Direction::newest_first) front.precision += start_precision_;

  Vector means(gaps.count());
  Vector variances = Vector::Zero(gaps.count());
  const Index last = gaps.count(runs, order_);
  const Eliminated end = eliminate(front, last);
  means.tail(last) = mean_given(end, Vector());
  Matrix covariance = joint_covariance(end, Matrix());
  variances.tail(last) = covariance.diagonal();
  if (wanted.run_weights != nullptr)
    result.run_covariance.setZero(run_precision_.rows(), run_precision_.cols());
  for (Index t = runs - 1; t >= 0; --t) {
    if (t % runs_at_once == 0) monitor.step(1 - 0.5 * t / runs);
    const Eliminated row = std::move(eliminated[t]);
    const Index own = row.gain.rows();
    const Index later = row.gain.cols();
    means.segment(gaps.first(t), own) = mean_given(row, means.segment(gaps.first(t + 1), later));
    if (!wanted.variances && wanted.run_weights == nullptr) continue;
    covariance = joint_covariance(row, covariance.topLeftCorner(later, later));
    variances.segment(gaps.first(t), own) = covariance.diagonal().head(own);
    if (wanted.run_weights != nullptr)
      add_scattered(result.run_covariance, gaps.places(t, order_ + 1), (*wanted.run_weights)[t], covariance);
  }
  as_array(values_of(result.means))(gaps.cells()) = means;
  if (wanted.variances) {
    result.variances.setZero(rows.rows(), rows.cols());
    as_array(values_of(result.variances))(gaps.cells()) = variances.cwiseMax(0);
  }
  return result;
}

}  // namespace figlearn::series
