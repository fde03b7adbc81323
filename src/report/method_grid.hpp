#pragma once

#include <set>

#include "sweep/plan.hpp"

namespace figlearn {

/// The settings at which one method ran.
class MethodGrid {
 public:
  /// `settings` are places on the plan's method axis.
  MethodGrid(const Plan& plan, std::string name, const std::set<std::uint32_t>& settings);

  const std::string& name() const { return name_; }
  bool is_single() const { return settings_.size() == 1; }
  /// The method with only the options that all its settings share.
  Choice as_choice() const;
  /// "rank=2 theta=0.5"
  std::string describe(const Choice& setting) const;
  /// "theta=0.5, the lowest" for each numeric option that is at an end of the values tried, unless it can go
  /// no further.
  std::vector<std::string> edges_of(const Choice& setting) const;

 private:
  std::string name_;
  std::vector<const Choice*> settings_;
  /// For each option that varies, its values; absent for a setting that lacks it.
  std::map<std::string, std::set<std::optional<Value>>> varying_;
};

}  // namespace figlearn
