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
  part_ = {*index, *count, plan.stopping.has_value()};
}

bool Selection::in_shard(const Plan& plan, const Trial& trial) const {
  return part_.holds(plan.keys(trial), trial.repeat);
}

}  // namespace figlearn
