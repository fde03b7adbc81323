#include "learn/baselines/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/text.hpp"
#include "graph/pairs.hpp"
#include "learn/baselines/rough_gain.hpp"

namespace figlearn::baselines {
namespace {

/// Scores that differ by rounding alone stay on one side of a threshold.
constexpr double below_rounding = 1 - 1e-12;

constexpr Index most_degree = 40;  // that is screened. The work grows as its square. Budget.
// An offer whose rough gain is a smaller share of the best one is not judged. A round number.
constexpr double least_rough_share = 0.5;

/// Descending.
std::vector<double> positive_scores(const Matrix& scores) {
  const Array pairs = pairs_of(scores);
  std::vector<double> ranked;
  std::ranges::copy_if(pairs, std::back_inserter(ranked), [](double score) { return score > 0; });
  std::ranges::sort(ranked, std::greater());
  return ranked;
}

/// Up to `most` of those with a positive score, the strongest first.
std::vector<NodePair> strongest_pairs(const Matrix& scores, std::size_t most) {
  std::vector<std::pair<double, NodePair>> scored;
  for (Index i = 0; i < scores.rows(); ++i) {
    for (Index j = i + 1; j < scores.rows(); ++j) {
      if (scores(i, j) > 0) scored.push_back({scores(i, j), {i, j}});
    }
  }
  std::vector<NodePair> pairs(std::min(most, scored.size()));
  const auto end = scored.begin() + std::ssize(pairs);
  std::nth_element(scored.begin(), end, scored.end(), std::greater());
  std::sort(scored.begin(), end, std::greater());
  std::transform(scored.begin(), end, pairs.begin(), [](const auto& entry) { return entry.second; });
  return pairs;
}

/// For the number of edges, from 1 to `most`, that gains most.
class CountSearch {
 public:
  CountSearch(std::size_t most, std::function<double(std::size_t)> gain_of)
      : most_(most), gain_of_(std::move(gain_of)) {}

  void try_count(std::size_t count) {
    if (count == 0 || count > most_ || gains_.contains(count)) return;
    gains_[count] = gain_of_(count);
    if (peak_ == 0 || gains_[count] > gains_[peak_]) peak_ = count;
  }

  /// A geometric ladder down to one edge, with wider rungs where most nodes would be alone.
  void try_ladder(std::size_t nodes) {
    for (std::size_t count = most_; count > 0; count = 2 * count > nodes ? count * 3 / 4 : count / 3)
      try_count(count);
  }

  /// Between the rungs beside the best.
  void close_in() {
    for (std::size_t stride = peak_ / 6 + 1; has_moved(stride) || stride > 1;) stride = (stride + 1) / 2;
  }

  /// From a guess, with strides that grow while they gain.
  void climb(std::size_t stride, std::size_t finest) {
    for (++stride; has_moved_either_way(stride);) stride *= 2;
    for (stride /= 2; stride > finest; stride /= 2) has_moved_either_way(stride);
  }

  std::size_t best_count() const { return peak_; }
  double best_gain() const { return gains_.at(peak_); }

 private:
  /// Tries a stride to either side.
  bool has_moved(std::size_t stride) {
    const std::size_t centre = peak_;
    try_count(centre - stride);
    try_count(centre + stride);
    return peak_ != centre;
  }

  /// The same, but the second side only if the first does not gain. The side that gained last comes first.
  bool has_moved_either_way(std::size_t stride) {
    const std::size_t centre = peak_;
    for (int side = 0; side < 2; ++side, goes_up_ = !goes_up_) {
      try_count(goes_up_ ? centre + stride : centre - stride);
      if (peak_ != centre) return true;
    }
    return false;
  }

