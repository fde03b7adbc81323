#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "sweep/plan.hpp"

namespace figlearn {

/// One problem, as opposed to one draw of it: a data set, whatever rows are taken from it, or a simulation's
/// graph, filter and signals, whatever the seed and the repeat.
using Setting = std::array<std::uint32_t, 3>;

class Settings {
 public:
  explicit Settings(const Plan& plan);

  Setting of(const Trial& trial) const {
    return {sources_[trial.choices[graph_axis]], trial.choices[filter_axis],
            signals_[trial.choices[signals_axis]]};
  }

 private:
  /// For each choice, the first one that makes the same setting.
  std::vector<std::uint32_t> sources_;
  std::vector<std::uint32_t> signals_;
};

}  // namespace figlearn
