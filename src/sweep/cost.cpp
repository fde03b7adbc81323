#include "sweep/cost.hpp"

#include "base/limits.hpp"

namespace figlearn {

Cost input_cost(const Choice& source, std::size_t samples) {
  const double n = source.parameters.real("nodes");
  const double values = n * static_cast<double>(samples);
  if (is_past_dense_limit(source)) {
    // For a polynomial of a typical degree. Some breaks copy the signals.
    const double filtering = is_dataset(source) ? 0 : 30 * (4e-9 * n + 2e-9 * source.edges) * samples;
    return {1e-6 * source.edges + 2e-8 * values + filtering,
            100 * source.edges + 400 * n + sizeof(double) * 2 * values};
  }
  return {2e-5 + 1e-7 * n * n + 2e-10 * n * n * n + values * (1e-8 + 1e-10 * n),
          sizeof(double) * (8 * n * n + 2 * values)};
}

bool runs_at_size(const Method& method, const Parameters& parameters, std::size_t nodes) {
  return nodes <= max_nodes || method.takes_sparse_path(nodes, parameters);
}

Cost method_cost(const Method& method, const Parameters& parameters, std::size_t nodes, std::size_t samples) {
  const auto matrix = static_cast<double>(sizeof(double) * nodes * nodes);
  if (!method.takes_sparse_path(nodes, parameters)) {
    Cost cost = method.cost(nodes, parameters);
    cost.bytes += 2 * matrix;
    return cost;
  }
  const auto rows = static_cast<double>(sizeof(double) * nodes * samples);
  // Up to the limit, a trial also holds the truth, the covariance and the estimate as matrices.
  return {method.sparse->seconds(nodes, samples),
          method.sparse->bytes(nodes, samples, 1) + rows + (nodes <= max_nodes ? 8 * matrix : 0)};
}

}  // namespace figlearn
