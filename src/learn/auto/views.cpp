#include "learn/auto/views.hpp"

#include <algorithm>

#include "base/gaps.hpp"
#include "graph/pairs.hpp"
#include "learn/auto/pair_statistics.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "stats/student.hpp"

namespace figlearn::automatic {
namespace {

// All tuned.
constexpr std::array<Index, 2> spans{6, 1};  // of the changes that are tried beside the rows themselves
constexpr Index rows_per_span = 10;          // A longer span leaves too few changes.
constexpr double slow_persistence = 0.3;     // With less over a span, the changes are the rows themselves.
constexpr double outlier_level = 6;          // in deviations. A Gaussian passes it once in 500 million cells.
constexpr double outlier_score_level = 4.5;  // Normal scores shorten the distance, and the cell goes unnamed.
constexpr double view_sharpness = 10;     // The log odds between two views, for each unit of `unexplained`.
constexpr Index most_spread_rows = 1000;  // that `unexplained` looks at. Budget.

/// By quantiles, which a few extreme rows cannot sway.
double unexplained_share(const StudentFit& student) {
  const Index stride = 1 + (student.rows.rows() - 1) / most_spread_rows;
  const Matrix rows = student.rows(Eigen::seq(0, Eigen::indexing::last, stride), Eigen::indexing::all);
  const Matrix precision = regularised_precision(student.covariance, student.rows.rows());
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

/// Σxy over its standard error. That is √Σx²y² where the two are large together, but rare events that happen
/// not to meet would make it too small.
Array correlation_scores(const Matrix& rows, const Matrix& shared, bool is_autocorrelated) {
  const Matrix known = zero_filled(rows);
  const Matrix squares = known.cwiseAbs2();
  const Array means = squares.colwise().sum().transpose().array() / shared.diagonal().array().max(1);
  Array variances = pairs_of(gram(squares).array().max(shared.array() * outer_products(means))).max(1e-300);
  if (is_autocorrelated) variances *= pairs_of(variance_inflation(rows));
  return pairs_of(gram(known)) / variances.sqrt();
}

/// A statistic rests on what is left of two nodes given the others, so that is whose autocorrelation counts.
Array independent_pair_rows(const Matrix& shared, const StudentFit& student, bool is_autocorrelated) {
  Array counts = pairs_of(shared) - 1;
  if (is_autocorrelated) {
    const auto [values, vectors] = decompose(regularised(student.covariance, student.rows.rows()));
    counts /= pairs_of(variance_inflation(student.rows * compose(vectors, values.max(1e-300).rsqrt())));
  }
  return counts.max(0);
}

Summary summarise(const Matrix& standard, Index span, double persistence, bool is_autocorrelated,
                  bool is_compared, Monitor& monitor) {
  const Matrix rows = span == 0 ? standard : quasi_differences(standard, span, persistence);
  const StudentFit student = fit_student(rows, monitor);
  Summary summary;
  summary.span = span;
  summary.covariance = student.covariance;
  summary.degrees_of_freedom = student.degrees_of_freedom;
  const Matrix shared = shared_rows(rows);
  summary.pair_rows = independent_pair_rows(shared, student, is_autocorrelated);
  summary.rows = std::max(known_quantile(summary.pair_rows, 0.5), 2.0);
  monitor.step(0.4);
  summary.deflation = deflate(correlation_of(student.covariance), summary.rows);
  monitor.step(0.7);
  summary.root =
      PowerStatistics(summary.deflation.correlation, summary.rows).at(-0.5) * summary.pair_rows.sqrt();
  summary.marginal =
      correlation_scores(rows.array().isNaN().select(gap_value, student.rows), shared, is_autocorrelated);
  if (is_compared && span == 0) summary.unexplained = unexplained_share(student);
  return summary;
}

/// The mean size of the strongest statistics, about one for each node, discounted where the bulk is wide.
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
  const auto known_shares = [](const Matrix& rows) -> Array { return known_marks(rows).colwise().mean(); };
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
View view_of(const Matrix& standard, bool is_autocorrelated, bool is_compared, Monitor& monitor) {
  View view;
  const auto add_time_scale = [&](Index span, double persistence) {
    Stage stage(monitor, view.time_scales.size(), is_autocorrelated ? 1 + spans.size() : 1);
    view.time_scales.push_back(summarise(standard, span, persistence, is_autocorrelated, is_compared, stage));
  };
  add_time_scale(0, 0);
  for (const Index span : spans) {
    if (!is_autocorrelated || !has_changes_over(standard, span)) continue;
    const double persistence = ar_coefficient(standard, span);
    if (span > 1 && persistence < slow_persistence) continue;
    add_time_scale(span, persistence);
    if (clarity_of(view.time_scales.back()) > clarity_of(view.best()))
      view.clearest = view.time_scales.size() - 1;
  }
  return view;
}

}  // namespace

Examination examine(const Matrix& rows, Monitor& monitor) {
  Examination result;
  Matrix standard = standard_columns(rows);
  result.is_autocorrelated = are_autocorrelated(standard_columns(clipped(standard)));
  result.outliers = mask_outliers(standard, result.is_autocorrelated, outlier_level, monitor);
  const Array units = column_deviations(rows);
  for (Outlier& cell : result.outliers) cell.error *= units[cell.node];
  result.deviations = units * column_deviations(standard);
  if (!result.outliers.empty()) standard = standard_columns(standard);

  const bool is_normal = look_normal(standard, autocorrelations(standard, 1));
  Matrix scores;
  if (!is_normal) {
    scores = normal_scores(standard);
    result.is_autocorrelated = result.is_autocorrelated || are_autocorrelated(scores);
    if (result.is_autocorrelated) mask_outliers(scores, true, outlier_score_level, monitor);
  }
  Portion viewing(monitor, 0.2, 0.9);
  Stage of_values(viewing, 0, is_normal ? 1 : 2);
  Stage of_scores(viewing, 1, 2);
  result.views.push_back(view_of(standard, result.is_autocorrelated, !is_normal, of_values));
  if (!is_normal) {
    result.views.push_back(view_of(scores, result.is_autocorrelated, true, of_scores));
    View& plain = result.views.front();
    View& ranked = result.views.back();
    ranked.weight =
        logistic(view_sharpness * (plain.time_scales[0].unexplained - ranked.time_scales[0].unexplained));
    if (is_swamped(standard)) ranked.weight = 1;
    plain.weight = 1 - ranked.weight;
  }

  const Matrix& main = &result.main_view() == result.views.data() ? standard : scores;
  result.independent_rows = rows.rows();
  if (result.is_autocorrelated) {
    result.scores_without_drift = scores_without_drift(standard);
    result.autocorrelation = autocorrelations(main, 1).mean();
    result.independent_rows /= known_quantile(pairs_of(variance_inflation(main)), 0.5);
  }
  result.curvature =
      is_normal ? Matrix::Zero(rows.cols(), rows.cols()) : curvature_statistics(zero_filled(scores));
  monitor.step(0.9);
  result.lags = granger_tests(clipped(main), std::max(result.autocorrelation, 0.0));
  return result;
}

}  // namespace figlearn::automatic
