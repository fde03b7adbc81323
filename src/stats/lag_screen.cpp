#include "stats/lag_screen.hpp"

#include <algorithm>

#include "base/gaps.hpp"
#include "base/statistics.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "linalg/single.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "stats/forward_selection.hpp"

namespace figlearn {
namespace {

constexpr Index rows_per_lag = 10;
constexpr Index most_lagged_columns = 1200;  // nodes times lags. Budget.
constexpr Index most_causes = 6;             // of one node, among its own lags or all nodes'. Budget.

/// Of the columns (x(t), x(t - 1), ..., x(t - reach)), a block of nodes for each lag.
class LaggedCorrelations {
 public:
  /// `columns` has a row for each node.
  LaggedCorrelations(const SingleMatrix& columns, Index reach, Monitor& monitor) {
    for (Index lag = 0; lag <= reach; ++lag) {
      monitor.step(static_cast<double>(lag) / (reach + 1));
      const Index count = columns.cols() - lag;
      at_lag_.emplace_back(columns.leftCols(count) * columns.rightCols(count).transpose());
      at_lag_.back() /= static_cast<float>(columns.cols());
    }
    at_lag_[0].diagonal().setConstant(own_variance);
  }

  /// A row of the matrix, in which the present holds only the target.
  Array row(Index place, Index target) const {
    const Index n = at_lag_[0].rows();
    const auto [lag, node] = std::div(place, n);
    Array values(n * std::ssize(at_lag_));
    for (Index other = 0; other < std::ssize(at_lag_); ++other) {
      if (other <= lag) {
        values.segment(other * n, n) = at_lag_[lag - other].row(node).cast<double>();
      } else {
        values.segment(other * n, n) = at_lag_[other - lag].col(node).cast<double>();
      }
    }
    values.head(n) *= Vector::Unit(n, target).array();
    return values;
  }

  /// A little over 1, or single precision could leave copies of a column with a negative variance.
  static constexpr float own_variance = 1.001;

 private:
  std::vector<SingleMatrix> at_lag_;
};

}  // namespace

Index lag_reach(Index rows, Index nodes, std::optional<Index> wanted) {
  if (wanted) return std::min(*wanted, rows / 2);
  return std::min(rows / rows_per_lag, std::clamp<Index>(most_lagged_columns / nodes, 1, longest_lag));
}

double chance_level(double scores) {
  return -normal_quantile(0.01 / 2 / scores);
}

Matrix own_innovations(const Matrix& standard) {
  const Indices empty = indices_where(standard.array().isNaN().rowwise().all());
  Index runs = 1;
  for (std::size_t k = 0; k < empty.size(); ++k) runs += k == 0 || empty[k - 1] + 1 < empty[k] ? 1 : 0;
  const Index order =
      std::clamp<Index>((standard.rows() - std::ssize(empty)) / runs / rows_per_lag, 1, most_causes);
  const Index count = standard.rows() - order;
  // Empty rows part two groups, and the one's past is not the other's.
  Array has_past = Array::Ones(standard.rows() + order);
  for (const Index t : empty) has_past.segment(t, order + 1) = 0;
  const auto is_used = has_past.segment(order, count);
  const Matrix columns = carried_forward(standard, 1).transpose();
  Matrix innovations = Matrix::Constant(standard.rows(), standard.cols(), gap_value);
  Matrix past(order, count);
  for (Index j = 0; j < standard.cols(); ++j) {
    for (Index k = 0; k < order; ++k)
      past.row(k) = columns.row(j).segment(k, count).array() * is_used.transpose();
    const Vector now = columns.row(j).tail(count);
    const Vector weights = regularised_precision(past * past.transpose(), 1e4 * count) * (past * now);
    // A value that was carried over a gap trails its neighbours, which is no lag.
    const Array ends = standard.col(j).tail(count) + standard.col(j).segment(order - 1, count);
    innovations.col(j).tail(count) =
        (ends.isNaN() || is_used == 0).select(gap_value, now - past.transpose() * weights);
  }
  return innovations;
}

LagScreen screen_lags(const Matrix& white, Index reach, Monitor& monitor) {
  const Index n = white.cols();
  const double rows = white.rows();
  LagScreen screen{Matrix::Zero(n, n), Matrix::Zero(n, n), Matrix::Zero(n, n)};
  if (reach == 0) return screen;
  const SingleMatrix columns =
      standard_columns(zero_filled(clipped(standard_columns(white)))).transpose().cast<float>();
  const LaggedCorrelations correlations(columns, reach, monitor);
  const double entry_level = squared(chance_level(n * reach));
  in_parallel(n, [&](Index j) {
    const Array partials =
        select_predictors([&](Index place) { return correlations.row(place, j); },
                          Array::Constant(n * (reach + 1), LaggedCorrelations::own_variance), j, rows,
                          entry_level, most_causes)
            .partials;
    for (Index i = 0; i < n; ++i) {
      double best = 0;
      for (Index lag = 1; lag <= reach && i != j; ++lag) {
        const double effect = partials[lag * n + i];
        // The prior chance of a lag falls with its square, so a long reach costs the short lags little.
        const double penalty = 2 * std::log(lag * (lag + 1) / 2.0);
        double evidence = rows * squared(effect);
        if (evidence - penalty <= best) continue;
        if (evidence > entry_level / 2) {
          // Rare events and bursts meet by chance more often than a Gaussian's errors allow.
          const Index count = columns.cols() - lag;
          const float meetings =
              columns.row(i).head(count).cwiseProduct(columns.row(j).tail(count)).squaredNorm();
          evidence /= std::max(1.0, meetings / (rows + 2 * evidence));
        }
        if (evidence - penalty <= best) continue;
        best = evidence - penalty;
        screen.lag(i, j) = lag;
        screen.effect(i, j) = effect;
        screen.score(i, j) = std::copysign(std::sqrt(best), effect);
      }
    }
  });
  return screen;
}

}  // namespace figlearn
