#include "data/long/time_order.hpp"

#include <algorithm>
#include <numeric>

#include "base/dates.hpp"

namespace figlearn::tables {
namespace {

/// None if a label is not in this format.
std::vector<double> times_of(const std::vector<std::string>& labels, TimeFormat format) {
  std::vector<double> times;
  for (const std::string& label : labels) {
    const std::optional<double> time = read_time(label, format);
    if (!time) return {};
    times.push_back(*time);
  }
  return times;
}

/// Where day and month could be swapped, the right reading has few different steps, and short ones.
std::pair<std::size_t, double> irregularity(std::vector<double> times) {
  std::ranges::sort(times);
  std::vector<double> steps(times.size());
  std::adjacent_difference(times.begin(), times.end(), steps.begin());
  steps[0] = steps.back();
  std::ranges::sort(steps);
  const double usual = steps[steps.size() / 2];
  const auto is_unusual = [usual](double step) { return step < 0.85 * usual || step > 1.15 * usual; };
  return {std::ranges::count_if(steps, is_unusual), usual};
}

}  // namespace

std::optional<std::vector<std::uint32_t>> places_in_time(const std::vector<std::string>& labels) {
  std::vector<double> times;
  bool is_date = false;
  for (const TimeFormat format :
       {TimeFormat::year_first, TimeFormat::day_first, TimeFormat::month_first, TimeFormat::number}) {
    std::vector<double> other = times_of(labels, format);
    if (other.empty() || (!times.empty() && irregularity(other) >= irregularity(times))) continue;
    times = std::move(other);
    is_date = format != TimeFormat::number;
  }
  if (times.empty()) return std::nullopt;
  std::vector<std::uint32_t> order(labels.size());
  std::iota(order.begin(), order.end(), 0);
  // A double cannot hold nanoseconds since 1970, so the digits have the last word.
  std::ranges::sort(order, {}, [&](std::uint32_t i) { return std::tie(times[i], labels[i]); });
  std::vector<std::uint32_t> places(labels.size());
  for (std::size_t k = 1; k < order.size(); ++k) {
    const std::string& label = labels[order[k]];
    const bool is_same = is_date && times[order[k]] == times[order[k - 1]] &&
                         label.find('.', label.find(':')) == std::string::npos;
    places[order[k]] = places[order[k - 1]] + (is_same ? 0 : 1);
  }
  return places;
}

}  // namespace figlearn::tables
