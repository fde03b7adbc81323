#include "learn/baselines/methods.hpp"

namespace figlearn {

std::vector<Method> baseline_methods() {
  return {
#define METHOD(make) baselines::make(),
#include "learn/baselines/methods.def"
#undef METHOD
  };
}

Cost baselines::dense_cost(std::size_t nodes, double seconds_per_cube) {
  constexpr double matrices = 40;
  const auto n = static_cast<double>(nodes);
  return {seconds_per_cube * n * n * n, matrices * sizeof(double) * n * n};
}

}  // namespace figlearn
