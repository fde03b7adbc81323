#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/dates.hpp"
#include "base/gaps.hpp"
#include "stats/series/autoregression.hpp"

namespace figlearn::series {

/// What a table's labels say of time.
struct Clock {
  /// Nothing if they give no spacing, and each row is one step.
  std::optional<TimeFormat> format = std::nullopt;
  /// The usual time from row to row, in the format's unit.
  double step = 1;
  Direction direction = Direction::oldest_first;
  /// The rows have yet to be sorted, and the other fields tell of them as they will be then.
  bool is_shuffled = false;
  /// The least and the greatest of the labels' offsets from UTC, in seconds, or gaps if they have none.
  std::array<double, 2> offsets = {gap_value, gap_value};
  /// A sentence for the user, if the labels look like times but do not give what times should.
  std::string doubt = {};

  bool has_dates() const { return format && is_calendar(*format); }
  /// 1 if time rises from row to row, and else -1.
  double sign() const { return direction == Direction::oldest_first ? 1 : -1; }
};

/// Finds the clock of a column of labels, in memory that does not grow with it.
class ClockFinder {
 public:
  /// Later ones are passed over. Budget.
  static constexpr std::size_t most_labels = 20'000;

  /// Plain numbers put rows in order only under a heading that calls them times.
  explicit ClockFinder(bool is_headed_as_time = false);

  void add(std::string_view label);
  /// `known` is the clock of a like table. It settles what these labels leave open.
  Clock result(const Clock& known = {}) const;

 private:
  struct Candidate {
    TimeFormat format;
    /// Gaps for the labels that it cannot read.
    std::vector<double> times = {};
    std::size_t failures = 0;
    std::array<double, 2> offsets = {gap_value, gap_value};
    std::size_t zoned = 0;
  };

  std::pair<Clock, double> clock_of(const Candidate& candidate) const;

  std::vector<Candidate> candidates_;
  bool is_headed_as_time_;
  /// Of the first labels, those that look like times, and one of them.
  std::size_t time_like_ = 0;
  std::string example_;
  std::size_t rows_ = 0;
};

/// Puts these places of `labels` oldest first. One whose label is no time stays behind the one before it.
void sort_in_time(Indices& places, const std::vector<std::string>& labels, const Clock& clock);

/// A row's place in time, in steps.
struct Tick {
  /// From the row before: 1 at least, also where a time repeats or a clock is set back. A longer jump back
  /// counts as a long pause.
  double advance = 1;
  /// From 1970 if the rows have dates, and else from the first row.
  double time = 0;
};

class Ticker {
 public:
  explicit Ticker(const Clock& clock) : clock_(clock) {}

  /// A label that is no time counts as one step.
  Tick next(std::string_view label);

 private:
  Clock clock_;
  std::optional<double> last_label_time_;
  std::optional<double> last_time_;
};

/// The most empty rows that stand in for skipped times. After a longer pause a series starts afresh. Budget.
inline constexpr double longest_skip = 100;

/// "15 minutes", "1 day"
std::string duration_text(double seconds);

}  // namespace figlearn::series