  std::size_t most_;
  std::function<double(std::size_t)> gain_of_;
  std::map<std::size_t, double> gains_;
  std::size_t peak_ = 0;
  bool goes_up_ = false;
};

/// The scores come from the very signals that judge them, so every further edge fits some noise. This is the
/// term of the extended BIC (Chen and Chen, 2008) that charges for the choice of edges, in nats.
double size_charge(std::size_t edges, std::size_t pairs) {
  constexpr double gamma = 0.25;
  const auto log_factorial = [](std::size_t count) { return std::lgamma(static_cast<double>(count) + 1); };
  return gamma * (log_factorial(pairs) - log_factorial(edges) - log_factorial(pairs - edges));
}

}  // namespace

Selection::Selection(const Moments& moments, const Parameters& parameters, Index screened_from)
    : signals_(moments.count),
      screened_from_(screened_from),
      parameters_(parameters),
      centred_(centred_covariance(moments.covariance)),
      max_edges_(static_cast<std::size_t>(
          std::ceil(parameters.real("max_density") * count_pairs(moments.nodes())))) {
  const auto size = static_cast<double>(moments.nodes() - 1);
  empty_misfit_ =
      size > 0 ? spectral_misfit({{0, size, std::max(centred_.trace() / size, rounding_variance)}}) : 0;
  if (moments.nodes() >= screened_from) single_centred_ = centred_.cast<float>();
}

double Selection::gain_of(const Matrix& adjacency) {
  const bool is_large = single_centred_.size() > 0;
  std::vector<NodePair> edges =
      is_large ? pairs_where(pairs_of(adjacency) != 0, adjacency.rows()) : std::vector<NodePair>();
  if (const auto known = judged_.find(edges); known != judged_.end()) return known->second;
  auto frequencies = is_large ? single_frequencies_of(adjacency, single_centred_) : std::nullopt;
  if (!frequencies) frequencies = frequencies_of(decompose(laplacian(adjacency)), centred_);
  const double gain = empty_misfit_ - spectral_misfit(*frequencies) -
                      2 * size_charge(count_edges(adjacency), count_pairs(adjacency.rows())) / signals_;
  if (is_large && std::ssize(edges) <= most_degree * adjacency.rows())
    judged_.emplace(std::move(edges), gain);
  return gain;
}

double Selection::try_threshold(const Matrix& scores, double threshold) {
  Matrix adjacency = edges_above(scores, std::nextafter(threshold, 0));
  const double gain = gain_of(adjacency);
  // The margin keeps rounding from choosing between two offers of one graph.
  if (gain > best_gain_ + 1e-9) {
    best_gain_ = gain;
    best_.weights = scores;
    best_.adjacency = std::move(adjacency);
  }
  return gain;
}

void Selection::try_given_threshold(const Matrix& scores, double threshold) {
  if (best_.adjacency.size() == 0) {
    best_.weights = scores;
    best_.adjacency = edges_above(scores, std::nextafter(threshold, 0));
    return;
  }
  if (best_gain_ == -unbounded) best_gain_ = gain_of(best_.adjacency);
  try_threshold(scores, threshold);
}

void Selection::search_thresholds(const Matrix& scores, std::size_t start, Monitor& monitor) {
  if (const double given = parameters_.real("threshold"); given > 0)
    return try_given_threshold(scores, given);
  const std::vector<double> ranked = positive_scores(scores);
  if (ranked.empty()) {
    try_threshold(scores, 0);
    return;
  }
  double tried = 0;
  CountSearch search(std::min(ranked.size(), max_edges_), [&](std::size_t count) {
    monitor.step(tried / (tried + 10));
    ++tried;
    return try_threshold(scores, ranked[count - 1] * below_rounding);
  });
  if (start > 0) {
    search.try_count(std::min({start, ranked.size(), max_edges_}));
    search.climb(start / 8, start / 100);
    return;
  }
  search.try_ladder(scores.rows());
  // A closer look is worth its cost only where it might win.
  if (search.best_gain() >= best_gain_ - std::abs(best_gain_) / 4) search.close_in();
}

bool Selection::screen(const Matrix& scores) {
  const Index n = scores.rows();
  if (n < screened_from_ || parameters_.real("threshold") > 0) return false;
  const std::size_t room = most_degree * n / 2;
  const std::vector<NodePair> pairs = strongest_pairs(scores, std::min(room, max_edges_));
  if (pairs.empty()) return false;
  CountSearch search(pairs.size(), [&](std::size_t count) {
    return rough_gain(centred_, std::span(pairs).first(count)) -
           2 * size_charge(count, count_pairs(n)) / signals_;
  });
  search.try_ladder(n);
  search.close_in();
  if (4 * search.best_count() > 3 * room) return false;
  best_rough_gain_ = std::max(best_rough_gain_, search.best_gain());
  if (best_rough_gain_ > 0 && search.best_gain() < least_rough_share * best_rough_gain_) return true;
  const auto [i, j] = pairs[search.best_count() - 1];
  const double before = best_gain_;
  try_threshold(scores, scores(i, j) * below_rounding);
  if (best_gain_ > before) is_rough_ = true;
  return true;
}

const Estimate& Selection::best(Monitor& monitor) {
  if (std::exchange(is_rough_, false)) {
    const Matrix scores = best_.weights;
    search_thresholds(scores, count_edges(best_.adjacency), monitor);
  }
  return best_;
}

Estimate Selection::best_with_signs(Monitor& monitor) {
  Estimate estimate = best(monitor);
  if (signed_scores_.size() == 0) return estimate;
  // Of all the pairs, since the user's rule may choose others. `run_method` keeps those of the edges.
  estimate.details = {signed_scores_.cwiseMax(-1).cwiseMin(1), 0 * estimate.adjacency};
  const Matrix strengths = estimate.details->strength.cwiseProduct(estimate.adjacency);
  const double weakest = (estimate.adjacency.array() != 0).select(strengths.array().abs(), 1).minCoeff();
  const Array left_out = pairs_of(Matrix(signed_scores_ - strengths));
  const bool are_negative = strengths.sum() > 0;
  if (const Index count = (left_out * (are_negative ? -1 : 1) >= weakest).count(); count > 0) {
    estimate.findings.push_back(fmt::format(
        "{} with a {} score as strong as an edge's {} left out; --set sign=absolute keeps both signs.",
        counted(count, "pair"), are_negative ? "negative" : "positive", count == 1 ? "was" : "were"));
  }
  return estimate;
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
    stage.step(0);
    if (!screen(oriented)) search_thresholds(oriented, 0, stage);
    if (keeps_signs_ && best_.weights.size() > 0 && best_.weights == oriented) signed_scores_ = scores;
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
  return selection.best(monitor);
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
