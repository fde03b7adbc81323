#include "model/series/series_fit.hpp"

#include <algorithm>

#include "linalg/gaussian.hpp"
#include "linalg/products.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/fill_errors.hpp"
#include "stats/series/autoregression.hpp"
#include "stats/series/gap_kinds.hpp"
#include "stats/series/lines.hpp"
#include "stats/series/smoother.hpp"

namespace figlearn::series {
namespace {

// Tuned by the error of fills, on simulations and on eight real series.
constexpr double tail_degrees = 4;    // A run's weight is the root of that under a Student's t with so many.
constexpr double least_gain = 0.015;  // of the validation error, for which another iteration is made
constexpr int first_order_steps = 2;  // These are cheap, and come first.
constexpr int most_steps = 10;
// For each node per row: the share of its partial variance that is added to the first guess, and the widening
// of the intervals for what that guess has seen of the hidden values.
constexpr double first_ridge = 3;
constexpr double leak_allowance = 0.5;
// On many nodes a second lag is dear, and is tried only if it promises this much. Budget.
constexpr Index many_nodes = 150;
constexpr double least_lag_gain = 0.03;
// Round numbers.
constexpr double prior_gaps = 150;  // A kind of gap with so many cases has half its own spread.
constexpr double line_doubt = 3;    // standard errors, which are taken off a line's weight
constexpr double least_outlier_level = 8;
// An outlier is well beyond the greatest residual seen, but within these multiples of the one in 200.
constexpr double least_outlier_margin = 3;
constexpr double greatest_outlier_margin = 10;

/// More lags cost the square of their number, and need more rows. Budget.
Index order_for(Index nodes, Index rows) {
  return std::min<Index>(nodes <= 60 ? 3 : nodes <= 400 ? 2 : 1, 1 + rows / 60);
}

/// Each node's mean squared change from one value to its next, the mean steps between them, and their count.
struct Changes {
  Array squares;
  Array steps;
  Array counts;

  explicit Changes(const std::vector<Stretch>& stretches) {
    squares = steps = counts = Array::Zero(stretches.front().rows.cols());
    for (const Stretch& stretch : stretches) {
      for (Index j = 0; j < squares.size(); ++j) {
        const Indices known = indices_where(!stretch.rows.col(j).array().isNaN());
        for (std::size_t k = 1; k < known.size(); ++k) {
          squares[j] += std::pow(stretch.rows(known[k], j) - stretch.rows(known[k - 1], j), 2);
          steps[j] += known[k] - known[k - 1];
          ++counts[j];
        }
      }
    }
    squares /= counts.max(1);
    steps = (steps / counts.max(1)).max(1);
  }

