#pragma once

#include "sweep/record.hpp"

namespace figlearn {

/// `score` adds to a finished trial what it lacks, from its kept graphs.
enum class Task { fit, score };

/// Where the master puts finished trials, and learns which are finished already.
class Ledger {
 public:
  virtual ~Ledger() = default;
  /// A trial that is done may be to run again.
  virtual bool needs(Task task, const Trial& trial, TrialId id) const = 0;
  /// Of a trial that needs scoring, with its graphs.
  virtual Record stored(TrialId id) const = 0;
  /// Once it returns, the records outlive the process. Throws if they cannot be saved.
  virtual void add(const std::vector<Record>& records) = 0;
};

}  // namespace figlearn
