#include "learn/auto/filter_branch.hpp"

#include <algorithm>

#include "learn/auto/filter_evidence.hpp"

namespace figlearn::automatic {
namespace {

// The share of the fitted weights that no graph explains, at which the belief is halved. Tuned.
constexpr double even_background = 0.05;

/// A belief near 0 counts for nothing, which saves the fit, and one near 1 for all.
double share_for(double belief) {
  constexpr double margin = 0.1;
  return std::clamp((belief - margin) / (1 - 2 * margin), 0.0, 1.0);
}

/// Whether nothing had to be mended. The moments may be of more rows than were examined, so they must agree.
bool can_use_as_given(const Examination& examination, const Moments& moments) {
  const Array ratios = moments.covariance.diagonal().array() / examination.deviations.square();
  return !examination.is_series && examination.outliers.empty() && !examination.main().degrees_of_freedom &&
         (ratios < 1 + 10 / std::sqrt(examination.main().usual_rows)).all();
}

}  // namespace

std::optional<FilterBranch> fit_as_filter(const Examination& examination, double belief, const Moments& given,
                                          bool weighted, plus::GraphSearch& search, Monitor& monitor) {
  // The fit knows no lags, and takes its rows for independent, as only a series' fastest changes may be.
  const bool is_white = !examination.is_series || examination.main().span == 1;
  if (share_for(belief) == 0 || !is_white || examination.is_lagged.any()) return std::nullopt;
  const bool is_as_given = can_use_as_given(examination, given);
  const Moments mended{std::lround(examination.main().usual_rows) + 1, given.mean,
                       is_as_given ? Matrix() : examined_covariance(examination)};
  plus::GraphFit fit = is_as_given ? search.fit(monitor) : plus::GraphSearch(mended, weighted).fit(monitor);
  const double share = share_for(belief / (1 + std::pow(fit.background_share / even_background, 4)));
  if (share == 0) return std::nullopt;
  if (auto& filter = fit.estimate.filter; !is_as_given) {
    // A graph that is beyond doubt need not be sought again in rows that tell less.
    const bool keeps_graph = filter.value().is_settled && examination.outliers.empty();
    filter =
        keeps_graph ? plus::refitted(*filter, given.covariance, examination.independent_rows) : std::nullopt;
  }
  return FilterBranch{std::move(fit), share};
}

}  // namespace figlearn::automatic