  /// Each node's correlation over one step, less a standard error. Unlike `ar_coefficient`, it needs no
  /// values in neighbouring rows, and the iteration would never leave a first guess of 0.
  Array persistences(const Array& variances) const {
    const Array over_steps = (1 - squares / (2 * variances)).max(0).min(1 - 1e-6);
    const Array cautious = (over_steps - (1 - over_steps.square()) / counts.max(1).sqrt()).max(0);
    return (counts > 2).select(cautious.pow(1 / steps), 0);
  }
};

/// Every node keeps the same share of its last value, which leaves exact relations among them intact.
Autoregression first_guess(double persistence, Matrix covariance, double rows) {
  const Vector variances = covariance.diagonal();
  covariance.diagonal() *= 1 + 1e-6;
  const Array partial_variances = 1 / Gaussian(covariance).precision().diagonal().array();
  covariance.diagonal() +=
      Vector(first_ridge * covariance.rows() / rows * partial_variances).cwiseMin(variances);
  return {persistence * Matrix::Identity(covariance.rows(), covariance.rows()),
          (1 - persistence * persistence) * covariance, covariance};
}

Matrix innovations_of(const Autoregression& model, const Matrix& rows) {
  const Index runs = rows.rows() - model.order();
  return rows.bottomRows(runs) -
         Matrix(runs_of(rows, model.order()).topRows(runs)) * model.coefficients.transpose();
}

/// Of each run of order + 1 rows: less for one of high variance, and none for those that reach into the
/// padding.
Array run_weights(const Autoregression& model, const Matrix& rows, const Matrix& means) {
  const Index p = model.order();
  const Index runs = rows.rows() - 2 * p;
  Array weights = Array::Zero(rows.rows() - p);
  if (runs <= 0) return weights;
  weights.tail(runs) = 1;
  if (means.size() == 0) return weights;
  const Matrix errors = innovations_of(model, means);
  const Array counts = known_marks(rows.bottomRows(runs)).rowwise().sum();
  Array distances =
      Matrix(errors * Gaussian(model.innovation_covariance).precision()).cwiseProduct(errors).rowwise().sum();
  distances *= counts.sum() / std::max(distances.sum(), 1e-300);
  weights.tail(runs) = ((tail_degrees + counts) / (tail_degrees + distances)).sqrt();
  return weights;
}

/// The state of the iteration: a model, and the stretches as it last filled them.
class SeriesFit {
 public:
  SeriesFit(const Matrix& weights, Autoregression start, double step_seconds) : regression_(weights) {
    fitted.dynamics = std::move(start);
    fitted.step_seconds = step_seconds;
  }

  /// Fills the stretches, and sums what a fit of this order needs.
  void expect(const std::vector<Stretch>& stretches, Index order, Stage monitor) {
    const Autoregression model = with_order(fitted.dynamics, order);
    const Smoother smoother(model, Direction::oldest_first);
    filled.resize(stretches.size());
    variances.resize(stretches.size());
    weights_.resize(stretches.size());
    gap_products_.setZero((order + 1) * model.nodes(), (order + 1) * model.nodes());
    for (std::size_t s = 0; s < stretches.size(); ++s) {
      const auto& [values, times] = stretches[s];
      const Matrix cycles = fitted.cycles_at(times);
      const Matrix rows = padded(values - cycles, order);
      weights_[s] = run_weights(model, rows, filled[s].rows.size() == 0 ? Matrix() : filled[s].rows - cycles);
      const Smoothed smoothed = smoother.smooth(rows, smoother.start(), {true, &weights_[s]}, monitor);
      filled[s] = {smoothed.means.bottomRows(values.rows()) + cycles, times};
      variances[s] = {smoothed.variances.bottomRows(values.rows()), times};
      gap_products_ += smoothed.run_covariance;
    }
    order_ = order;
  }

  void maximise() {
    const TimedRows all = joined(filled);
    if (!periods_) periods_ = find_periods(all, fitted.step_seconds);
    fitted.cycles = fit_cycles(*periods_, all);
    Matrix products = gap_products_;
    double weight = 0;
    double runs = 0;
    for (std::size_t s = 0; s < filled.size(); ++s) {
      const Matrix rows = filled[s].rows - fitted.cycles_at(filled[s].times);
      const Array own = weights_[s].tail(rows.rows() - order_);
      products += gram(runs_of(rows, order_ + 1).array().colwise() * own.sqrt());
      weight += own.sum();
      runs += own.size();
    }
    fitted.dynamics = regression_.fit(products / weight, runs);
  }

  /// About the share of the innovations' variance that one more lag would explain.
  double gain_of_next_lag() const {
    const auto& [rows, times] = joined(filled);
    return autocorrelations(innovations_of(fitted.dynamics, rows - fitted.cycles_at(times)), 1)
        .square()
        .mean();
  }

