#pragma once

#include <optional>
#include <vector>

#include "linalg/moments.hpp"
#include "table/observations.hpp"

namespace figlearn {

/// A column's least or greatest value, and how often it stands there.
struct Extreme {
  double value = 0;
  std::size_t count = 0;
  /// The runs that those values form.
  std::size_t visits = 0;
};

/// Sums over one column's values, taken about its first so that a large mean costs no digits.
class ColumnSummary {
 public:
  static constexpr std::size_t most_levels = 32;

  /// Returns the value less the first.
  double add(double value);

  std::size_t count() const { return count_; }
  double first() const { return first_; }
  double mean() const;
  double variance() const;
  /// Whether the values differ by more than their rounding.
  bool varies() const;
  const Extreme& lowest() const { return lowest_; }
  const Extreme& highest() const { return highest_; }
  /// Its distinct values, up to one more than `most_levels`.
  const std::vector<double>& levels() const { return levels_; }
  bool is_whole() const { return is_whole_; }
  /// Whether it has values, but too few to fill the rest of so many rows from.
  bool is_nearly_empty(std::size_t rows) const { return count_ > 0 && count_ < 5 && 4 * count_ < rows; }

 private:
  std::size_t count_ = 0;
  double first_ = 0;
  double last_ = gap_value;
  double sum_ = 0;
  double squares_ = 0;
  Extreme lowest_;
  Extreme highest_;
  std::vector<double> levels_;
  bool is_whole_ = true;
};

/// What the first pass over a table finds, in memory that does not grow with its length.
struct Survey {
  std::vector<ColumnSummary> columns;
  /// All the rows, and those that have a value.
  std::size_t length = 0;
  std::size_t rows = 0;
  series::Clock clock = {};
  /// Of all the columns, if each is full or empty and there are two rows or more.
  std::optional<Moments> moments = std::nullopt;
};

/// Without the moments it does no algebra, and holds no matrix.
Survey survey_table(const Observations& table, bool wants_moments = true);

}  // namespace figlearn
