#pragma once

#include <limits>
#include <span>
#include <vector>

namespace figlearn::tables {

/// A value that stands as marks of gaps do: at one end, repeated, and far from all others.
struct FarValue {
  double value = 0;
  std::size_t cells = 0;
  /// Where it is far. None if it is so in the table as a whole.
  std::vector<std::size_t> columns;

  /// -99, -9999 or 32767, as opposed to a 0 or a 99, which may well be measured.
  bool is_surely_a_mark() const;
};

struct Tally {
  double value = 0;
  std::size_t count = 0;
};

/// The few lowest of the distinct values that it is given. The upper end gets them negated.
class Tail {
 public:
  static constexpr std::size_t length = 10;

  void add(double value, std::size_t count = 1) {
    if (value <= bound_) insert(value, count);
  }
  /// It takes no more values.
  void close() { bound_ = -std::numeric_limits<double>::infinity(); }
  /// From the lowest up.
  const std::vector<Tally>& tallies() const { return tallies_; }

 private:
  void insert(double value, std::size_t count);

  double bound_ = std::numeric_limits<double>::infinity();
  std::vector<Tally> tallies_;
};

/// Watches both ends of each column, in memory that does not grow with the rows.
class FarValueSearch {
 public:
  explicit FarValueSearch(std::size_t columns) : lower_(columns), upper_(columns) {}

  void pass_over(std::size_t column) {
    lower_[column].close();
    upper_[column].close();
  }
  void add(std::span<const double> row);
  std::vector<FarValue> result() const;

 private:
  std::vector<Tail> lower_;
  std::vector<Tail> upper_;
  std::size_t rows_ = 0;
};

}  // namespace figlearn::tables
