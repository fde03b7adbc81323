#include "learn/baselines/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "graph/pairs.hpp"

namespace figlearn::baselines {
namespace {

/// Descending.
std::vector<double> positive_scores(const Matrix& scores) {
  const Array pairs = pairs_of(scores);
  std::vector<double> ranked;
  std::ranges::copy_if(pairs, std::back_inserter(ranked), [](double score) { return score > 0; });
  std::ranges::sort(ranked, std::greater());
  return ranked;
}

/// A geometric ladder down to one edge, with wider rungs where most nodes would be alone.
std::vector<std::size_t> edge_counts(std::size_t most, std::size_t nodes) {
  std::vector<std::size_t> counts;
  for (std::size_t count = most; count > 0; count = 2 * count > nodes ? count * 3 / 4 : count / 3) {
    counts.push_back(count);
  }
  return counts;
}

/// The scores come from the very signals that judge them, so every further edge fits some noise. This is the
/// term of the extended BIC (Chen and Chen, 2008) that charges for the choice of edges, in nats.
double size_charge(std::size_t edges, std::size_t pairs) {
  constexpr double gamma = 0.25;
  const auto log_factorial = [](std::size_t count) { return std::lgamma(static_cast<double>(count) + 1); };
  return gamma * (log_factorial(pairs) - log_factorial(edges) - log_factorial(pairs - edges));
}

}  // namespace

Selection::Selection(const Moments& moments, const Parameters& parameters)
    : signals_(moments.count),
      parameters_(parameters),
      centred_(centred_covariance(moments.covariance)),
      max_edges_(static_cast<std::size_t>(
          std::ceil(parameters.real("max_density") * count_pairs(moments.nodes())))) {
  const Index n = moments.nodes();
  empty_misfit_ = spectral_misfit(frequencies_of({Array::Zero(n), Matrix::Identity(n, n)}, centred_));
}

double Selection::try_threshold(const Matrix& scores, double threshold) {
  Matrix adjacency = edges_above(scores, std::nextafter(threshold, 0));
  const Spectrum spectrum = decompose(laplacian(adjacency));
  const double gain = empty_misfit_ - spectral_misfit(frequencies_of(spectrum, centred_)) -
                      2 * size_charge(count_edges(adjacency), count_pairs(scores.rows())) / signals_;
  // The margin keeps rounding from choosing between two offers of one graph.
  if (gain > best_gain_ + 1e-9) {
    best_gain_ = gain;
    best_.weights = scores;
    best_.adjacency = std::move(adjacency);
  }
  return gain;
}

void Selection::search_thresholds(const Matrix& scores, Monitor& monitor) {
  monitor.step(0);
  const std::vector<double> ranked = positive_scores(scores);
  const double fixed = parameters_.real("threshold");
  if (fixed > 0 || ranked.empty()) {
    try_threshold(scores, fixed);
    return;
  }
  const std::size_t most = std::min(ranked.size(), max_edges_);
  std::map<std::size_t, double> gains;
  std::size_t peak = most;
  const auto try_count = [&](std::size_t count) {
    if (count == 0 || count > most || gains.contains(count)) return;
    const auto tried = static_cast<double>(gains.size());
    monitor.step(tried / (tried + 10));
    // Scores that differ by rounding alone stay on one side of the threshold.
    gains[count] = try_threshold(scores, ranked[count - 1] * (1 - 1e-12));
    if (gains[count] > gains[peak]) peak = count;
  };
  for (const std::size_t count : edge_counts(most, scores.rows())) try_count(count);

  // A closer look is worth its cost only where it might win.
  if (gains[peak] < best_gain_ - std::abs(best_gain_) / 4) return;
  for (std::size_t stride = peak / 6 + 1;; stride = (stride + 1) / 2) {
    const std::size_t centre = peak;
    try_count(centre - stride);
    try_count(centre + stride);
    if (stride == 1 && peak == centre) break;
  }
}

void Selection::offer(const Matrix& scores, Monitor& monitor) {
  const std::string sign = parameters_.has("sign") ? parameters_.word("sign") : "positive";
  const std::vector<std::string> signs =
      sign == "best" ? std::vector<std::string>{"positive", "negative", "absolute"} : std::vector{sign};
  for (std::size_t k = 0; k < signs.size(); ++k) {
    Matrix oriented = scores;
    if (signs[k] == "negative") oriented = 0 - scores.array();
    if (signs[k] == "absolute") oriented = scores.cwiseAbs();
    Stage stage(monitor, k, signs.size());
    search_thresholds(oriented, stage);
  }
}

void Selection::offer_path(const Solver& solve, Monitor& monitor) {
  const std::vector<double>& penalties = parameters_.numbers("penalties");
  const Stopping stopping{parameters_.real("tolerance"), parameters_.integer("iterations")};
  for (std::size_t k = 0; k < penalties.size(); ++k) {
    Stage solving(monitor, 2 * k, 2 * penalties.size());
    Stage choosing(monitor, 2 * k + 1, 2 * penalties.size());
    const Solution solution = solve(penalties[k], stopping, solving);
    if (solution.violation > stopping.tolerance && best_.warnings.empty()) {
      best_.warnings.push_back(fmt::format(
          "The solver stopped with its optimality conditions violated by {:.1e}, above the tolerance of {}.",
          solution.violation, stopping.tolerance));
    }
    offer(solution.matrix, choosing);
  }
}

Estimate select_along_path(const Moments& moments, const Parameters& parameters,
                           const Selection::Solver& solve, Monitor& monitor) {
  Selection selection(moments, parameters);
  selection.offer_path(solve, monitor);
  return selection.best();
}

std::vector<Option> selection_options(std::vector<Option> own) {
  own.push_back(
      real_option("threshold", 0, non_negative, "the least score of an edge; 0 picks it by likelihood"));
  own.push_back(
      real_option("max_density", 0.5, {0, 1, true}, "the largest share of pairs that likelihood may pick"));
  return own;
}

std::vector<Option> solver_options(std::vector<Option> own, double tolerance) {
  own = selection_options(std::move(own));
  own.push_back(real_option("tolerance", tolerance, {0, 0.1, true},
                            "how far the optimality conditions may be violated"));
  own.push_back(integer_option("iterations", static_cast<double>(Stopping{}.iterations), {1},
                               "the most that one solve may take"));
  return own;
}

Option sign_option() {
  return word_option("sign", {"best", "positive", "negative", "absolute"},
                     "which correlations mark an edge; best picks by likelihood");
}

}  // namespace figlearn::baselines
