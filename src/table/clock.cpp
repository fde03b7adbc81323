#include "table/clock.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/statistics.hpp"

namespace figlearn::series {
namespace {

// Round numbers.
constexpr double most_unreadable = 0.1;  // of the labels
constexpr double most_backward = 0.1;    // of the steps. With more, the rows are in no order.
constexpr double most_repeats = 0.3;     // of the steps. With more, the labels are coarser than the rows.
constexpr double step_tolerance = 0.12;  // Months differ by this much.
constexpr double most_steps_a_row = 4;   // on average. Budget.

/// A time of day starts again at midnight.
double time_between(double earlier, double later, TimeFormat format) {
  return format == TimeFormat::time_of_day ? std::remainder(later - earlier, seconds_a_day) : later - earlier;
}

/// The lower quartile, so that skipped rows do not lengthen it, made exact by the steps that are near it.
double usual_step(std::vector<double> forward) {
  std::ranges::sort(forward);
  const double quartile = forward[forward.size() / 4];
  std::vector<double> near = forward;
  std::erase_if(near, [=](double step) { return std::abs(step / quartile - 1) > step_tolerance; });
  double step = near[near.size() / 2];
  const auto skips = as_array(forward);
  while ((skips > longest_skip * step).select(1, skips / step).mean() > most_steps_a_row) step *= 2;
  return step;
}

/// With the share of the steps that are the usual one, or -1 if they have no direction.
std::pair<Clock, double> clock_of_steps(TimeFormat format, std::vector<double> steps) {
  const double count = std::ssize(steps);
  const double rising = (as_array(steps) > 0).count();
  const double falling = (as_array(steps) < 0).count();
  if (rising + falling == 0 || std::min(rising, falling) > most_backward * (rising + falling))
    return {{}, -1};
  Clock clock{std::nullopt, 1, rising > falling ? Direction::oldest_first : Direction::newest_first};
  if (rising + falling < (1 - most_repeats) * count) return {clock, 0};
  as_array(steps) *= clock.sign();
  // A count that starts again and again, as a day of the month does, is no clock.
  const double widest = as_array(steps).maxCoeff();
  if (format != TimeFormat::time_of_day &&
      (as_array(steps) < -std::max(5 * widest, is_calendar(format) ? 3600.0 : 0)).count() > 1)
    return {clock, 0};
  std::erase_if(steps, [](double step) { return step <= 0; });
  clock.format = format;
  clock.step = usual_step(steps);
  const double regularity = ((as_array(steps) / clock.step - 1).abs() < step_tolerance).count() / count;
  for (const double months : {1, 3, 6, 12}) {
    const double length = months * seconds_a_year / 12;
    if (clock.has_dates() && std::abs(clock.step / length - 1) < 0.03) clock.step = length;
  }
  return {clock, regularity};
}

}  // namespace

ClockFinder::ClockFinder() {
  for (const TimeFormat format : time_formats) candidates_.push_back({format});
}

void ClockFinder::add(std::string_view label) {
  if (++rows_ > most_labels) return;
  for (Candidate& candidate : candidates_) {
    const auto time = read_time(label, candidate.format);
    if (time && candidate.last)
      candidate.steps.push_back(time_between(*candidate.last, *time, candidate.format));
    if (!time) ++candidate.failures;
    candidate.last = time;
  }
  std::erase_if(candidates_, [&](const Candidate& candidate) { return candidate.failures > 20 + rows_ / 2; });
}

Clock ClockFinder::result(const Clock& known) const {
  // Where two formats hold, as day first and month first can, the more regular wins, and then the finer.
  std::pair<Clock, double> best{{}, -0.5};
  for (const Candidate& candidate : candidates_) {
    if (candidate.failures > most_unreadable * std::min(rows_, most_labels)) continue;
    const bool is_known = candidate.format == known.format;
    if (is_known && rows_ == 1) return known;
    auto [clock, merit] = clock_of_steps(candidate.format, candidate.steps);
    merit += (is_known ? 0.25 : 0) - 1e-3 * std::min<double>(candidate.failures, 10);
    const bool is_finer = clock.has_dates() && clock.step < best.first.step;
    if (merit > best.second + (is_finer ? -1e-9 : 1e-9)) best = {clock, merit};
  }
  return best.first;
}

Tick Ticker::next(std::string_view label) {
  const auto time = clock_.format ? read_time(label, *clock_.format) : std::nullopt;
  Tick tick;
  if (time && last_label_time_ && clock_.format) {
    const double steps = clock_.sign() * time_between(*last_label_time_, *time, *clock_.format) / clock_.step;
    const double clock_change = clock_.format == TimeFormat::number ? 0 : 3600 / clock_.step;
    tick.advance = steps < -clock_change - 2 ? longest_skip + 1 : std::clamp(std::round(steps), 1.0, 1e12);
  }
  if (last_time_) tick.time = *last_time_ + clock_.sign() * tick.advance;
  if (time && clock_.has_dates()) tick.time = *time / clock_.step;
  last_time_ = tick.time;
  last_label_time_ = time || !last_label_time_ ? time : *last_label_time_ + clock_.sign() * clock_.step;
  return tick;
}

std::string duration_text(double seconds) {
  constexpr std::array<std::pair<double, const char*>, 6> units{{{seconds_a_year, "year"},
                                                                 {seconds_a_year / 12, "month"},
                                                                 {7 * seconds_a_day, "week"},
                                                                 {seconds_a_day, "day"},
                                                                 {3600, "hour"},
                                                                 {60, "minute"}}};
  const auto text = [](double count, const char* unit) {
    return fmt::format("{:.3g} {}{}", count, unit, std::abs(count - 1) < 0.005 ? "" : "s");
  };
  for (const auto& [length, unit] : units) {
    const double count = seconds / length;
    if (count > 10 || (count > 0.5 && std::abs(count - std::round(count)) < 0.005)) return text(count, unit);
  }
  return text(seconds, "second");
}

}  // namespace figlearn::series
