#pragma once

#include "sweep/conditions.hpp"

namespace figlearn {

/// The part of a plan that `--only` and `--shard` pick.
class Selection : public Conditions {
 public:
  /// `shard` is I/N, or empty. Throws InputError with the likely fix.
  explicit Selection(const Plan& plan, const std::vector<std::string>& only = {},
                     const std::string& shard = {});

  /// A trial's shard follows from its own parameters, so it stays there when the spec grows.
  bool in_shard(const Plan& plan, const Trial& trial) const;

 private:
  std::uint64_t shard_ = 0;
  std::uint64_t shard_count_ = 1;
};

}  // namespace figlearn
