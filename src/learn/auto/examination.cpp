#include "learn/auto/examination.hpp"

#include <algorithm>

#include "graph/pairs.hpp"
#include "learn/auto/diagnosis.hpp"
#include "learn/auto/pair_statistics.hpp"
#include "linalg/functions.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "stats/series/cycles.hpp"
#include "stats/student.hpp"

namespace figlearn::automatic {
namespace {

// All tuned.
constexpr std::array<Index, 2> spans{6, 1};  // of the changes that are read beside the rows themselves
constexpr double view_sharpness = 10;  // The log odds of scores over values, for each unit of `unexplained`.

/// The range of the middle three quarters, which a few extreme rows cannot sway.
double body_of(const Array& x) {
  return known_quantile(x, 0.875) - known_quantile(x, 0.125) + 0.01 * std::sqrt(variance_of(x)) + 1e-100;
}

/// The columns' values, or their normal scores.
struct View {
  Array root;
  /// The mean log share of a node's spread that the other nodes leave unexplained.
  double unexplained = 0;

  View(const Matrix& standard, bool weighs_rows, Monitor& monitor) {
    const StudentFit fit = fit_student(zero_filled(standard), monitor, weighs_rows);
    root = PowerStatistics(correlation_of(fit.covariance), standard.rows()).at(-0.5);
    const Matrix rows =
        fit.rows(Eigen::seq(0, Eigen::indexing::last, 1 + standard.rows() / 1000), Eigen::indexing::all);
    const Matrix precision = regularised_precision(fit.covariance, standard.rows());
    const Matrix residuals = rows * precision;
    for (Index j = 0; j < rows.cols(); ++j)
      unexplained +=
          std::log(body_of(residuals.col(j) / precision(j, j)) / body_of(rows.col(j))) / rows.cols();
  }
};

/// Whether a few values hold so much of many columns' variance that their covariance says nothing of the
/// rest. A normal column's body is 2.3.
bool is_swamped(const Matrix& standard) {
  Array bodies(standard.cols());
  for (Index j = 0; j < bodies.size(); ++j) bodies[j] = body_of(zero_filled(standard.col(j)));
  return known_quantile(bodies, 0.25) < 0.15;
}

/// Normal scores undo a distortion, but bend links that were straight. So they count as far as they let the
/// nodes predict one another better.
Matrix blended_with_scores(const Matrix& standard, Examination& result, Monitor& monitor) {
  const Matrix scores = normal_scores(standard);
  for (const auto column : standard.colwise())
    result.tied_share +=
        (column.array() == known_quantile(column, 0.5)).cast<double>().sum() / standard.size();
  View of_values(standard, result.weighs_rows(), monitor);
  View of_scores(scores, result.weighs_rows(), monitor);
  result.score_weight =
      is_swamped(standard) ? 1 : logistic(view_sharpness * (of_values.unexplained - of_scores.unexplained));
  result.value_root = std::move(of_values.root);
  result.score_root = std::move(of_scores.root);
  result.curvature = curvature_statistics(zero_filled(scores));
  result.is_series = result.is_series || are_autocorrelated(scores);
  return standard_columns(standard + result.score_weight * (scores - standard));
}

/// A trend or a cycle is a common cause that is known at every row, so it can be taken out in full.
Matrix without_course(const Matrix& standard, Examination& result) {
  const Index count = standard.rows();
  const Array times = Array::LinSpaced(count, 0, count - 1);
  Matrix basis(count, 2);
  basis << Vector::Ones(count), times.matrix() / count;
  for (const auto& [period, shares] : series::find_periods({carried_forward(standard, 1), times}, 0)) {
    result.periods.push_back(period);
    const Index waves = 2 * shares.size();
    const Matrix harmonics = series::Cycle{period, Matrix::Identity(waves, waves)}.at(times);
    basis.conservativeResize(count, basis.cols() + waves);
    basis.rightCols(waves) = harmonics;
  }
  const Matrix rest = standard - basis * least_squares(basis, standard, 1e-9 * count);
  const Array left = column_deviations(rest).square();
  result.course_share = 1 - left.mean();
  // A column that is nothing else, such as a counter, would be left as rounding errors.
  return standard_columns(rest +
                          (standard.array().rowwise() * (left < 1e-9).cast<double>().transpose()).matrix());
}

/// Whether there are enough of them, also in a column that is read only every few rows.
bool has_changes_over(const Matrix& standard, Index span) {
  if (standard.rows() < fewest_rows * span) return false;
  if (!standard.hasNaN()) return true;
  const auto known_shares = [](const Matrix& rows) -> Array { return known_marks(rows).colwise().mean(); };
  const Array at_random = known_shares(standard).square();
  return (5 * known_shares(quasi_differences(standard, span, 1)) >= at_random ||
          at_random * standard.rows() < fewest_rows)
      .all();
}

/// Changes from row to row give the most independent rows, but a link that needs time shows only in slower
/// ones.
void add_time_scales(const Matrix& standard, Examination& result, Monitor& monitor) {
  std::vector<TimeScale>& scales = result.time_scales;
  Stage first(monitor, 0, result.is_series ? 1 + spans.size() : 1);
  scales.emplace_back(standard, 0, result.is_series, result.weighs_rows(), first);
  for (const Index span : spans) {
    if (!result.is_series || !has_changes_over(standard, span)) continue;
    const double persistence = ar_coefficient(standard, span);
    // With little left of the earlier row, the changes are the rows themselves.
    if (span > 1 && persistence < least_persistence) continue;
    Stage stage(monitor, scales.size(), 1 + spans.size());
    scales.emplace_back(quasi_differences(standard, span, persistence), span, true, result.weighs_rows(),
                        stage);
    if (scales.back().clarity() > result.main().clarity()) result.clearest = scales.size() - 1;
  }
}

void add_lags(const Matrix& standard, Index reach, Examination& result, Monitor& monitor) {
  const Index n = standard.cols();
  const Matrix cut = clipped(standard);
  result.screen = screen_lags(result.is_series ? own_innovations(cut) : cut, reach, monitor);
  const ArrayXX sizes = result.screen.score.cwiseAbs();
  const double level = chance_level(n * n);
  if (!result.is_series && sizes.maxCoeff() < level) {
    result.screen = screen_lags(cut, reach = 0, monitor);
  }
  const GrangerTests& granger = result.granger =
      granger_tests(carried_forward(cut, std::max(result.autocorrelation, 0.0)), reach);
  const auto is_confirmed =
      result.screen.lag.array() > granger.lags || granger.strongest.array().abs() > level * granger.spread;
  result.is_lagged = (sizes > level && is_confirmed).cast<double>();
}

}  // namespace

Examination examine(const Matrix& rows, Index reach, Monitor& monitor) {
  Examination result;
  Matrix standard = standard_columns(rows);
  result.is_series = are_autocorrelated(standard_columns(clipped(standard)));
  result.outliers = mask_outliers(standard, result.is_series, outlier_level, monitor);
  const Array units = column_deviations(rows);
  for (Outlier& cell : result.outliers) cell.error *= units[cell.node];
  result.deviations = units * column_deviations(standard);
  if (!result.outliers.empty()) standard = standard_columns(standard);

  result.ties = mean_ties(rows);
  result.curvature = Matrix::Zero(rows.cols(), rows.cols());
  if (!look_normal(standard, autocorrelations(standard, 1)))
    standard = blended_with_scores(standard, result, monitor);
  result.independent_rows = rows.rows();
  if (result.is_series) {
    standard = without_course(standard, result);
    result.autocorrelation = autocorrelations(standard, 1).mean();
    result.independent_rows /= known_quantile(pairs_of(variance_inflation(standard)), 0.5);
  }
  Portion reading(monitor, 0.2, 0.8);
  add_time_scales(standard, result, reading);
  Portion screening(monitor, 0.8, 1);
  add_lags(standard, reach, result, screening);
  return result;
}

}  // namespace figlearn::automatic
