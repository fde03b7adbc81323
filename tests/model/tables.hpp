#pragma once

#include "learn/registry.hpp"
#include "model/training.hpp"
#include "support/signals.hpp"

namespace figlearn::testing {

inline Learner learner_named(std::string_view name, const std::vector<std::string>& settings = {}) {
  const Method& method = find_method(name);
  return {&method, parse_settings(method.options, settings)};
}

inline Training train_on(const Matrix& table, const Learner& learner = learner_named("correlation")) {
  StageMonitor silent;
  return train(observations_of(table), learner, silent);
}

}  // namespace figlearn::testing
