#pragma once

#include "learn/method.hpp"
#include "sweep/record.hpp"

namespace figlearn {

/// Thrown by a monitor to drop the trial in flight. It is no std::exception, so it is never a trial's
/// failure.
struct Interrupted {};

/// What a worker holds.
struct TrialContext {
  const Plan& plan;
  const std::vector<Method>& methods;
  /// Of the trial's source, if that loads files.
  const Contents* contents = nullptr;
  /// The rank's, for a method that asks for no other number.
  std::size_t threads = 1;
  /// As in `Order`.
  std::string devices = {};
};

/// Draws the inputs, fits and scores. A trial that throws, turns NaN or passes a limit gives a
/// failed record.
Record run_trial(const TrialContext& context, const Trial& trial, Monitor& monitor);

/// Adds the scores that a record with kept graphs lacks, with no fit. It returns without the graphs.
Record score_again(const TrialContext& context, Record stored, Monitor& monitor);

Record failed_record(const Trial& trial, std::string error, double seconds = 0);

}  // namespace figlearn
