#include "learn/auto/plain_table.hpp"

#include "base/statistics.hpp"
#include "learn/auto/columns.hpp"
#include "learn/auto/details.hpp"
#include "learn/auto/lags.hpp"
#include "learn/auto/memory.hpp"
#include "learn/plus/learner.hpp"

namespace figlearn::automatic {
namespace {

// A false alarm costs only time.
constexpr double alarm_rate = 0.005;

/// Whether the greatest of these values is one that standard normal ones would reach.
bool stays_in_bounds(const SingleMatrix& scores, double tests) {
  return scores.cwiseAbs().maxCoeff() < -normal_quantile(alarm_rate / 2 / tests);
}

/// What the model leaves of each cell must be small, and must not follow any node's earlier rows.
bool leaves_white_noise(const Matrix& standard, const Array& deviations, SingleMatrix precision) {
  const Eigen::VectorXf units = (deviations / std::sqrt(deviations.square().mean())).cast<float>();
  const Eigen::VectorXf scales = precision.diagonal().array().rsqrt();
  precision = units.asDiagonal() * precision * scales.asDiagonal();
  const SingleMatrix rows = standard.cast<float>();
  const SingleMatrix residuals = rows * precision;
  if (!stays_in_bounds(residuals, residuals.size())) return false;
  const Index lags = lags_to_read(rows.rows(), rows.cols());
  for (Index lag = 1; lag <= lags; ++lag) {
    const Index count = rows.rows() - lag;
    const float scale = 1 / std::sqrt(static_cast<float>(count));
    precision.noalias() = scale * rows.topRows(count).transpose() * residuals.bottomRows(count);
    if (!stays_in_bounds(precision, lags * precision.size())) return false;
  }
  return true;
}

}  // namespace

std::optional<Estimate> learn_from_plain_table(const Matrix& rows, const Moments& moments, Monitor& monitor) {
  if (rows.cols() < plus::fewest_sparse_nodes || rows.hasNaN()) return std::nullopt;
  // A sum that hardly varies would swamp the residuals, and may call for a warning.
  if (2 * moments.covariance.sum() < moments.covariance.trace()) return std::nullopt;
  const Matrix standard = standard_columns(rows);
  if (has_memory(standard) || !look_normal(standard, Array::Zero(rows.cols()))) return std::nullopt;
  auto graph = plus::settle_graph(moments.covariance, moments.count - 1, monitor);
  if (!graph || !leaves_white_noise(standard, column_deviations(rows), std::move(graph->precision)))
    return std::nullopt;
  Estimate estimate = plus::estimate_of(*graph, VaryingNodes(moments.covariance.diagonal()));
  estimate.details =
      describe_edges(estimate.adjacency, correlation_of(moments.covariance), moments.count - 1);
  return estimate;
}

}  // namespace figlearn::automatic
