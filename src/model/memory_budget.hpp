#pragma once

#include "learn/method.hpp"
#include "table/observations.hpp"

namespace figlearn {

/// Refuses a table as soon as it is plain that the memory will not hold its training. The constructor and the
/// checks throw InputError, with the count of columns that would fit.
class MemoryBudget {
 public:
  /// It refuses nothing.
  MemoryBudget() = default;
  /// `cost` is that of the method, on all the table's columns.
  MemoryBudget(const Observations& table, const Cost& cost, double limit);

  /// Once it is known how many rows are held.
  void check_rows(Index rows) const;
  /// Before work that has no shortcut.
  void check_in_full() const;

 private:
  double bytes_of(double matrices) const { return matrices * sizeof(double) * columns_ * columns_; }
  void check(double bytes, std::string_view occasion) const;

  std::string table_;
  std::size_t columns_ = 0;
  Cost cost_;
  double limit_ = 0;
};

}  // namespace figlearn
