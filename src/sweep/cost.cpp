#include "sweep/cost.hpp"

namespace figlearn {

Cost input_cost(std::size_t nodes, std::size_t samples) {
  const auto n = static_cast<double>(nodes);
  const double values = n * static_cast<double>(samples);
  return {2e-5 + 1e-7 * n * n + 2e-10 * n * n * n + values * (1e-8 + 1e-10 * n),
          sizeof(double) * (8 * n * n + 2 * values)};
}

Cost method_cost(const Method& method, const Parameters& parameters, std::size_t nodes) {
  Cost cost = method.cost(nodes, parameters);
  cost.bytes += static_cast<double>(2 * sizeof(double) * nodes * nodes);
  return cost;
}

}  // namespace figlearn
