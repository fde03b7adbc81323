#include "data/long/time_order.hpp"

#include <fmt/format.h>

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

using Places = std::vector<std::uint32_t>;

/// Gives each time its place. Of those that share one, the first keeps its cells.
void move_times(Pivot& pivot, std::vector<double>& times, const Places& places) {
  std::vector<KeyCells> cells(std::ranges::max(places) + 1);
  std::vector<std::string> labels(cells.size());
  std::vector<double> moved(cells.size());
  for (std::size_t i = places.size(); i-- > 0;) {
    cells[places[i]] = std::move(pivot.times[i]);
    labels[places[i]] = std::move(pivot.labels[i]);
    moved[places[i]] = times[i];
  }
  pivot.times = std::move(cells);
  pivot.labels = std::move(labels);
  times = std::move(moved);
  for (Pivot::Entry& entry : pivot.entries) entry.time = places[entry.time];
}

/// The usual time between the values of the node that is read most often, or 0.
double polling_period(const Pivot& pivot, const std::vector<double>& times) {
  std::vector<std::vector<double>> of_nodes(pivot.nodes.size());
  for (const Pivot::Entry& entry : pivot.entries) of_nodes[entry.node].push_back(times[entry.time]);
  std::vector<double>& most = *std::ranges::max_element(of_nodes, {}, &std::vector<double>::size);
  return most.size() < 5 ? 0 : irregularity(std::move(most)).second;
}

/// Ends each round of polling at the longest pause within a period of its start, and before a node comes
/// again.
Places polling_rounds(const Pivot& pivot, const std::vector<double>& times, double period) {
  std::vector<Places> nodes_at(times.size());
  for (const Pivot::Entry& entry : pivot.entries) nodes_at[entry.time].push_back(entry.node);
  Places rounds(times.size());
  std::vector<std::size_t> seen_from(pivot.nodes.size(), times.size());
  for (std::size_t first = 0, round = 0; first < times.size(); ++round) {
    std::size_t last = first;
    double longest = 0;
    for (std::size_t t = first; t < times.size() && times[t] - times[first] < period; ++t) {
      if (std::ranges::any_of(nodes_at[t], [&](std::uint32_t node) { return seen_from[node] == first; }))
        break;
      for (const std::uint32_t node : nodes_at[t]) seen_from[node] = first;
      const double pause = t + 1 < times.size() ? times[t + 1] - times[t] : period;
      if (pause >= longest) std::tie(last, longest) = std::pair(t, pause);
      if (2 * pause > period) break;
    }
    while (first <= last) rounds[first++] = static_cast<std::uint32_t>(round);
  }
  return rounds;
}

void join_rounds(Pivot& pivot, std::vector<double>& times, bool are_dates) {
  // Round numbers.
  constexpr double widest_share = 0.25;   // of the period, that a round may take,
  constexpr double widest_seconds = 300;  // unless it is as short as this
  if (2 * pivot.entries.size() > (2 * pivot.nodes.size() - 1) * times.size()) return;
  const double period = polling_period(pivot, times);
  if (!(period > 0)) return;
  const Places rounds = polling_rounds(pivot, times, period);
  const double count = rounds.back() + 1.0;
  if (count > 0.8 * times.size() || count > 1.1 * (times.back() - times.front()) / period + 1) return;
  double widest = 0;
  double sum = 0;
  for (std::size_t t = 1, first = 0; t < times.size(); ++t) {
    if (rounds[t] != rounds[first]) first = t;
    if (t > first) sum += times[t] - times[t - 1];
    widest = std::max(widest, times[t] - times[first]);
  }
  if (sum / count > std::max(widest_share * period, are_dates ? widest_seconds : 0)) return;
  const char* unit = are_dates ? " s" : "";
  pivot.alignment = fmt::format(
      "the nodes are polled one after another, every {:g}{}: joined their {} times into {} rows, each at the "
      "first time of its round. No value moved by more than {:g}{}",
      period, unit, times.size(), count, widest, unit);
  move_times(pivot, times, rounds);
}

}  // namespace

void put_in_time(Pivot& pivot) {
  const std::vector<std::string>& labels = pivot.labels;
  std::vector<double> times;
  bool is_date = false;
  for (const TimeFormat format : {TimeFormat::year_first, TimeFormat::day_first, TimeFormat::month_first,
                                  TimeFormat::compact, TimeFormat::number}) {
    std::vector<double> other = times_of(labels, format);
    if (other.empty() || (!times.empty() && irregularity(other) >= irregularity(times))) continue;
    times = std::move(other);
    is_date = format != TimeFormat::number;
  }
  if (times.empty()) return;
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
  move_times(pivot, times, places);
  pivot.is_in_time = true;
  join_rounds(pivot, times, is_date);
}

}  // namespace figlearn::tables
