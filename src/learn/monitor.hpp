#pragma once

#include <cstddef>

namespace figlearn {

/// Hears of a fit's progress, and may end the fit by throwing. The base class does neither.
class Monitor {
 public:
  virtual ~Monitor() = default;
  /// A method calls this every iteration, and at least about once a second, with the share of its work done.
  virtual void step(double /*fraction*/) {}
};

/// Reports the progress of part `index` of `count` equal parts as progress of the whole.
class Stage : public Monitor {
 public:
  Stage(Monitor& whole, std::size_t index, std::size_t count) : whole_(whole), index_(index), count_(count) {}

  void step(double fraction) override { whole_.step((index_ + fraction) / count_); }

 private:
  Monitor& whole_;
  std::size_t index_;
  std::size_t count_;
};

}  // namespace figlearn
