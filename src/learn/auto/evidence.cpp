#include "learn/auto/evidence.hpp"

#include <algorithm>

#include "graph/centring.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "stats/columns.hpp"

namespace figlearn::automatic {
namespace {

// The grid of graphs, from one that the rows barely show to a few plain edges. Round numbers.
constexpr std::array edge_sizes{0.7, 1.0, 1.5, 2.2, 3.3, 5.0, 9.0};  // in standard errors
constexpr std::array mean_degrees{0.2, 1.0, 3.0, 9.0};
constexpr std::array positive_shares{1.0, 0.5, 0.0};
constexpr double size_spread = 0.25;  // of the edges' sizes, relative to their mean
// With autocorrelation the standard errors are themselves estimates, and may be too small by these factors.
constexpr std::array error_factors{1.0, 1.1, 1.25, 1.5};

double log_mean_exp(const std::vector<double>& logs) {
  const double greatest = as_array(logs).maxCoeff();
  return greatest + std::log((as_array(logs) - greatest).exp().mean());
}

double log_bayes_factor(const Array& scores, Index nodes, bool is_autocorrelated) {
  const Array z = scores.max(-12).min(12);
  constexpr std::size_t graphs_a_size = positive_shares.size() * mean_degrees.size();
  std::vector<double> of_graphs(edge_sizes.size() * graphs_a_size);
  in_parallel(std::ssize(edge_sizes), [&](Index k) {
    const double size = edge_sizes.at(k);
    std::size_t graph = k * graphs_a_size;
    const double variance = 1 + squared(size_spread * size);
    const auto ratios = [&](double mean) -> Array {
      return ((z.square() - (z - mean).square() / variance) / 2).exp() / std::sqrt(variance);
    };
    const Array above = ratios(size);
    const Array below = ratios(-size);
    for (const double positive : positive_shares) {
      for (const double degree : mean_degrees) {
        const double density = degree / (nodes - 1 + degree);
        of_graphs[graph++] = sum_of_logs(1 - density + density * (positive * above + (1 - positive) * below));
      }
    }
  });
  std::vector<double> of_none;
  for (const double factor : error_factors) {
    of_none.push_back(z.square().sum() * (1 - 1 / squared(factor)) / 2 - z.size() * std::log(factor));
    if (!is_autocorrelated) break;
  }
  return log_mean_exp(of_graphs) - log_mean_exp(of_none);
}

}  // namespace

double log_odds_of_dependence(const Examination& examination) {
  // Normal scores, where there are any, since a long tail makes correlations skewed.
  std::vector<double> of_scales;
  for (const Summary& summary : examination.views.back().time_scales)
    of_scales.push_back(
        log_bayes_factor(summary.marginal, examination.nodes(), examination.is_autocorrelated));
  return log_mean_exp(of_scales);
}

double log_odds_without_drift(const Examination& examination) {
  std::vector<double> of_spans;
  for (const Array& scores : examination.scores_without_drift)
    of_spans.push_back(log_bayes_factor(scores, examination.nodes(), true));
  return of_spans.empty() ? log_odds_of_dependence(examination) : log_mean_exp(of_spans);
}

bool has_only_factors(const Examination& examination) {
  constexpr double fewest_rows = 150;  // With fewer, a smooth graph can pass for a factor. Tuned.
  constexpr double most_log_odds = 3;  // The factors leave a trace. Tuned.
  const Summary& summary = examination.main_view().best();
  return summary.deflation.factors > 0 && summary.rows >= fewest_rows &&
         log_bayes_factor(summary.root, examination.nodes(), true) < most_log_odds;
}

bool has_telling_sum(const Examination& examination) {
  constexpr double level = 3.5;  // in standard errors: one independent table in 2,000 passes it. Derived.
  const Summary& summary = examination.views.back().time_scales.back();
  const double variance = correlation_of(summary.covariance).sum() / examination.nodes();
  // It is a χ² over its degrees, which the cube root makes nearly normal.
  return !examination.is_autocorrelated &&
         std::abs(std::cbrt(variance) - 1) * std::sqrt(4.5 * summary.rows) > level;
}

double departure_from_laplacian(const Matrix& covariance, double rows) {
  if (covariance.sum() < 1e-10 * covariance.trace()) return 0;
  // A ridge regression of the sum on the differences, in their eigenvectors. Given the differences, the
  // share explained is a quadratic form in a random direction, whose mean and variance are known.
  auto [values, vectors] = decompose_off_constant(double_centred(covariance));
  values = values.max(0);
  const Array raised = values + (covariance.rows() / rows * values[values.size() / 2] + 1e-9 * values.mean());
  const Array cross = vectors.transpose() * covariance.rowwise().sum();
  const double explained = rows * (cross.square() / raised).sum() / covariance.sum();
  const Array leverages = values / raised;
  const double mean = leverages.sum();
  const double variance = 2 * std::max(leverages.square().sum() - mean * mean / rows, 1e-3 * mean);
  // Wilson and Hilferty's (1931) cube root makes a scaled χ² nearly normal.
  const double spread = variance / (9 * mean * mean);
  return (std::cbrt(explained / mean) - 1 + spread) / std::sqrt(spread);
}

}  // namespace figlearn::automatic
