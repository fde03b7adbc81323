#include "learn/auto/sparse/degree_beliefs.hpp"

#include <cmath>
#include <utility>

namespace figlearn::automatic {
namespace {

/// From its mode outwards, so that no term underflows before it is negligible. The scale is arbitrary.
void fill_poisson(double mean, std::span<double> chances) {
  const auto mode = std::min(static_cast<std::size_t>(mean), chances.size() - 1);
  chances[mode] = 1;
  for (std::size_t d = mode + 1; d < chances.size(); ++d) chances[d] = chances[d - 1] * mean / d;
  for (std::size_t d = mode; d > 0; --d) chances[d - 1] = chances[d] * d / mean;
}

}  // namespace

double DegreeBeliefs::update(std::span<const double> odds, double outside, double tilt,
                             const Factors& factors_of, std::span<float> messages) {
  constexpr double least_odds = 0.01;  // Fainter candidates count as outsiders. Budget.
  constexpr double guard = 1e-250;
  likely_.clear();
  double faint = outside * tilt;
  double mean = 0;
  for (std::size_t k = 0; k < odds.size(); ++k) {
    const double tilted = odds[k] * tilt;
    if (tilted < least_odds) {
      faint += tilted;
    } else {
      mean += likely_.emplace_back(k, tilted / (1 + tilted)).second;
    }
  }
  mean += faint;
  // A great hub's exact sums would cost the square of its degree, and differ little from Poisson's.
  if (constexpr std::size_t most_exact = 256; likely_.size() > most_exact) {
    likely_.clear();
    faint = mean;
  }
  const auto counts = static_cast<Index>(mean + 4 * std::sqrt(mean) + 5);

  // Row k: the chances of each count among the outsiders and the first k likely pairs.
  before_.resize((likely_.size() + 1) * counts);
  const auto row = [&](std::size_t k) { return as_array(std::span(before_).subspan(k * counts, counts)); };
  fill_poisson(faint, std::span(before_).first(counts));
  for (std::size_t k = 0; k < likely_.size(); ++k) {
    const double chance = likely_[k].second;
    row(k + 1) = (1 - chance) * row(k);
    row(k + 1).tail(counts - 1) += chance * row(k).head(counts - 1);
  }
  // The factor that is to be expected after each count, over the later pairs.
  after_.resize(counts + 1);
  factors_of(tilt, std::lround(mean), after_);
  const auto after = as_array(std::as_const(after_));
  const auto message = [&](std::size_t k) {
    const double ratio =
        (guard + (row(k) * after.tail(counts)).sum()) / (guard + (row(k) * after.head(counts)).sum());
    return std::clamp(tilt * ratio, 1e-6, 1e6);
  };
  posterior_.resize(counts);
  as_array(posterior_) = row(likely_.size()) * after.head(counts) + guard;
  as_array(posterior_) /= as_array(posterior_).sum();
  const double to_outsider = message(likely_.size());
  std::ranges::fill(messages, static_cast<float>(to_outsider));
  for (std::size_t k = likely_.size(); k-- > 0;) {
    const auto [place, chance] = likely_[k];
    messages[place] = static_cast<float>(message(k));
    for (Index d = 0; d < counts; ++d) after_[d] += chance * (after_[d + 1] - after_[d]);
  }
  return to_outsider;
}

}  // namespace figlearn::automatic
