#include "learn/plus/sparse/first_links.hpp"

#include <algorithm>

#include "base/statistics.hpp"
#include "learn/plus/breakdown.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/functions.hpp"
#include "linalg/moments.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "stats/forward_selection.hpp"

namespace figlearn::plus {
namespace {

constexpr Index most_neighbours = 30;  // Budget.
// All tuned, on small worlds and scale-free graphs.
constexpr double least_share = 0.3;    // of the strongest link at either end. Less is an echo.
constexpr double hub_precision = 1.7;  // in medians
constexpr double complete_sum = 0.85;  // of a hub's coefficients, from which none is taken to be missing
constexpr double faint_weight = 0.25;
// Where the warning begins. Round numbers.
constexpr double faint_margin = 4;      // in standard errors
constexpr double notable_share = 0.05;  // of the edges

/// Each node's regression on the few others that plainly help to predict it.
class Regressions {
 public:
  Regressions(const Matrix& covariance, double signals, Monitor& monitor)
      : correlation_(with_ridge(correlation_of(covariance), 1e-6)),
        deviations_(covariance.diagonal().array().sqrt()),
        signals_(signals),
        of_nodes_(covariance.rows()),
        strongest_(Array::Zero(covariance.rows())),
        precisions_(covariance.rows()),
        sums_(covariance.rows()) {
    constexpr Index nodes_a_step = 256;
    const Index n = covariance.rows();
    for (Index first = 0; first < n; first += nodes_a_step) {
      monitor.step(static_cast<double>(first) / n);
      in_parallel(std::min(nodes_a_step, n - first), [&](Index offset) { regress(first + offset); });
    }
  }

  Links plain_links() const {
    Links links;
    for (const Links& of_node : of_nodes_) {
      for (const auto& [i, j, partial] : of_node) {
        if (partial > least_share * std::min(strongest_[i], strongest_[j])) links.push_back({i, j, 1});
      }
    }
    return distinct(std::move(links));
  }

  /// A hub varies little given the others. Under any filter, its coefficients on them sum to nearly 1, so a
  /// smaller sum tells of edges that were missed. This is their likely count at each node.
  Array missed_edges(const Array& degrees) const {
    const Array likely = likely_degrees(degrees);
    return (!is_ordinary() && sums_ + 1 / (1 + likely) < complete_sum).select((likely - degrees).max(0), 0);
  }

  /// Each hub gets a share of an edge to its likeliest partners.
  std::vector<Links> faint_links(const Array& degrees) const {
    const Array missed = missed_edges(degrees);
    std::vector<Links> of_nodes(missed.size());
    in_parallel(missed.size(), [&](Index i) {
      if (missed[i] == 0) return;
      const Array partials = predictors_of(i).partials;
      const Index count =
          std::min((partials > 0).count(), std::lround(degrees[i] + missed[i] / faint_weight));
      of_nodes[i] = links_to_best(i, partials, count, faint_weight);
    });
    return of_nodes;
  }

  /// Whether even a node's strongest link is near to being missed.
  Flags is_faint() const {
    return std::sqrt(signals_) * strongest_ < std::sqrt(entry_level()) + faint_margin;
  }

 private:
  SelectedPredictors predictors_of(Index i) const {
    return select_predictors(correlation_, i, signals_, entry_level(), most_neighbours);
  }

  /// Chance alone then gives a node a predictor in one case of five or so.
  double entry_level() const { return 2 * std::log(correlation_.rows()); }

  void regress(Index i) {
    const auto [chosen, partials] = predictors_of(i);
    for (const Index j : chosen) {
      if (partials[j] > 0) of_nodes_[i].push_back({std::min(i, j), std::max(i, j), partials[j]});
      strongest_[i] = std::max(strongest_[i], partials[j]);
    }
    const auto factor = Cholesky::of(gathered(correlation_, chosen, chosen));
    if (!factor) throw Breakdown("some nodes are sums of others");
    // The node's own row of the precision, in the signals' units.
    const Array row =
        factor->solve(Vector::Unit(std::ssize(chosen), 0)).array() / deviations_(chosen) / deviations_[i];
    precisions_[i] = row[0];
    sums_[i] = 1 - row.sum() / row[0];
  }

  Flags is_ordinary() const {
    Array sorted = precisions_;
    return precisions_ < hub_precision * quantile(values_of(sorted), 0.5);
  }

  /// By the power law that ties the ordinary nodes' degrees to their precisions.
  Array likely_degrees(const Array& degrees) const {
    const Indices ordinary = indices_where(is_ordinary());
    Array x = precisions_.log();
    x -= Array(x(ordinary)).mean();
    const Array y = degrees.log1p()(ordinary);
    // Where they hardly differ but for noise, the power is taken to be 1.
    const double doubt = 20 * ordinary.size() / signals_;
    const double power =
        ((Array(x(ordinary)) * y).sum() + doubt) / (Array(x(ordinary)).square().sum() + doubt);
    return (y.mean() + std::clamp(power, 0.0, 1.0) * x).expm1().min(degrees.size() / 4.0);
  }

  Matrix correlation_;
  Array deviations_;
  double signals_;
  /// With the partial correlations as weights, and the greatest of those.
  std::vector<Links> of_nodes_;
  Array strongest_;
  /// The inverse of the residual's variance, and the sum of the coefficients.
  Array precisions_;
  Array sums_;
};

}  // namespace

Links first_links(const Matrix& covariance, double signals, Monitor& monitor) {
  const Regressions regressions(covariance, signals, monitor);
  const Links links = regressions.plain_links();
  return joined(links, regressions.faint_links(degrees_of_links(links, covariance.rows())));
}

bool has_faint_hubs(const Matrix& covariance, double signals) try {
  Monitor silent;
  const Regressions regressions(covariance, signals, silent);
  const Array degrees = degrees_of_links(regressions.plain_links(), covariance.rows());
  return regressions.is_faint().select(regressions.missed_edges(degrees), 0).sum() >
         notable_share * degrees.sum() / 2;
} catch (const Breakdown&) {
  return false;
}

}  // namespace figlearn::plus
