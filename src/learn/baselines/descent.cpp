#include "learn/baselines/descent.hpp"

#include <cmath>
#include <numeric>

#include "learn/baselines/descent_state.hpp"

namespace figlearn::baselines {
namespace {

template <typename State>
Matrix run_cycles(const Matrix& k, double tolerance, Monitor& monitor) {
  constexpr int max_cycles = 40;
  constexpr int first_corrected_cycle = 5;
  const Index n = k.rows();
  State state(k);
  Matrix finished = state.theta;
  for (int cycle = 1; cycle <= max_cycles; ++cycle) {
    for (Index u = 0; u < n; ++u) {
      if (u % 16 == 0) monitor.step(static_cast<double>(cycle - 1) / max_cycles);
      if (!state.update_node(u)) return finished;
    }
    for (Index u = 0; u < n && cycle >= first_corrected_cycle; ++u) {
      if (u % 16 == 0) monitor.step(static_cast<double>(cycle) / max_cycles);
      state.add_to_diagonal(u, 1 - state.theta.row(u).sum());
    }
    if (!state.theta.allFinite()) break;
    const double change = (state.theta - finished).norm() / finished.norm();
    finished = state.theta;
    if (cycle > first_corrected_cycle && change < tolerance) break;
  }
  return finished;
}

}  // namespace

Matrix descend(Matrix k, double tolerance, Monitor& monitor, Kernel kernel) {
  const double share = 1.0 / k.rows();
  if (std::abs(k.sum()) * share < tolerance) k.array() += share;
  const Matrix theta = kernel == Kernel::tuned ? run_cycles<TunedDescent>(k, tolerance, monitor)
                                               : run_cycles<PlainDescent>(k, tolerance, monitor);
  return theta.array() - share;
}

}  // namespace figlearn::baselines
