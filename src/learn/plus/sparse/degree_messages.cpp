#include "learn/plus/sparse/degree_messages.hpp"

#include <algorithm>

namespace figlearn::plus {
namespace {

constexpr double faint_odds = 1e-4;  // Budget.
// Guards.
constexpr double greatest_exponent = 300;
constexpr double least_sum = 1e-280;

/// Log odds may differ by hundreds, so the sums would underflow. Adding `shift` to each, and taking it from
/// every gain, changes nothing but makes `degree` the likeliest count under both.
struct Tilt {
  Index degree = 0;
  double shift = 0;
};

Tilt tilt_of(Array log_odds, const std::function<double(Index)>& gain) {
  auto heap = values_of(log_odds);
  std::ranges::make_heap(heap);
  Index degree = 0;
  double weakest = 0;
  for (; !heap.empty() && heap[0] + gain(degree) > 0; ++degree) {
    weakest = heap[0];
    std::ranges::pop_heap(heap);
    heap = heap.first(heap.size() - 1);
  }
  if (degree == 0) return {0, gain(0)};
  const double high = heap.empty() ? gain(degree - 1) : std::min(gain(degree - 1), -heap[0]);
  return {degree, (std::max(gain(degree), -weakest) + high) / 2};
}

/// The logarithm of the tilted factor, for each count below `counts`.
Array log_factors(const Tilt& tilt, Index counts, const std::function<double(Index)>& gain) {
  Array logs = Array::Zero(counts);
  for (Index d = 1; d < counts; ++d) logs[d] = logs[d - 1] + gain(d - 1) - tilt.shift;
  return logs;
}

template <typename Exponents>
Array guarded_exp(const Exponents& x) {
  return x.min(greatest_exponent).max(-greatest_exponent).exp();
}

}  // namespace

DegreeMessages degree_messages(const Array& log_odds, const std::function<double(Index)>& gain) {
  const Tilt tilt = tilt_of(log_odds, gain);
  // Most pairs are all but ruled out. Together they count as one, the last.
  const Array all_odds = guarded_exp(log_odds + tilt.shift);
  const Indices likely = indices_where(all_odds > faint_odds);
  const Index pairs = std::ssize(likely) + 1;
  Array odds(pairs);
  odds << all_odds(likely), (all_odds > faint_odds).select(0, all_odds).sum();
  const Array absent = 1 / (1 + odds);
  const Array present = odds * absent;
  // Greater counts have no weight to speak of. Budget.
  const Index counts = std::min(pairs, 2 * tilt.degree + 12) + 1;

  // Row k: the distribution of the count among the first k pairs.
  ArrayXX before = ArrayXX::Zero(pairs + 1, counts);
  before(0, 0) = 1;
  for (Index k = 0; k < pairs; ++k) {
    before.row(k + 1) = absent[k] * before.row(k);
    before.row(k + 1).tail(counts - 1) += present[k] * before.row(k).head(counts - 1);
  }
  // The factor that is to be expected after each count, over the later pairs.
  const Array logs = log_factors(tilt, counts + 1, gain);
  Array after = guarded_exp(logs - logs[tilt.degree]);
  const auto message = [&](Index k) {
    const auto distribution = before.row(k).transpose();
    return tilt.shift + std::log((least_sum + (distribution * after.tail(counts)).sum()) /
                                 (least_sum + (distribution * after.head(counts)).sum()));
  };
  const double to_outsider = message(pairs);
  DegreeMessages messages{Array::Constant(log_odds.size(), to_outsider), to_outsider};
  for (Index k = pairs - 1; k >= 0; --k) {
    if (k < std::ssize(likely)) messages.to_pairs[likely[k]] = message(k);
    for (Index d = 0; d < counts; ++d) after[d] = absent[k] * after[d] + present[k] * after[d + 1];
  }
  const double beyond_guard = (log_odds + tilt.shift - greatest_exponent).max(0).sum();
  messages.log_total = logs[tilt.degree] + std::log(after[0]) + odds.log1p().sum() + beyond_guard;
  return messages;
}

}  // namespace figlearn::plus