  /// From the residuals of the known values.
  Array outlier_levels(const std::vector<Stretch>& stretches) const {
    const Smoother smoother(fitted.dynamics, Direction::oldest_first);
    std::vector<Stretch> sizes = stretches;
    for (std::size_t s = 0; s < sizes.size(); ++s) {
      const Matrix residuals = smoother.residuals(filled[s].rows - fitted.cycles_at(filled[s].times));
      sizes[s].rows = sizes[s].rows.array().isNaN().select(gap_value, residuals.cwiseAbs());
    }
    const Matrix all = joined(sizes).rows;
    Array levels(all.cols());
    for (Index j = 0; j < all.cols(); ++j) {
      const double usual = known_quantile(all.col(j), 0.995);
      levels[j] = std::clamp(1.5 * known_quantile(all.col(j), 1), least_outlier_margin * usual,
                             greatest_outlier_margin * usual);
    }
    return levels.max(least_outlier_level);
  }

  /// On the longest stretch.
  std::optional<LongGaps> long_gaps(const std::vector<Stretch>& stretches, Stage monitor) const {
    const auto longest =
        std::ranges::max_element(stretches, {}, [](const Stretch& stretch) { return stretch.times.size(); });
    const Matrix cycles = fitted.cycles_at(longest->times);
    return try_long_gaps(longest->rows - cycles, filled[longest - stretches.begin()].rows - cycles,
                         regression_, fitted.dynamics.order(), monitor);
  }

  SeriesModel fitted;
  std::vector<Stretch> filled;
  std::vector<Stretch> variances;

 private:
  NeighbourRidge regression_;
  std::optional<std::vector<Periodicity>> periods_;
  std::vector<Array> weights_;
  Matrix gap_products_;
  Index order_ = 1;
};

/// The stretches with more gaps, and how well a fit fills those.
class Validation {
 public:
  Validation(const std::vector<Stretch>& stretches, const Array& variances) : masked(stretches) {
    const Matrix all = joined(stretches).rows;
    Random random(0);
    const CellFlags hidden = validation_gaps(all, random);
    const Matrix rest = hidden.select(gap_value, all);
    Index first = 0;
    for (Stretch& stretch : masked) {
      stretch.rows = rest.middleRows(first, stretch.rows.rows());
      first += stretch.rows.rows();
    }
    cells_ = indices_where(Eigen::Map<const Flags>(hidden.data(), hidden.size()));
    truth_ = at_cells(all);
    units_ = at_cells(variances.transpose().replicate(all.rows(), 1));
    kinds_ = at_cells(by_gap_kind(rest, Array::LinSpaced(gap_kind_count, 0, gap_kind_count - 1)));
  }

  /// The geometric mean over the kinds of gap, so that the easy ones count too.
  double error(const SeriesFit& fit) const {
    const Array squares = (at_cells(joined(fit.filled).rows) - truth_).square() / units_;
    double product = 1;
    for (int kind = 0; kind < gap_kind_count; ++kind)
      product *= 1e-12 + (kinds_ == kind).select(squares, 0).sum();
    return std::cbrt(product);
  }

  /// Sets the model's line weights, by least squares, and then its spreads.
  void calibrate(const SeriesFit& fit, SeriesModel& fitted) const {
    const TimedRows filled = joined(fit.filled);
    const Matrix cycles = fit.fitted.cycles_at(filled.times);
    Array errors = at_cells(filled.rows) - truth_;
    Array to_line = at_cells(short_lines(joined(masked).rows - cycles) + cycles - filled.rows);
    to_line = to_line.isNaN().select(0, to_line);
    fitted.line_weights.resize(gap_kind_count);
    for (int kind = 0; kind < gap_kind_count; ++kind) {
      const Array own = (kinds_ == kind).select(to_line, 0);
      const double size = std::max((own.square() / units_).sum(), 1e-300);
      const double best = -(own * errors / units_).sum() / size;
      const double error = (own * (errors + best * own) / units_).matrix().norm() / size;
      fitted.line_weights[kind] = std::clamp(best - line_doubt * error, 0.0, 1.0);
      errors += fitted.line_weights[kind] * own;
    }
    const Array ratios =
        errors.abs() / (interval_95 * at_cells(joined(fit.variances).rows).max(1e-300).sqrt());
    const auto log_spread = [](const Array& of) { return std::log(std::max(known_quantile(of, 0.95), 0.1)); };
    const double pooled = ratios.size() / (ratios.size() + 20.0) * log_spread(ratios);
    Array logs(gap_kind_count);
    for (int kind = 0; kind < gap_kind_count; ++kind) {
      const Array own = ratios(indices_where(kinds_ == kind));
      logs[kind] = std::lerp(pooled, log_spread(own), own.size() / (own.size() + prior_gaps));
    }
    fitted.spreads = logs.exp();
  }

