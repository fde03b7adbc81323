#include "table/clock.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/statistics.hpp"
#include "base/text.hpp"

namespace figlearn::series {
namespace {

// Round numbers.
constexpr double most_unreadable = 0.1;  // of the labels
constexpr double most_backward = 0.1;    // of the steps. With more, the rows are in no order.
constexpr double most_repeats = 0.3;     // of the steps. With more, the labels are coarser than the rows.
constexpr double most_doubled = 0.1;     // of the times, in rows that are to be sorted
constexpr std::size_t labels_looked_at = 100;
constexpr double step_tolerance = 0.12;  // Months differ by this much.
constexpr double most_steps_a_row = 4;   // on average. Budget.

/// A time of day starts again at midnight.
double time_between(double earlier, double later, TimeFormat format) {
  return format == TimeFormat::time_of_day ? std::remainder(later - earlier, seconds_a_day) : later - earlier;
}

/// A year of two digits is in the century that lets it follow the time before.
double in_century_of(double before, double time, std::string_view label) {
  constexpr double century = 36'525 * seconds_a_day;
  if (!(std::abs(time - before) > 0.9 * century)) return time;
  // The year is among the first three numbers.
  std::size_t end = 0;
  for (int run = 0; run < 3 && end < label.size(); ++run) {
    const std::size_t first = std::min(label.find_first_of("0123456789", end), label.size());
    end = std::min(label.find_first_not_of("0123456789", first), label.size());
    if (end - first > 2) return time;
  }
  return before + std::remainder(time - before, century);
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

/// Between the neighbours that are both known.
std::vector<double> steps_between(const std::vector<double>& times, TimeFormat format) {
  std::vector<double> steps;
  for (std::size_t k = 1; k < times.size(); ++k) {
    if (!is_gap(times[k - 1] + times[k])) steps.push_back(time_between(times[k - 1], times[k], format));
  }
  return steps;
}

/// Whether rows that mostly run one way have some out of place, and are still as far apart when sorted. A
/// clock that is set back comes to times that it had, and the runs of two subjects would interleave.
bool has_strays(const std::vector<double>& times, const std::vector<double>& sorted, double sign,
                const Clock& when_sorted) {
  std::vector<double> forward;
  bool has_found = false;
  for (std::size_t k = 1; k < times.size(); ++k) {
    const double step = sign * (times[k] - times[k - 1]);
    if (step > 0) forward.push_back(step);
    if (!(step < 0)) continue;
    const auto [first, end] = std::equal_range(sorted.begin(), sorted.end(), times[k]);
    has_found = has_found || end - first == 1;
  }
  return has_found && !forward.empty() && when_sorted.step > (1 - 2 * step_tolerance) * usual_step(forward);
}

/// Whether more of the steps go one way than would in shuffled rows, by three standard deviations.
bool has_a_direction(const std::vector<double>& steps) {
  return std::abs(as_array(steps).sign().sum()) > 3 * std::sqrt((steps.size() + 2) / 3.0);
}

}  // namespace

ClockFinder::ClockFinder(bool is_headed_as_time) : is_headed_as_time_(is_headed_as_time) {
  for (const TimeFormat format : time_formats) candidates_.push_back({format});
}

void ClockFinder::add(std::string_view label) {
  if (++rows_ > most_labels) return;
  for (Candidate& candidate : candidates_) {
    const std::optional<Instant> instant = read_instant(label, candidate.format);
    double time = instant ? instant->seconds : gap_value;
    if (instant && is_calendar(candidate.format)) {
      const auto before = std::find_if_not(candidate.times.rbegin(), candidate.times.rend(), is_gap);
      if (before != candidate.times.rend()) time = in_century_of(*before, time, label);
    }
    candidate.times.push_back(time);
    if (!instant) ++candidate.failures;
    if (!instant || !instant->offset) continue;
    auto& [least, greatest] = candidate.offsets;
    least = std::fmin(least, *instant->offset);
    greatest = std::fmax(greatest, *instant->offset);
    ++candidate.zoned;
  }
  std::erase_if(candidates_, [&](const Candidate& candidate) { return candidate.failures > 20 + rows_ / 2; });
  if (rows_ > labels_looked_at) return;
  const auto digits = std::ranges::count_if(label, [](char byte) { return byte >= '0' && byte <= '9'; });
  const bool is_number = read_time(label, TimeFormat::number).has_value();
  if ((looks_like_time(label) || (is_headed_as_time_ && digits >= 4 && !is_number)) && time_like_++ == 0)
    example_ = label;
}

/// With its merit, which is below that of any reading in which the rows have a direction as they stand.
std::pair<Clock, double> ClockFinder::clock_of(const Candidate& candidate) const {
  const TimeFormat format = candidate.format;
  const std::vector<double> own_steps = steps_between(candidate.times, format);
  const auto [in_file, merit] = clock_of_steps(format, own_steps);
  std::vector<double> sorted = candidate.times;
  std::erase_if(sorted, is_gap);
  if (std::ranges::is_sorted(sorted) || (format == TimeFormat::time_of_day && merit >= 0))
    return {in_file, merit};
  std::ranges::sort(sorted);
  const std::vector<double> steps = steps_between(sorted, format);
  auto [clock, regularity] = clock_of_steps(format, steps);
  // Times that repeat are those of several subjects or sites, whose rows belong where they are.
  const bool are_distinct = (as_array(steps) == 0).count() <= most_doubled * steps.size();
  // Dates of birth are not the times of the rows, and subjects' visits are runs that sorting would
  // interleave.
  const bool is_regular = regularity > 0.5;
  const bool are_times =
      is_calendar(format) ? is_regular || is_headed_as_time_ : is_regular && is_headed_as_time_;
  const bool has_runs = merit >= 0 || (!is_regular && has_a_direction(own_steps));
  if (!clock.format || !are_distinct || !are_times ||
      (has_runs &&
       !has_strays(candidate.times, sorted, as_array(own_steps).sign().sum() < 0 ? -1 : 1, clock)))
    return {in_file, merit};
  clock.is_shuffled = true;
  return {clock, merit >= 0 ? merit : 0.1 * regularity - 0.4};
}

Clock ClockFinder::result(const Clock& known) const {
  // Where two formats hold, as day first and month first can, the more regular wins, and then the finer.
  std::pair<Clock, double> best{{}, -0.5};
  for (const Candidate& candidate : candidates_) {
    const std::size_t labels = std::min(rows_, most_labels);
    if (candidate.failures > most_unreadable * labels) continue;
    const bool is_known = candidate.format == known.format;
    auto [clock, merit] = is_known && rows_ == 1 ? std::pair(known, 1.0) : clock_of(candidate);
    clock.offsets = candidate.offsets;
    if (candidate.zoned > 0 && candidate.zoned < labels - candidate.failures)
      clock.doubt = "Some of the rows' times have a zone, and the others were taken as UTC.";
    merit += (is_known ? 0.25 : 0) - 1e-3 * std::min<double>(candidate.failures, 10);
    const bool is_finer = clock.has_dates() && clock.step < best.first.step;
    if (merit > best.second + (is_finer ? -1e-9 : 1e-9)) best = {clock, merit};
  }
  if (!best.first.format && rows_ > 2 && 2 * time_like_ > std::min(rows_, labels_looked_at)) {
    best.first.doubt = fmt::format(
        "The rows' labels, such as \"{}\", look like times, but {}. So each row was taken as one step{}. "
        "Give each row a time of its own, such as 2024-01-31 14:30, or --order none if the order means "
        "nothing.",
        cut_short(example_, 60),
        best.second > -0.5 ? "they repeat or start again"
                           : "they cannot be read, or are not in the order of one series",
        best.second > -0.5 ? "" : ", oldest first");
  }
  return best.first;
}

void sort_in_time(Indices& places, const std::vector<std::string>& labels, const Clock& clock) {
  std::vector<std::pair<double, Index>> timed;
  timed.reserve(places.size());
  for (const Index t : places) {
    const double last = timed.empty() ? -1e300 : timed.back().first;
    timed.emplace_back(read_time(labels[t], clock.format.value()).value_or(last), t);
  }
  std::ranges::stable_sort(timed, {}, &std::pair<double, Index>::first);
  std::ranges::transform(timed, places.begin(), &std::pair<double, Index>::second);
}

Tick Ticker::next(std::string_view label) {
  auto time = clock_.format ? read_time(label, *clock_.format) : std::nullopt;
  if (time && last_label_time_ && clock_.has_dates()) time = in_century_of(*last_label_time_, *time, label);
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
