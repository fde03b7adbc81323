#include "data/netcdf/cf_time.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>

#include "base/dates.hpp"
#include "data/packed/cell_texts.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

double seconds_in(std::string_view unit) {
  if (is_one_of(unit, {"s", "sec", "secs", "second", "seconds"})) return 1;
  if (is_one_of(unit, {"min", "mins", "minute", "minutes"})) return 60;
  if (is_one_of(unit, {"h", "hr", "hrs", "hour", "hours"})) return 3600;
  if (is_one_of(unit, {"d", "day", "days"})) return seconds_a_day;
  if (is_one_of(unit, {"week", "weeks"})) return 7 * seconds_a_day;
  if (is_one_of(unit, {"ms", "msec", "millisecond", "milliseconds"})) return 1e-3;
  if (is_one_of(unit, {"us", "microsecond", "microseconds"})) return 1e-6;
  return is_one_of(unit, {"ns", "nanosecond", "nanoseconds"}) ? 1e-9 : 0;
}

/// Takes "1900-1-31" off the front. The month and the day may be missing.
std::optional<std::array<int, 3>> take_origin_date(std::string_view& text) {
  std::array parts{0, 1, 1};
  for (std::size_t k = 0; k < parts.size() && (k == 0 || text.starts_with('-')); ++k) {
    if (k > 0) text.remove_prefix(1);
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), parts.at(k));
    if (error != std::errc()) return std::nullopt;
    text.remove_prefix(end - text.data());
  }
  const auto [year, month, day] = parts;
  if (year < 0 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  return parts;
}

}  // namespace

std::optional<CfTime> CfTime::of(std::string_view units, std::string_view calendar) {
  CfTime time;
  if (is_one_of(calendar, {"proleptic_gregorian"})) {
    time.calendar_ = Calendar::gregorian;
  } else if (is_one_of(calendar, {"julian"})) {
    time.calendar_ = Calendar::julian;
  } else if (is_one_of(calendar, {"noleap", "no_leap", "365_day", "365"})) {
    time.calendar_ = Calendar::no_leap;
  } else if (is_one_of(calendar, {"all_leap", "366_day"})) {
    time.calendar_ = Calendar::all_leap;
  } else if (is_one_of(calendar, {"360_day", "360"})) {
    time.calendar_ = Calendar::even_months;
  } else if (!is_one_of(calendar, {"", "standard", "gregorian", "utc", "tai"})) {
    return std::nullopt;
  }
  constexpr std::string_view since = " since ";
  const std::size_t middle = lower_case(units).find(since);
  if (middle == std::string::npos) return std::nullopt;
  const std::string_view unit = trimmed(units.substr(0, middle));
  time.unit_seconds_ = seconds_in(unit);
  time.unit_months_ = is_one_of(unit, {"month", "months"}) ? 1 : is_one_of(unit, {"year", "years"}) ? 12 : 0;
  std::string_view rest = trimmed(units.substr(middle + since.size()));
  const auto date = take_origin_date(rest);
  const auto clock = read_instant("1970-01-01 " + std::string(rest), TimeFormat::year_first);
  if (!date || !clock || time.unit_seconds_ + time.unit_months_ == 0) return std::nullopt;
  time.offset_ = clock->offset.value_or(0);
  time.origin_month_ = 12L * (*date)[0] + (*date)[1] - 1;
  time.origin_seconds_ = ((*date)[2] - 1) * seconds_a_day + clock->seconds + time.offset_;
  return time;
}

double CfTime::first_day(long month) const {
  if (calendar_ == Calendar::even_months) return 30.0 * month;
  // With years that start in March, a leap day comes last.
  const double year = std::floor((month - 2) / 12.0);
  const double days = 365 * year + std::floor(30.6 * (month - 2 - 12 * year) + 0.5);
  if (calendar_ == Calendar::no_leap) return days;
  if (calendar_ == Calendar::all_leap) return days + year;
  constexpr long reform = 12L * 1582 + 9;
  const double julian = days + std::floor(year / 4);
  if (calendar_ == Calendar::julian || (calendar_ == Calendar::standard && month < reform)) return julian;
  return julian + 2 - std::floor(year / 100) + std::floor(year / 400);
}

std::string CfTime::text(double count, double rounding) const {
  constexpr long last_month = 12L * 9999 + 11;
  const double months = count * unit_months_;
  if (!(std::abs(months) <= last_month && std::abs(count * unit_seconds_) <= 1e4 * seconds_a_year)) return "";
  long month = origin_month_ + std::lround(std::floor(months));
  double seconds = origin_seconds_ + count * unit_seconds_ +
                   (months - std::floor(months)) * (first_day(month + 1) - first_day(month)) * seconds_a_day;
  // A fraction of a day, as a file stores it, is seldom a whole second.
  const std::int64_t ticks_a_second = unit_seconds_ > 0 && unit_seconds_ <= 1 ? 1'000'000 : 1000;
  const double slack = std::max(rounding * unit_seconds_, unit_seconds_ > 60 ? 0.5 : 0);
  for (const double round : {3600, 1800, 600, 300, 60}) {
    if (std::abs(std::remainder(seconds, round)) >= slack) continue;
    seconds = round * std::round(seconds / round);
    break;
  }
  const std::int64_t ticks_a_day = 86400 * ticks_a_second;
  const std::int64_t ticks = std::llround(seconds * ticks_a_second);
  const std::int64_t clock = (ticks % ticks_a_day + ticks_a_day) % ticks_a_day;
  const std::int64_t days = (ticks - clock) / ticks_a_day;
  const double day = first_day(month) + days;
  month += std::lround(days / 30.4);
  while (first_day(month) > day) --month;
  while (first_day(month + 1) <= day) ++month;
  if (month < 12 || month > last_month) return "";
  return fmt::format("{:04}-{:02}-{:02} {}{}", month / 12, month % 12 + 1,
                     std::lround(day - first_day(month)) + 1, clock_text(clock, ticks_a_second),
                     offset_ == 0 ? "" : offset_text(offset_));
}

std::string CfTime::exact_text(std::int64_t count) const {
  if (unit_seconds_ == 0 || unit_seconds_ > 1e-6 || origin_seconds_ != std::floor(origin_seconds_))
    return text(static_cast<double>(count));
  const std::int64_t second = std::llround(1 / unit_seconds_);
  const std::int64_t fraction = (count % second + second) % second;
  const std::int64_t seconds = count / second - (count % second < 0 ? 1 : 0);
  CfTime whole = *this;
  whole.unit_seconds_ = 1;
  std::string date = whole.text(static_cast<double>(seconds));
  constexpr std::size_t end_of_seconds = 19;
  if (date.empty() || fraction == 0) return date;
  return date.insert(end_of_seconds, "." + std::to_string(second + fraction).substr(1));
}

}  // namespace figlearn::tables