  std::vector<Stretch> masked;

 private:
  Array at_cells(const Matrix& rows) const { return as_array(values_of(rows))(cells_); }

  Indices cells_;
  Array truth_;
  Array units_;
  Array kinds_;
};

}  // namespace

Indices nodes_that_miss_phases(const std::vector<Stretch>& stretches, const std::vector<Cycle>& cycles) {
  const auto [rows, times] = joined(stretches);
  Flags misses = Flags::Zero(rows.cols());
  for (const Cycle& cycle : cycles) {
    const auto parts = static_cast<Index>(std::clamp(cycle.period, 1.0, 8.0));
    CellFlags seen = CellFlags::Zero(parts, rows.cols());
    for (Index t = 0; t < rows.rows(); ++t) {
      const double turns = (times[t] + 0.25) / cycle.period;
      const Index part = static_cast<Index>(parts * (turns - std::floor(turns))) % parts;
      seen.row(part) = seen.row(part) || !rows.row(t).array().isNaN();
    }
    const Array counts = seen.cast<double>().colwise().sum();
    misses = misses || counts <= counts.maxCoeff() / 2;
  }
  return indices_where(misses);
}

SeriesModel fit_series(const std::vector<Stretch>& stretches, const Clock& clock, const Matrix& weights,
                       const Matrix& covariance, Monitor& monitor) {
  const Array variances = covariance.diagonal();
  const Validation validation(stretches, variances);
  const Index rows = joined(stretches).times.size();
  Index order = order_for(variances.size(), rows);
  SeriesFit fit(weights,
                first_guess(Changes(validation.masked).persistences(variances).mean(), covariance, rows),
                clock.has_dates() ? clock.step : 0);

  SeriesModel best;
  double least_error = 0;
  for (int step = 0; step < most_steps; ++step) {
    if (step == first_order_steps && variances.size() > many_nodes && fit.gain_of_next_lag() < least_lag_gain)
      order = 1;
    fit.expect(validation.masked, step < first_order_steps ? 1 : order, Stage(monitor, step, most_steps + 2));
    const double error = validation.error(fit);
    const bool goes_on = step < first_order_steps || (step == first_order_steps && order > 1) ||
                         error < (1 - least_gain) * least_error;
    // The first guess has seen the hidden values, in its covariance.
    if (step <= 1 || error < least_error) {
      least_error = error;
      best = fit.fitted;
      validation.calibrate(fit, best);
    }
    if (!goes_on) break;
    fit.maximise();
  }
  fit.fitted = std::move(best);
  fit.fitted.spreads *= 1 + leak_allowance * std::min(1.0 * variances.size() / rows, 1.0);
  fit.expect(stretches, fit.fitted.dynamics.order(), Stage(monitor, most_steps, most_steps + 2));
  fit.maximise();
  fit.fitted.has_month_first = clock.format == TimeFormat::month_first;
  fit.fitted.utc_offsets = as_array(clock.offsets);
  fit.fitted.long_gaps = fit.long_gaps(stretches, Stage(monitor, most_steps + 1, most_steps + 2));
  fit.fitted.outlier_levels = fit.outlier_levels(stretches);
  const Changes changes(stretches);
  fit.fitted.change_variances =
      (changes.counts > 0).select(changes.squares.max(1e-12 * variances), 2 * variances);
  return std::move(fit.fitted);
}

}  // namespace figlearn::series
