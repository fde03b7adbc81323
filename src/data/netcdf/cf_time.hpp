#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace figlearn::tables {

/// Turns counts such as "hours since 1900-01-01" into dates: CF conventions, 4.4.
class CfTime {
 public:
  /// Nothing for other units, or for a calendar without dates.
  static std::optional<CfTime> of(std::string_view units, std::string_view calendar);

  /// In the calendar's own terms, so that there may be a 30 February. It has an offset if the origin has one
  /// other than 0. "" for a count that gives no year from 1 to 9999. A count that may be out by `rounding`
  /// gives the roundest time that near.
  std::string text(double count, double rounding = 0) const;
  /// The same with every digit, where a double would round nanoseconds.
  std::string exact_text(std::int64_t count) const;

 private:
  enum class Calendar { standard, gregorian, julian, no_leap, all_leap, even_months };

  /// The days from a fixed one to a month's first. The months count from January of the year 0.
  double first_day(long month) const;

  Calendar calendar_ = Calendar::standard;
  /// One of the two is 0.
  double unit_seconds_ = 0;
  double unit_months_ = 0;
  long origin_month_ = 0;
  /// From the start of that month.
  double origin_seconds_ = 0;
  double offset_ = 0;
};

}  // namespace figlearn::tables
