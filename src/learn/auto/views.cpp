#include "learn/auto/views.hpp"

#include <algorithm>

#include "base/gaps.hpp"
#include "graph/pairs.hpp"
#include "learn/auto/columns.hpp"
#include "learn/auto/memory.hpp"
#include "learn/auto/readings.hpp"
#include "learn/auto/scatter.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn::automatic {
namespace {

// All tuned.
constexpr std::array<Index, 2> spans{6, 1};  // of the changes that are tried beside the rows themselves
constexpr Index rows_per_span = 10;          // A longer span leaves too few changes.
constexpr double slow_carry = 0.3;           // With less over a span, the changes are the rows themselves.
constexpr double wild_level = 6;             // in deviations. A Gaussian passes it once in 500 million cells.
constexpr double wild_score_level = 4.5;     // Normal scores shorten the distance, and the cell goes unnamed.
constexpr double view_sharpness = 10;     // The log odds between two views, for each unit of `unexplained`.
constexpr Index most_spread_rows = 1000;  // that `unexplained` looks at. Budget.

/// By quantiles, which a few extreme rows cannot sway.
double unexplained_share(const RobustScatter& scatter) {
  const Index stride = 1 + (scatter.rows.rows() - 1) / most_spread_rows;
  const Matrix rows = scatter.rows(Eigen::seq(0, Eigen::indexing::last, stride), Eigen::indexing::all);
  const Matrix precision = steadied_precision(scatter.covariance, scatter.rows.rows());
  const Matrix residuals = rows * precision;
  const auto spread = [](const Array& x) {
    return known_quantile(x, 0.875) - known_quantile(x, 0.125) + 0.01 * std::sqrt(variance_of(x)) + 1e-100;
  };
  double sum = 0;
  for (Index j = 0; j < rows.cols(); ++j)
    sum += std::log(spread(residuals.col(j) / precision(j, j)) / spread(rows.col(j)));
  return sum / rows.cols();
}

/// Whether a few values hold so much of many columns' variance that their covariance says nothing of the
/// rest.
bool is_swamped(const Matrix& standard) {
  constexpr double least_body = 0.15;  // the range of the middle 75%: 2.3 if normal. Tuned.
  Array bodies(standard.cols());
  for (Index j = 0; j < bodies.size(); ++j)
    bodies[j] = known_quantile(standard.col(j), 0.875) - known_quantile(standard.col(j), 0.125);
  return known_quantile(bodies, 0.25) < least_body;
}

/// Σxy over its standard error. That is √Σx²y² where the two are loud together, but rare events that happen
/// not to meet would make it too small.
Array correlation_scores(const Matrix& rows, const Matrix& shared, bool has_memory) {
  const Matrix known = zero_filled(rows);
  const Matrix squares = known.cwiseAbs2();
  const Array means = squares.colwise().sum().transpose().array() / shared.diagonal().array().max(1);
  Array variances = pairs_of(gram(squares).array().max(shared.array() * outer_products(means))).max(1e-300);
  if (has_memory) variances *= pairs_of(variance_inflation(rows));
  return pairs_of(gram(known)) / variances.sqrt();
}

/// A reading rests on what is left of two nodes given the others, so that is whose memory counts.
Array independent_pair_rows(const Matrix& shared, const RobustScatter& scatter, bool has_memory) {
  Array counts = pairs_of(shared) - 1;
  if (has_memory) {
    const auto [values, vectors] = decompose(steadied(scatter.covariance, scatter.rows.rows()));
    counts /= pairs_of(variance_inflation(scatter.rows * compose(vectors, values.max(1e-300).rsqrt())));
  }
  return counts.max(0);
}

Summary summarise(const Matrix& standard, Index span, double carry, bool has_memory, bool is_compared,
                  Monitor& monitor) {
  const Matrix rows = span == 0 ? standard : quasi_differences(standard, span, carry);
  const RobustScatter scatter = robust_scatter(rows, monitor);
  Summary summary;
  summary.span = span;
  summary.covariance = scatter.covariance;
  summary.degrees_of_freedom = scatter.degrees_of_freedom;
  const Matrix shared = shared_rows(rows);
  summary.pair_rows = independent_pair_rows(shared, scatter, has_memory);
  summary.rows = std::max(known_quantile(summary.pair_rows, 0.5), 2.0);
  monitor.step(0.4);
  summary.deflation = deflate(correlation_of(scatter.covariance), summary.rows);
  monitor.step(0.7);
  summary.root =
      PowerReadings(summary.deflation.correlation, summary.rows).at(-0.5) * summary.pair_rows.sqrt();
  summary.marginal =
      correlation_scores(rows.array().isNaN().select(gap_value, scatter.rows), shared, has_memory);
  if (is_compared && span == 0) summary.unexplained = unexplained_share(scatter);
  return summary;
}

/// The mean size of the strongest readings, about one for each node, discounted where the bulk is wide.
double clarity_of(const Summary& summary) {
  Array sizes = summary.root.abs();
  std::sort(sizes.begin(), sizes.end(), std::greater<>());
  const Index strongest = std::clamp<Index>(sizes.size() / 4, 1, summary.covariance.rows());
  return sizes.head(strongest).mean() / std::sqrt(std::max(1.0, sizes[sizes.size() / 2] / normal_median));
}

/// Whether there are enough of them, also in a column that is read only every few rows.
bool has_changes_over(const Matrix& standard, Index span) {
  constexpr double least_share = 0.2;  // of those that gaps at random would leave. A round number.
  if (standard.rows() < rows_per_span * span) return false;
  if (!standard.hasNaN()) return true;
  const auto known_shares = [](const Matrix& rows) -> Array {
    return (!rows.array().isNaN()).cast<double>().colwise().mean();
  };
  const Array expected = known_shares(standard).square();
  return (known_shares(quasi_differences(standard, span, 1)) >= least_share * expected ||
          expected * standard.rows() < rows_per_span)
      .all();
}

/// Series that drift look alike whether or not they are linked. Their changes, less the drift, do not.
std::vector<Array> scores_without_drift(const Matrix& standard) {
  constexpr double least_trend = 0.15;  // as a share of the variance. Random walks have 0.4. A round number.
  std::vector<Array> scores;
  if (column_deviations(without_trend(standard)).square().mean() > 1 - least_trend) return scores;
  for (const Index span : spans) {
    if (!has_changes_over(standard, span)) continue;
    const Matrix changes = without_trend(normal_scores(quasi_differences(standard, span, 1)));
    scores.push_back(correlation_scores(changes, shared_rows(changes), true));
  }
  return scores;
}

/// Changes from row to row give the most independent rows, but a link that needs time shows only in slower
/// ones. So the data choose.
View view_of(const Matrix& standard, bool has_memory, bool is_compared, Monitor& monitor) {
  View view;
  const auto add_time_scale = [&](Index span, double carry) {
    Stage stage(monitor, view.time_scales.size(), has_memory ? 1 + spans.size() : 1);
    view.time_scales.push_back(summarise(standard, span, carry, has_memory, is_compared, stage));
  };
  add_time_scale(0, 0);
  for (const Index span : spans) {
    if (!has_memory || !has_changes_over(standard, span)) continue;
    const double carry = carry_over(standard, span);
    if (span > 1 && carry < slow_carry) continue;
    add_time_scale(span, carry);
    if (clarity_of(view.time_scales.back()) > clarity_of(view.best()))
      view.clearest = view.time_scales.size() - 1;
  }
  return view;
}

}  // namespace

