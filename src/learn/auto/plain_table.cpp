#include "learn/auto/plain_table.hpp"

#include "base/gaps.hpp"
#include "learn/auto/details.hpp"
#include "linalg/parallel.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/lag_screen.hpp"

namespace figlearn::automatic {
namespace {

bool look_plain(const Matrix& standard) {
  return !are_autocorrelated(standard) && look_normal(standard, Array::Zero(standard.cols()));
}

/// Whether the greatest of these values is one that standard normal ones would reach. A false alarm costs
/// only time, and there are two such tests.
bool stays_in_bounds(const SingleMatrix& scores, double tests) {
  return scores.cwiseAbs().maxCoeff() < chance_level(2 * tests);
}

/// What the model leaves of each cell must be small, and must not follow any node's earlier rows.
bool leaves_white_noise(const Matrix& table, SingleMatrix precision, Index lags) {
  const Array deviations = column_deviations(table);
  const Eigen::VectorXf units = (deviations / std::sqrt(deviations.square().mean())).cast<float>();
  const Eigen::VectorXf scales = precision.diagonal().array().rsqrt();
  in_parallel(units.size(),
              [&](Index i) { precision.row(i).array() *= units[i] * scales.array().transpose(); });
  const auto rows = by_rows<SingleMatrix>(standard_columns(table).cast<float>());
  const SingleMatrix residuals = rows * precision;
  if (!stays_in_bounds(residuals, residuals.size())) return false;
  for (Index lag = 1; lag <= lags; ++lag) {
    const Index count = rows.rows() - lag;
    const float scale = 1 / std::sqrt(static_cast<float>(count));
    precision.noalias() = scale * rows.topRows(count).transpose() * residuals.bottomRows(count);
    if (!stays_in_bounds(precision, lags * precision.size())) return false;
  }
  return true;
}

}  // namespace

std::optional<Estimate> learn_from_plain_table(const Matrix& rows, const Moments& moments, Index reach,
                                               plus::GraphSearch& search, Monitor& monitor) {
  if (!search.has_shortcut() || is_gap(rows.sum())) return {};
  // A sum that hardly varies would swamp the residuals, and may call for a warning.
  if (2 * moments.covariance.sum() < moments.covariance.trace()) return {};
  if (!look_plain(standard_columns(rows))) return {};
  Portion settling(monitor, 0, 0.9);
  plus::SettledGraph* graph = search.shortcut(settling);
  if (graph == nullptr) return {};
  monitor.step(0.9);
  if (!leaves_white_noise(rows, std::move(graph->precision), reach)) return {};
  Estimate estimate = plus::estimate_of(*graph, VaryingNodes(moments.covariance.diagonal()));
  estimate.details =
      describe_edges(estimate.adjacency, correlation_of(moments.covariance), moments.count - 1);
  return estimate;
}

}  // namespace figlearn::automatic
