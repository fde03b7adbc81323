#pragma once

#include <array>
#include <string>
#include <unordered_set>
#include <vector>

#include "sweep/plan.hpp"

namespace figlearn {

/// The trials that `--only` picks, in every command that has it.
class Conditions {
 public:
  /// Each text is COLUMN=VALUE or COLUMN=VALUE,VALUE. A trial must match one value of each column.
  /// Throws InputError with the flag and the likely fix.
  Conditions(const Plan& plan, const std::vector<std::string>& texts, std::string flag = "--only");

  bool includes(Axis axis, std::size_t choice) const { return included_[axis][choice]; }
  bool includes(std::uint32_t repeat, TrialId id) const;
  bool includes(const Trial& trial, TrialId id) const;

  /// Empty if all pass.
  const std::unordered_set<std::uint64_t>& repeats() const { return repeats_; }
  const std::unordered_set<TrialId>& ids() const { return ids_; }

 private:
  void restrict_column(const Plan& plan, const std::string& name, const std::vector<std::string>& values);

  std::string flag_;
  std::array<std::vector<bool>, all_axes.size()> included_;
  std::unordered_set<std::uint64_t> repeats_;
  std::unordered_set<TrialId> ids_;
};

}  // namespace figlearn
