#pragma once

#include "sweep/record.hpp"

namespace figlearn {

/// Where the master puts finished trials, and learns which are finished already.
class Ledger {
 public:
  virtual ~Ledger() = default;
  /// Whether the trial is to run; one that is done may be to run again.
  virtual bool needs(const Trial& trial, TrialId id) const = 0;
  /// Once it returns, the records outlive the process. Throws if they cannot be saved.
  virtual void add(const std::vector<Record>& records) = 0;
};

}  // namespace figlearn
