#include "learn/figlearn/stopping.hpp"

#include <algorithm>
#include <utility>

#include "graph/laplacian.hpp"

namespace figlearn::wasserstein {

bool StoppingRule::is_met(std::size_t iteration, double least_loss) {
  return iteration % settings_.stop_window == 0 && (has_loss_settled(least_loss) || have_edges_settled());
}

bool StoppingRule::has_loss_settled(double least_loss) {
  const double before = std::exchange(least_loss_, least_loss);
  return settings_.stop_tolerance > 0 && least_loss >= (1 - settings_.stop_tolerance) * before;
}

bool StoppingRule::have_edges_settled() {
  if (settings_.stop_changes == 0 || !graph_.is_learned()) return false;
  const Matrix before = std::exchange(edges_, edges_above(graph_.kept_weights(), settings_.threshold));
  if (before.size() == 0) return false;
  // A graph may be learned as its complement, and what there is to find is then in the pairs that it lacks.
  const Index edges = count_edges(edges_);
  const Index fewer = std::min(edges, count_pairs(edges_.rows()) - edges);
  const Index changes = count_edges((edges_ - before).cwiseAbs());
  return static_cast<double>(changes) < settings_.stop_changes * static_cast<double>(fewer);
}

}  // namespace figlearn::wasserstein
