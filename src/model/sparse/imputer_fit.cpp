#include "model/sparse/imputer_fit.hpp"

#include "linalg/parallel.hpp"
#include "model/sparse/autoregression.hpp"
#include "model/sparse/calibration.hpp"
#include "model/sparse/factor_fit.hpp"
#include "model/sparse/neighbourhoods.hpp"

namespace figlearn {
namespace {

/// Some of a table's rows, oldest first.
struct RowChoice {
  Indices rows;
  /// They rise by 1 only where a row follows the one before it.
  Array times;

  /// The places of the rows that follow another.
  Indices followers() const {
    Indices places;
    for (Index k = 1; k < times.size(); ++k) {
      if (times[k] - times[k - 1] == 1) places.push_back(k);
    }
    return places;
  }
};

RowChoice with_times(const WideTable& table, Indices rows) {
  constexpr double pause = 1e6;  // between two runs
  Array times(rows.size());
  std::ranges::transform(rows, times.data(), [&](Index row) {
    return row + pause * (std::ranges::upper_bound(table.run_starts, row) - table.run_starts.begin());
  });
  return {std::move(rows), std::move(times)};
}

/// The rows to fit to, and those to hold out. In a series a row's neighbours give it away, so it takes runs.
std::pair<RowChoice, RowChoice> split_for_imputer(const WideTable& table, const Indices& with_values,
                                                  bool is_series) {
  // Budgets.
  constexpr Index most_rows = 2048;
  constexpr Index most_held_out = 128;
  constexpr Index run = 8;
  Indices taken = sample_runs(std::ssize(with_values), most_rows, is_series ? 32 : most_rows);
  for (Index& row : taken) row = with_values[row];
  const Index count = std::clamp<Index>(std::ssize(taken) / 8, 1, most_held_out);
  Indices held_out =
      sample_runs(std::ssize(taken), count, is_series ? std::max<Index>(count / run, 1) : count);
  for (Index& row : held_out) row = taken[row];
  std::erase_if(taken, [&](Index row) { return std::ranges::binary_search(held_out, row); });
  return {with_times(table, std::move(taken)), with_times(table, std::move(held_out))};
}

/// The correlation from row to row, which leans a little towards `usual`.
double lag_correlation(const auto& values, const Indices& followers, double usual) {
  constexpr double prior_pairs = 2;
  double products = 0;
  double squares = 0;
  double pairs = 0;
  for (const Index t : followers) {
    const double now = values[t];
    const double before = values[t - 1];
    if (std::isunordered(now, before)) continue;
    products += 2 * now * before;
    squares += now * now + before * before;
    ++pairs;
  }
  if (squares == 0) return usual;
  return std::clamp((pairs * products / squares + prior_pairs * usual) / (pairs + prior_pairs), -0.9999,
                    0.9999);
}

Array lag_correlations(const Layout& layout, const SingleMatrix& values, const Indices& followers) {
  Array result(values.rows());
  ExactSums sums(2);
  for (Index k = 0; k < result.size(); ++k) {
    const double own = lag_correlation(values.row(k), followers, 0);
    sums.add(0, own);
    sums.add(1, own == 0 ? 0 : 1);
  }
  const Array total = sums.total(layout.ranks());
  for (Index k = 0; k < result.size(); ++k)
    result[k] = lag_correlation(values.row(k), followers, total[0] / std::max(total[1], 1.0));
  return result;
}

/// Brings each row to a mean square of 1 over its known values, and returns the deviation to expect of
/// new ones, given that so many numbers were fitted to it.
Array normalise_known(SingleMatrix& values, Index fitted = 0) {
  constexpr double least_size = 1e-4;  // A little above the rounding of the factors.
  Array sizes(values.rows());
  for (Index k = 0; k < sizes.size(); ++k) {
    double squares = 0;
    double count = 0;
    for (const double value : row_of(values, k)) {
      if (is_gap(value)) continue;
      squares += value * value;
      ++count;
    }
    sizes[k] = count == 0 ? 1 : std::max(std::sqrt(squares / count), least_size);
    values.row(k) /= static_cast<float>(sizes[k]);
    if (count > 0) sizes[k] *= std::sqrt(1 + std::min(2 * fitted / count, 1.0));
  }
  return sizes;
}

SingleMatrix unit_innovations(const SingleMatrix& values, const Array& autocorrelations,
                              const Indices& followers) {
  SingleMatrix innovations(values.rows(), followers.size());
  for (Index k = 0; k < values.rows(); ++k) {
    std::ranges::transform(followers, &innovations(k, 0), [&](Index t) {
      return static_cast<float>(values(k, t) - autocorrelations[k] * values(k, t - 1));
    });
  }
  normalise_known(innovations);
  return innovations;
}

void subtract_factors(const FactorFit& fit, SingleMatrix& values) {
  if (fit.scores.cols() == 0) return;
  // By tiles, which round alike on any rank.
  for (Index first = 0; first < values.rows(); first += Layout::tile_size) {
    const Index count = std::min(Layout::tile_size, values.rows() - first);
    values.middleRows(first, count).noalias() -=
        fit.loadings.middleRows(first, count) * fit.scores.transpose();
  }
}

/// For the first rank: the rows of all the nodes, from those of each rank's columns.
template <typename Dense>
Dense gather_nodes(const Layout& layout, const Columns& columns, const Dense& own) {
  const auto all = layout.ranks().gather(std::vector(own.data(), own.data() + own.size()), 0);
  if (!layout.ranks().is_first()) return {};
  return Dense::Map(all.data(), layout.nodes(), own.cols())(columns.nodes, Eigen::indexing::all);
}

/// A row of `burg_partials` for each row of the values.
SingleMatrix partials_of_rows(const SingleMatrix& values, const Array& times, Index patience) {
  Indices places{0};
  for (Index t = 1; t < times.size(); ++t)
    places.push_back(places.back() + (times[t] - times[t - 1] == 1 ? 1 : 2));
  SingleMatrix partials(values.rows(), longest_look_back);
  in_parallel(values.rows(), [&](Index k) {
    Array series = Array::Constant(places.back() + 1, gap_value);
    for (Index t = 0; t < times.size(); ++t) series[places[t]] = values(k, t);
    partials.row(k) = burg_partials(std::move(series), patience).cast<float>();
  });
  return partials;
}

/// Gives the first rank's imputer the longer autoregressions, of the nodes and then of the factors.
void add_later_partials(const Layout& layout, const Columns& columns, const SingleMatrix& remainders,
                        const SingleMatrix& scores, const Array& times, SparseImputer& imputer) {
  constexpr Index patience = 6;  // Budget, for the many nodes.
  const SingleMatrix of_nodes = gather_nodes(layout, columns, partials_of_rows(remainders, times, patience));
  if (!layout.ranks().is_first()) return;
  Matrix all(of_nodes.rows() + scores.cols(), of_nodes.cols());
  all.topRows(of_nodes.rows()) = of_nodes.cast<double>();
  all.bottomRows(scores.cols()) =
      partials_of_rows(scores.transpose(), times, longest_look_back).cast<double>();
  Index lags = all.cols() - 1;
  while (lags > 0 && all.col(lags).isZero(0)) --lags;
  imputer.later_partials = all.middleCols(1, lags);
  // The later ones hold only with their own first: a slight change in that would shift a cycle's period.
  for (Index i = 0; i < all.rows(); ++i) {
    if (!imputer.later_partials.row(i).isZero(0)) imputer.autocorrelations[i] = all(i, 0);
  }
}

void gather_neighbours(const Layout& layout, const Columns& columns, const Neighbourhoods& neighbourhoods,
                       SparseImputer& imputer) {
  for (Index k = 0; k < layout.count(); ++k) {
    if (!std::ranges::binary_search(columns.nodes, layout.first() + k)) continue;
    imputer.sizes.push_back(static_cast<Node>(neighbourhoods[k].size()));
    for (const Index column : neighbourhoods[k]) {
      imputer.neighbours.push_back(
          static_cast<Node>(std::ranges::lower_bound(columns.nodes, column) - columns.nodes.begin()));
    }
  }
  imputer.sizes = layout.ranks().gather(std::move(imputer.sizes), 0);
  imputer.neighbours = layout.ranks().gather(std::move(imputer.neighbours), 0);
}

}  // namespace

std::optional<SparseImputer> fit_sparse_imputer(const WideTable& table, const WideSurvey& survey,
                                                const SparseModel& model, Monitor& monitor) {
  constexpr Index fewest_followers = 16;
  const Layout& layout = table.layout;
  const Columns& columns = model.columns;
  const bool may_be_series = model.estimate.is_series && table.is_ordered;
  const auto [training, held_out] = split_for_imputer(table, survey.rows_with_values, may_be_series);
  const Indices followers = training.followers();
  const bool is_series = may_be_series && std::ssize(followers) >= fewest_followers;
  const Array units = columns.scale * survey.deviations;
  SingleMatrix values = own_standard_columns(table, columns, units, training.rows);

  // Columns that wander on their own seem to share factors, but their innovations do not.
  monitor.step(0.1);
  const FactorFit factors = fit_wide_factors(
      layout, values,
      is_series
          ? outstanding_loadings(
                layout, unit_innovations(values, lag_correlations(layout, values, followers), followers))
          : outstanding_loadings(layout, values));
  subtract_factors(factors, values);
  SparseImputer imputer{survey.deviations, gather_nodes(layout, columns, factors.loadings).cast<double>(),
                        gather_nodes(layout, columns, normalise_known(values, factors.scores.cols()))};

  SingleMatrix innovations;
  if (is_series) {
    const Array of_columns = lag_correlations(layout, values, followers);
    innovations = unit_innovations(values, of_columns, followers);
    Array& all = imputer.autocorrelations = gather_nodes(layout, columns, of_columns);
    const Index nodes = all.size();
    all.conservativeResize(nodes + factors.scores.cols());
    for (Index k = 0; k < factors.scores.cols(); ++k)
      all[nodes + k] = lag_correlation(factors.scores.col(k), followers, 0);
    add_later_partials(layout, columns, values, factors.scores, training.times, imputer);
  }
  Portion choosing(monitor, 0.3, 0.6);
  const Neighbourhoods neighbourhoods =
      choose_neighbourhoods(layout, is_series ? innovations : values, model, choosing);
  gather_neighbours(layout, columns, neighbourhoods, imputer);
  Portion of_values(monitor, 0.6, 0.75);
  imputer.correlations =
      layout.ranks().gather(local_correlations(layout, values, neighbourhoods, of_values), 0);
  values = {};
  if (is_series) {
    Portion of_innovations(monitor, 0.75, 0.9);
    imputer.innovation_correlations =
        layout.ranks().gather(local_correlations(layout, innovations, neighbourhoods, of_innovations), 0);
    innovations = {};
  }

  values = gather_nodes(layout, columns, own_standard_columns(table, columns, units, held_out.rows));
  if (!layout.ranks().is_first()) return std::nullopt;
  if (is_series) lean_on_innovations(std::ssize(training.rows), imputer);
  calibrate_intervals(values, held_out.times, imputer);
  allow_for_few_rows(std::ssize(training.rows), imputer);
  return imputer;
}

}  // namespace figlearn
