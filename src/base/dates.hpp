#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace figlearn {

/// The ways to read a row's label as a time. One label may allow several, so a whole column must decide.
enum class TimeFormat {
  /// 2024-01-31, 2024-031, 2024-01, 2024Q1 and 2024-W05-3; also any order with the month's English name.
  year_first,
  day_first,
  month_first,
  /// 20240131, 202401, 2024013114, 20240131T1430Z and so on.
  compact,
  /// Seconds, or their thousandths, millionths or billionths, since 1970.
  epoch,
  /// 14:30, in seconds from midnight.
  time_of_day,
  number,
};

inline constexpr std::array time_formats{
    TimeFormat::year_first, TimeFormat::day_first,   TimeFormat::month_first, TimeFormat::compact,
    TimeFormat::epoch,      TimeFormat::time_of_day, TimeFormat::number};

inline constexpr double seconds_a_day = 86400;
inline constexpr double seconds_a_year = 365.2425 * seconds_a_day;

inline bool is_calendar(TimeFormat format) {
  return format < TimeFormat::time_of_day;
}

struct Instant {
  /// A date's count from 1970: in UTC if it has an offset, and else on its own clock.
  double seconds = 0;
  /// How far its clock is ahead of UTC, in seconds.
  std::optional<double> offset = std::nullopt;
};

/// A date may be followed by a time of day, and that by its offset from UTC.
std::optional<Instant> read_instant(std::string_view label, TimeFormat format);

/// Its seconds alone.
std::optional<double> read_time(std::string_view label, TimeFormat format);

/// "+09:00"
std::string offset_text(double seconds);

/// Whether it is spelled as a date or a time of day is, even if it lacks the year or names no real day.
bool looks_like_time(std::string_view label);

}  // namespace figlearn
