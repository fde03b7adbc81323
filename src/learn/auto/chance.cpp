#include "learn/auto/chance.hpp"

#include <algorithm>

#include "base/statistics.hpp"
#include "graph/pairs.hpp"
#include "linalg/functions.hpp"

namespace figlearn::automatic {
namespace {

// Tuned, on tables of noise and on the hunt's worlds with other seeds.
constexpr double probability_in_noise = 0.75;  // which the best pair of a table with no graph seldom passes
constexpr double even_surprise = 2.3;          // at which half of that is asked

/// How far a reading is from independent columns, in standard errors: by its greatest correlation, or by the
/// squares of all. Each direction that was taken out has used up about one standard error of those.
double surprise_of(const TimeScale& scale, const Reading& reading, const Array& pair_rows, Index directions) {
  const Indices informed = indices_where(scale.pair_rows > 0);
  if (informed.empty()) return 0;
  const Array squares = Array(pairs_of(reading.correlation).square() * pair_rows)(informed);
  const double count = squares.size();
  const double of_all = (squares.mean() - 1) * std::sqrt(count / std::max(variance_of(squares), 2.0));
  const double greatest = std::sqrt((squares / scale.tail_inflation(informed)).maxCoeff());
  const double chance_of_greatest = count * std::erfc(greatest / std::sqrt(2.0));
  return std::max(of_all + directions, -normal_quantile(std::clamp(chance_of_greatest, 1e-15, 0.5)));
}

}  // namespace

double least_probability(const Examination& examination, const TableKind& kind, double best_probability) {
  const double of_networks = std::min(kind.no_graph, 1 - best_probability);
  if (examination.is_lagged.any()) return of_networks;
  // The networks' prior has many graphs that the rows cannot show, so by them alone noise would often get
  // edges. The fastest changes are the most nearly independent rows.
  const TimeScale& scale = examination.time_scales.back();
  const auto asked = [](double surprise) {
    return probability_in_noise * logistic(2 * (even_surprise - surprise));
  };
  // What a trend leaves of a drift makes plain correlations greater, by about the share that it took.
  const Array plain_rows = scale.marginal_rows / (1 + examination.course_share);
  const double of_whole = asked(surprise_of(scale, scale.whole, plain_rows, 0));
  const double of_rest =
      asked(surprise_of(scale, scale.deflated, scale.pair_rows, scale.factor_sizes.size()));
  // A cause that is as likely as not counts in full.
  return std::max({of_networks, of_whole, std::min(1.0, 2 * kind.common_cause) * of_rest});
}

}  // namespace figlearn::automatic
