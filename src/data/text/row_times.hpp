#pragma once

#include "data/text/columns.hpp"
#include "data/text/records.hpp"

namespace figlearn::tables {

/// Spells a row's time as one date, where the table has it in parts or as a spreadsheet's count of days.
class RowTimes {
 public:
  /// Nothing if the column of labels serves as it is.
  static std::optional<RowTimes> find(const std::vector<TextColumn>& columns,
                                      std::span<const SampleRow> sample, std::optional<std::size_t> labels);

  /// The coarsest first.
  std::vector<std::size_t> columns() const;
  std::string label(const Cells& cells) const;
  /// What the user is told.
  std::string note(const std::vector<TextColumn>& columns) const;

  enum class Part { date, serial, year, quarter, month, week, day, day_of_year, clock, hour, minute, second };

 private:
  /// Whether the rows read as times, with the part that was added last.
  bool fits(std::span<const SampleRow> sample);
  std::vector<std::string> labels_of(std::span<const SampleRow> sample) const;
  /// "hr" and "mm" may be measured. Such a column is a part only if it is needed to tell the rows apart, and
  /// does.
  void spare_measurements(const std::vector<TextColumn>& columns, std::span<const SampleRow> sample);

  std::vector<std::pair<Part, std::size_t>> parts_;
  /// The hour is written as 1430, or as 30 for half past midnight.
  bool is_hhmm_ = false;
};

}  // namespace figlearn::tables
