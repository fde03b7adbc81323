#pragma once

#include <cmath>
#include <cstddef>
#include <string>

namespace figlearn {

/// Hears of a fit's progress, and may end the fit by throwing. The base class does neither.
class Monitor {
 public:
  virtual ~Monitor() = default;
  /// A method calls this every iteration, and at least about once a second, with the share of its work done.
  virtual void step(double /*fraction*/) {}
  /// A shortcut has failed, so the share of the work starts again from 0.
  virtual void start_over() {}
};

/// Reports the progress of a part as that of the whole, between two shares.
class Portion : public Monitor {
 public:
  Portion(Monitor& whole, double from, double to) : whole_(whole), from_(from), to_(to) {}

  void step(double fraction) override { whole_.step(std::lerp(from_, to_, fraction)); }
  void start_over() override { whole_.start_over(); }

 private:
  Monitor& whole_;
  double from_;
  double to_;
};

/// Part `index` of `count` equal ones.
class Stage : public Portion {
 public:
  Stage(Monitor& whole, std::size_t index, std::size_t count)
      : Portion(whole, static_cast<double>(index) / count, (index + 1.0) / count) {}
};

/// A monitor of work in stages, each of which counts its own fraction.
class StageMonitor : public Monitor {
 public:
  virtual void begin(const std::string& /*stage*/) {}
  /// In place of `step`, where the end is not known.
  virtual void count_rows(std::size_t /*rows*/) { step(0); }
};

/// Keeps a stop within reach, and tells no stage and no progress.
class QuietStages : public StageMonitor {
 public:
  explicit QuietStages(Monitor& monitor) : monitor_(monitor) {}
  void step(double /*fraction*/) override { monitor_.step(0); }

 private:
  Monitor& monitor_;
};

}  // namespace figlearn
