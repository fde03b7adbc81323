#pragma once

#include "base/progress.hpp"

namespace figlearn {

/// From now on, stopwatches know when this process has been suspended.
void notice_suspensions();

/// Wall time, less that for which a scheduler suspended the process. It leaves out all the time between the
/// two readings around a suspension, so read it often.
class Stopwatch {
 public:
  Stopwatch();

  double seconds();
  /// Throws std::runtime_error if more seconds have passed.
  void enforce(double limit);

 private:
  double seconds_at(Clock::time_point now);

  Clock::time_point start_ = Clock::now();
  Clock::time_point last_reading_ = start_;
  unsigned resumptions_;
};

}  // namespace figlearn
