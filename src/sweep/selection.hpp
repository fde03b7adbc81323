#pragma once

#include "sweep/conditions.hpp"
#include "sweep/request.hpp"

namespace figlearn {

/// The part of a plan that `--only` and `--shard` pick.
class Selection : public Conditions {
 public:
  /// `shard` is I/N, or empty. Throws InputError with the likely fix.
  explicit Selection(const Plan& plan, const std::vector<std::string>& only = {},
                     const std::string& shard = {});

  /// A trial's shard follows from its own parameters, so it stays there when the spec grows.
  bool in_shard(const Plan& plan, const Trial& trial) const;
  const Part& part() const { return part_; }

 private:
  Part part_;
};

}  // namespace figlearn
