#pragma once

#include <cmath>
#include <cstddef>

namespace figlearn {

/// Hears of a fit's progress, and may end the fit by throwing. The base class does neither.
class Monitor {
 public:
  virtual ~Monitor() = default;
  /// A method calls this every iteration, and at least about once a second, with the share of its work done.
  virtual void step(double /*fraction*/) {}
  /// A method calls this when its shortcut has failed. Its share of the work starts again from 0, and it now
  /// needs all the memory that its `Cost` names.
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

}  // namespace figlearn
