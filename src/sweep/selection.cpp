#include "sweep/selection.hpp"

#include "base/errors.hpp"
#include "base/text.hpp"

namespace figlearn {

Selection::Selection(const Plan& plan, const std::vector<std::string>& only, const std::string& shard)
    : Conditions(plan, only) {
  if (shard.empty()) return;
  const std::vector<std::string> parts = split(shard, '/');
  const auto index = whole_number(parts.front());
  const auto count = whole_number(parts.back());
  if (parts.size() != 2 || !index || !count || *index >= *count) {
    throw InputError("--shard " + shard + ": write I/N with I from 0 to N - 1, as in --shard 0/4");
  }
  shard_ = *index;
  shard_count_ = *count;
}

bool Selection::in_shard(const Plan& plan, const Trial& trial) const {
  if (shard_count_ == 1) return true;
  // A setting's repeats go round the shards in turn, which evens out their work.
  const std::uint64_t first_shard = plan.id({trial.choices, 0}) % shard_count_;
  return (first_shard + trial.repeat) % shard_count_ == shard_;
}

}  // namespace figlearn
