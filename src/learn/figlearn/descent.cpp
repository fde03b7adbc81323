#include "learn/figlearn/descent.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>

#include "learn/figlearn/stopping.hpp"

namespace figlearn::wasserstein {

Descent::Descent(const Settings& settings, std::size_t nodes, Monitor& monitor, Profile& profile)
    : settings_(settings),
      planned_((settings.refit ? 2 : 1) * settings.iterations),
      monitor_(monitor),
      profile_(profile),
      guard_(settings, nodes) {
  losses_.reserve(planned_);
}

void Descent::run(GraphHalf& graph, FilterHalf& filter) {
  double graph_loss = 0;
  double least = unbounded;
  StoppingRule stopping(settings_, graph);
  for (std::size_t iteration = 1; iteration <= settings_.iterations; ++iteration) {
    const Projection projection = graph.project();
    profile_.finish(Phase::projection);
    guard_.begin_iteration(projection, graph_loss);
    const double misfit = fit_filter(filter, projection);
    const Response response = filter.response();
    profile_.finish(Phase::network);
    graph_loss = graph.differentiate(response);
    const double loss = misfit + graph_loss;
    profile_.finish(Phase::gradient);
    if (!std::isfinite(loss))
      throw std::runtime_error(fmt::format("the fit diverged at iteration {}", iteration));

    const bool best = loss < least;
    if (best) {
      least = loss;
      filter.keep();
    }
    graph.step(best);
    losses_.push_back(loss);
    monitor_.step(static_cast<double>(losses_.size()) / static_cast<double>(planned_));
    profile_.finish(Phase::adam);
    if (stopping.is_met(iteration, least)) break;
  }
  filter.restore();
}

double Descent::fit_filter(FilterHalf& filter, const Projection& projection) {
  FilterState state = filter.aim_at(projection);
  for (std::size_t steps = 0; steps < settings_.filter_steps;) {
    const FilterState next = filter.step(guard_.rate());
    if (guard_.accepts(state, next)) {
      state = next;
      ++steps;
    } else {
      filter.restore();
      state = filter.aim_at(projection);
    }
  }
  return state.misfit;
}

}  // namespace figlearn::wasserstein