Examination examine(const Matrix& rows, Monitor& monitor) {
  Examination result;
  Matrix standard = standard_columns(rows);
  result.has_memory = has_memory(standard_columns(clipped(standard)));
  result.wild_cells = set_wild_cells_aside(standard, result.has_memory, wild_level, monitor);
  const Array units = column_deviations(rows);
  for (WildCell& cell : result.wild_cells) cell.error *= units[cell.node];
  result.deviations = units * column_deviations(standard);
  if (!result.wild_cells.empty()) standard = standard_columns(standard);

  const bool is_normal = look_normal(standard, autocorrelations(standard, 1));
  Matrix scores;
  if (!is_normal) {
    scores = normal_scores(standard);
    result.has_memory = result.has_memory || has_memory(scores);
    if (result.has_memory) set_wild_cells_aside(scores, true, wild_score_level, monitor);
  }
  Portion viewing(monitor, 0.2, 0.9);
  Stage of_values(viewing, 0, is_normal ? 1 : 2);
  Stage of_scores(viewing, 1, 2);
  result.views.push_back(view_of(standard, result.has_memory, !is_normal, of_values));
  if (!is_normal) {
    result.views.push_back(view_of(scores, result.has_memory, true, of_scores));
    View& plain = result.views.front();
    View& ranked = result.views.back();
    ranked.weight =
        logistic(view_sharpness * (plain.time_scales[0].unexplained - ranked.time_scales[0].unexplained));
    if (is_swamped(standard)) ranked.weight = 1;
    plain.weight = 1 - ranked.weight;
  }

  const Matrix& main = &result.main_view() == result.views.data() ? standard : scores;
  result.independent_rows = rows.rows();
  if (result.has_memory) {
    result.scores_without_drift = scores_without_drift(standard);
    result.autocorrelation = autocorrelations(main, 1).mean();
    result.independent_rows /= known_quantile(pairs_of(variance_inflation(main)), 0.5);
  }
  result.curvature =
      is_normal ? Matrix::Zero(rows.cols(), rows.cols()) : curvature_readings(zero_filled(scores));
  monitor.step(0.9);
  result.lags = read_lags(clipped(main), std::max(result.autocorrelation, 0.0));
  return result;
}

}  // namespace figlearn::automatic
