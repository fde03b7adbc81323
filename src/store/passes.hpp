#pragma once

#include "store/sweep_store.hpp"

namespace figlearn {

/// What a run has to do, pass by pass: score the kept trials that lack a score, run what is missing, and go
/// on with the further rounds of a stopping rule. All that it is given must outlive it.
class Passes {
 public:
  Passes(const Plan& plan, const Schedule& schedule, const SweepStore& store);

  /// Before any of them has run.
  const Workload& scoring() const { return scoring_; }
  const Pass& first_round() const { return first_round_; }
  bool has_work() const { return scoring_.to_run + first_round_.workload.to_run > 0; }
  /// All the fits that the rounds may come to.
  Workload most_fits() const;
  /// Sentences on the stored trials that will go on lacking one of the plan's scores.
  std::vector<std::string> unscored() const;

  /// It goes by what the store holds, so the last pass must have ended.
  std::optional<Pass> next();
  /// A sentence on how the settings stopped, or none without a rule.
  std::vector<std::string> verdict() const;

 private:
  /// Brings `due_` up to date.
  Pass round_after(const RepeatCounts& reached);

  const Plan& plan_;
  const Schedule& schedule_;
  const SweepStore& store_;
  Request request_;
  Workload scoring_;
  RepeatCounts due_;
  Pass first_round_;
  bool is_scored_ = false;
  bool has_begun_fits_ = false;
};

}  // namespace figlearn
