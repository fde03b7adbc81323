#pragma once

#include "learn/method.hpp"

namespace figlearn {

std::vector<Method> baseline_methods();

namespace baselines {

#define METHOD(make) Method make();
#include "learn/baselines/methods.def"
#undef METHOD

/// The cost of a fit that takes `seconds_per_cube` n³ seconds and keeps a few dozen n x n matrices.
Cost dense_cost(std::size_t nodes, double seconds_per_cube);

}  // namespace baselines
}  // namespace figlearn
