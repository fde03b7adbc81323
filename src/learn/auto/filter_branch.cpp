#include "learn/auto/filter_branch.hpp"

#include "learn/auto/evidence.hpp"
#include "linalg/functions.hpp"
#include "stats/covariance.hpp"

namespace figlearn::automatic {
namespace {

// All tuned, on the benchmark's settings with other seeds and on signals that follow no filter.
constexpr double even_departure = 2.4;    // at which a filter is as likely as not. One in 120 exceeds it.
constexpr double departure_slope = 4;     // of the log odds there
constexpr double even_background = 0.07;  // Likewise for the share of the weights that no graph explains.
constexpr double even_untested = 0.025;   // Likewise where that share is all there is to go by.
constexpr double least_weight = 0.05;     // Budget.

/// Whether nothing had to be mended. The moments may be of more rows than were examined, so they must agree.
bool can_use_as_given(const Examination& examination, const Moments& moments) {
  const Array ratios = moments.covariance.diagonal().array() / examination.deviations.square();
  const double rows = examination.main_view().best().rows;
  return !examination.is_autocorrelated && examination.outliers.empty() &&
         (ratios < 1 + 10 / std::sqrt(rows)).all();
}

/// Only a falling filter leaves a choice, since the other branch knows little of the rest.
bool falls(const FittedFilter& filter) {
  Index peak = 0;
  filter.response.maxCoeff(&peak);
  return peak <= 1 + filter.response.size() / 10;
}

}  // namespace

std::optional<FilterBranch> fit_as_filter(const Examination& examination, const Moments& given, bool weighted,
                                          plus::GraphSearch& search, Monitor& monitor) {
  const Summary& summary = examination.main_view().best();
  const bool is_white = !examination.is_autocorrelated || summary.span == 1;
  if (!examination.is_normal() || !is_white || examination.lags.is_clear.any()) return std::nullopt;

  const bool is_as_given = can_use_as_given(examination, given);
  const Moments moments = is_as_given
                              ? given
                              : Moments{std::lround(summary.rows) + 1, given.mean,
                                        summary.covariance.array() * outer_products(examination.deviations)};
  const double departure = departure_from_laplacian(moments.covariance, moments.count - 1);
  double weight = logistic(departure_slope * (even_departure - departure));
  if (!(weight > least_weight)) return std::nullopt;

  plus::GraphFit fit = is_as_given ? search.fit(monitor) : plus::GraphSearch(moments, weighted).fit(monitor);
  const bool is_falling = falls(fit.estimate.filter.value());
  // Rows with a constant sum pass the test of departure whatever made them.
  const bool is_untested = has_constant_sum(moments.covariance) && is_falling;
  weight /= 1 + std::pow(fit.background_share / (is_untested ? even_untested : even_background), 4);
  if (weight < least_weight) return std::nullopt;
  if (auto& filter = fit.estimate.filter; !is_as_given) {
    // A graph that is beyond doubt need not be sought again in rows that tell less.
    const bool keeps_graph = filter.value().is_settled && examination.outliers.empty();
    filter =
        keeps_graph ? plus::refitted(*filter, given.covariance, examination.independent_rows) : std::nullopt;
  }
  return FilterBranch{std::move(fit), weight, is_falling};
}

}  // namespace figlearn::automatic
