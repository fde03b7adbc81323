// Graph system identification: Egilmez, Pavez and Ortega, "Graph learning from filtered signals: graph
// system and diffusion kernel identification" (2018). Undo the filter on the covariance's eigenvalues, fit
// a Laplacian to the result, fit the filter's scale to that graph, and go round again.
#include <algorithm>
#include <array>
#include <cmath>

#include "graph/centring.hpp"
#include "graph/signals.hpp"
#include "learn/baselines/cgl.hpp"
#include "learn/baselines/filter_inverse.hpp"
#include "learn/baselines/methods.hpp"
#include "learn/baselines/scaling.hpp"
#include "learn/baselines/selection.hpp"
#include "linalg/products.hpp"

namespace figlearn::baselines {
namespace {

/// The median of those that are not zero.
double middle_variance(const Array& ascending) {
  const Index positive = (ascending > 0).count();
  return positive == 0 ? 1 : ascending.tail(positive)[positive / 2];
}

/// The eigenvalues of the Laplacian's pseudo-inverse that the variances imply, relative to the middle one.
/// M signals do not resolve a ratio beyond about √M, and a variance of zero would imply an infinite one.
Array undo_filter(const Array& variances, const InvertibleFilter& filter, double level, Index signals) {
  const auto eigenvalue_at = [&](double variance) {
    return filter.eigenvalue_at(std::log(variance) - level);
  };
  const double middle = eigenvalue_at(middle_variance(variances));
  const double reach = std::sqrt(signals);
  // Where the filter is flat near 0, sampling noise would imply eigenvalues that are far too small.
  const double least = std::min(middle, filter.least_resolved(std::sqrt(variances.size()) / reach));
  return (middle / variances.unaryExpr(eigenvalue_at).max(least)).max(1 / reach).min(reach);
}

FittedFilter fitted_filter(const Matrix& graph, const InvertibleFilter& filter,
                           const FilterPlacement& placement, double total_variance) {
  const Array eigenvalues = graph_spectrum(graph).values;
  const Array gains = eigenvalues.unaryExpr([&](double x) { return filter.gain(placement.scale * x); });
  return {graph, eigenvalues, std::sqrt(total_variance) * std::exp(placement.level / 2) * gains.abs()};
}

Estimate fit_gsi(const Problem& problem, const Parameters& parameters, Monitor& monitor) {
  // The signals' units are unknown, so the first rounds guess which eigenvalue has the middle variance.
  constexpr std::array guesses{1.0, 0.25, 4.0};
  const std::size_t rounds = guesses.size() + parameters.integer("refits");
  const InvertibleFilter filter(*problem.filter);
  Selection selection(problem.moments, parameters);
  const Spectrum spectrum = centred_spectrum(selection.centred());
  const auto place_on_best = [&] {
    return filter.place(
        frequencies_of(graph_spectrum(selection.best(monitor).adjacency), selection.centred()));
  };

  std::vector<Array> tried;
  for (std::size_t round = 0; round < rounds; ++round) {
    double level = std::log(middle_variance(spectrum.values));
    if (round < guesses.size()) {
      level -= filter.log_variance(guesses[round] * InvertibleFilter::typical_eigenvalue);
    } else if (const auto placement = place_on_best()) {
      level = placement->level;
    }
    const Array inverses = undo_filter(spectrum.values, filter, level, problem.moments.count);
    if (std::ranges::any_of(tried,
                            [&](const Array& old) { return ((old - inverses).abs() < 0.01 * old).all(); })) {
      if (round >= guesses.size()) break;
      continue;
    }
    tried.push_back(inverses);

    const Matrix k = spectrum.values.any() ? compose(spectrum.vectors, inverses) : selection.centred();
    const auto solve = [&](double penalty, const Stopping& stopping, Monitor& solving) {
      return with_unit_edges(solve_cgl(k, penalty, stopping, solving));
    };
    Stage stage(monitor, round, rounds);
    selection.offer_path(solve, stage);
  }

  Estimate estimate = selection.best(monitor);
  if (const auto placement = place_on_best()) {
    estimate.filter = fitted_filter(estimate.adjacency, filter, *placement,
                                    double_centred(problem.moments.covariance).trace());
  }
  return estimate;
}

}  // namespace

Method gsi_method() {
  return {"gsi",
          "graph system identification: told the filter, but not its scale or gain",
          solver_options({cgl_penalty_option(),
                          integer_option("refits", 2, {0, 100}, "the rounds that use the fitted scale")},
                         1e-4),
          fit_gsi,
          [](std::size_t nodes, const Parameters&) { return dense_cost(nodes, 4e-7); },
          Told::filter,
          [](const Filter& filter) { return InvertibleFilter(filter).is_one_to_one(); }};
}

}  // namespace figlearn::baselines
