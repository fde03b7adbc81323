#pragma once

#include <memory>

namespace figlearn {

/// Ends the job when a rank dies, which srun by default does not. The ranks form a ring, in which a thread of
/// each sends heartbeats to the next. Every rank must make one, and MPI must allow threads.
class Watch {
 public:
  /// A rank is taken for dead after so many seconds of silence.
  explicit Watch(double patience);
  /// Waits until the rank before this one is through too.
  ~Watch();

 private:
  class Ring;
  std::unique_ptr<Ring> ring_;
};

}  // namespace figlearn
