#include "model/series/smoother.hpp"

#include <stdexcept>

#include "base/gaps.hpp"
#include "linalg/gaussian.hpp"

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

/// A row's gaps given those of the next rows, y: their mean is offset - gain y.
struct Eliminated {
  Vector offset;
  Matrix gain;
  Matrix covariance;
};

/// Integrates the first `count` gaps out.
Eliminated eliminate(Front& front, Index count) {
  const Index rest = front.precision.rows() - count;
  Eliminated first{{}, Matrix(count, rest), {}};
  if (count == 0) return first;
  const auto factor = Cholesky::of(front.precision.topLeftCorner(count, count));
  if (!factor) throw std::runtime_error("the model of the series is not positive definite");
  first.covariance = factor->inverse();
  first.offset = first.covariance * front.information.head(count);
  if (rest == 0) {  // BLAS refuses empty matrices.
    front = {};
    return first;
  }
  const auto coupling = front.precision.topRightCorner(count, rest);
  first.gain.noalias() = first.covariance * coupling;
  Front next{front.precision.bottomRightCorner(rest, rest),
             front.information.tail(rest) - coupling.transpose() * first.offset};
  next.precision.noalias() -= coupling.transpose() * first.gain;
  front = std::move(next);
  return first;
}

/// Adds a term of the log density, over the front's rows and perhaps one more.
void add_term(Front& front, const Matrix& precision, const Indices& gaps, const Vector& pull_of_known) {
  const Index before = front.precision.rows();
  Front sum{precision(gaps, gaps), -pull_of_known(gaps)};
  sum.precision.topLeftCorner(before, before) += front.precision;
  sum.information.head(before) += front.information;
  front = std::move(sum);
}

/// The covariance of a row's gaps and the next rows', from that of the latter.
Matrix joint_covariance(const Eliminated& row, const Eigen::Ref<const Matrix>& later) {
  const Index own = row.gain.rows();
  const Index rest = row.gain.cols();
  if (rest == 0) return row.covariance;
  Matrix joint(own + rest, own + rest);
  joint.bottomRightCorner(rest, rest) = later;
  if (own == 0) return joint;
  const Matrix cross = -row.gain * later;
  joint.topRightCorner(own, rest) = cross;
  joint.bottomLeftCorner(rest, own) = cross.transpose();
  const Matrix added = cross * row.gain.transpose();
  joint.topLeftCorner(own, own) = row.covariance - (added + added.transpose()) / 2;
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
    if (!wanted.variances && wanted.run_weights == nullptr) eliminated[t].covariance = {};
  }
  if (direction_ == Direction::newest_first) front.precision += start_precision_;

  Vector means(gaps.count());
  Vector variances = Vector::Zero(gaps.count());
  const Index last = gaps.count(runs, order_);
  Eliminated end = eliminate(front, last);
  means.tail(last) = end.offset;
  variances.tail(last) = end.covariance.diagonal();
  Matrix covariance = std::move(end.covariance);
  if (wanted.run_weights != nullptr)
    result.run_covariance.setZero(run_precision_.rows(), run_precision_.cols());
  for (Index t = runs - 1; t >= 0; --t) {
    if (t % runs_at_once == 0) monitor.step(1 - 0.5 * t / runs);
    const Eliminated row = std::move(eliminated[t]);
    const Index own = row.gain.rows();
    const Index later = row.gain.cols();
    means.segment(gaps.first(t), own) =
        row.offset - row.gain.lazyProduct(means.segment(gaps.first(t + 1), later));
    if (!wanted.variances && wanted.run_weights == nullptr) continue;
    covariance = joint_covariance(row, covariance.topLeftCorner(later, later));
    variances.segment(gaps.first(t), own) = covariance.diagonal().head(own);
    if (wanted.run_weights == nullptr) continue;
    const Indices places = gaps.places(t, order_ + 1);
    result.run_covariance(places, places) += (*wanted.run_weights)[t] * covariance;
  }
  as_array(values_of(result.means))(gaps.cells()) = means;
  if (wanted.variances) {
    result.variances.setZero(rows.rows(), rows.cols());
    as_array(values_of(result.variances))(gaps.cells()) = variances.cwiseMax(0);
  }
  return result;
}

}  // namespace figlearn::series
