#pragma once

#include "model/preparation.hpp"

namespace figlearn {

/// Passes on a training's progress, and refuses the table as soon as it is plain that the memory will not
/// hold it. The constructor and the checks throw InputError, with the count of columns that would fit.
class MemoryGuard : public StageMonitor {
 public:
  /// `cost` is that of the method, on all the table's columns. The table and the monitor must outlive this.
  MemoryGuard(const Observations& table, const Cost& cost, double limit, StageMonitor& monitor);

  /// Once it is known how many rows are held.
  void check_rows(Index rows) const;
  /// Before work that has no shortcut.
  void check_in_full() const;

  void begin(const std::string& stage) override { monitor_.begin(stage); }
  void step(double fraction) override { monitor_.step(fraction); }
  void count_rows(std::size_t rows) override { monitor_.count_rows(rows); }
  void start_over() override;

 private:
  void check(double bytes, std::string_view occasion) const;

  const Observations& table_;
  Cost cost_;
  double limit_;
  StageMonitor& monitor_;
};

}  // namespace figlearn
