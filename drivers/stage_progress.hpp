#pragma once

#include <optional>

#include "base/monitor.hpp"
#include "base/progress.hpp"

namespace figlearn {

/// Shows each stage's progress: as a bar on a terminal, and as lines in a log.
class StageProgress : public StageMonitor {
 public:
  void begin(const std::string& stage) override;
  void step(double fraction) override;
  void start_over() override;
  void count_rows(std::size_t rows) override;
  /// Wipes the bar.
  void end() { progress_.reset(); }

 private:
  std::optional<Progress> progress_;
  std::string stage_;
  /// The share at which the work started over, and the greatest since. The bar shows the way from there.
  std::optional<double> first_ = 0;
  double reached_ = 0;
};

}  // namespace figlearn
