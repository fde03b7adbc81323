#pragma once

#include <functional>

#include "base/errors.hpp"
#include "linalg/distributed/ranks.hpp"

namespace figlearn {

/// The ranks of one `learn`. The first reads, prints and writes. The others sleep until it calls them to a
/// fit.
class LearnRanks {
 public:
  /// Those of the launcher, or else this process alone. Throws InputError if they have not found each other.
  explicit LearnRanks(bool is_distributed);
  ~LearnRanks();
  LearnRanks(const LearnRanks&) = delete;
  LearnRanks& operator=(const LearnRanks&) = delete;

  const Ranks& ranks() const { return ranks_; }
  /// The first rank does `lead`, and the others `help` if they are called. A fault on any ends all of them,
  /// with one message and the same status.
  ExitStatus run(const std::function<void()>& lead, const std::function<void()>& help);
  /// Within `lead`.
  void call_others() { settle_call(true); }

 private:
  /// Only the first rank's first word counts, and it is returned on all.
  bool settle_call(bool are_needed);

  Ranks ranks_;
  /// Apart from the fit's, in whose calls a fault may leave other ranks waiting.
  MPI_Comm control_ = MPI_COMM_NULL;
  bool is_call_settled_ = false;
};

}  // namespace figlearn
