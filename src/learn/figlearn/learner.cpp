#include "learn/figlearn/learner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "graph/laplacian.hpp"
#include "graph/signals.hpp"
#include "learn/figlearn/descent.hpp"
#include "learn/figlearn/direction.hpp"
#include "learn/figlearn/instruction_set.hpp"
#include "learn/figlearn/known.hpp"
#include "learn/figlearn/plain/graph.hpp"
#include "learn/figlearn/plain/network.hpp"
#include "learn/figlearn/target.hpp"
#include "learn/figlearn/tuned/denormals.hpp"
#include "learn/figlearn/tuned/graph.hpp"
#include "learn/figlearn/tuned/network.hpp"

namespace figlearn::wasserstein {
namespace {

std::unique_ptr<FilterHalf> make_filter_half(const Problem& problem, Network start,
                                             const Settings& settings) {
  if (problem.filter != nullptr) return std::make_unique<KnownFilter>(*problem.filter, settings.fit_gain);
  if (settings.tuned && settings.width <= TunedNetwork::max_width) {
    return std::make_unique<TunedNetwork>(start, problem.moments.nodes(), settings.reuse_tolerance,
                                          chosen_kernels());
  }
  return std::make_unique<PlainNetwork>(std::move(start));
}

std::unique_ptr<GraphHalf> make_graph_half(Matrix target, Array logits, const Settings& settings,
                                           Profile& profile) {
  if (settings.tuned)
    return std::make_unique<TunedGraph>(target, logits, settings, chosen_kernels(), profile);
  return std::make_unique<PlainGraph>(std::move(target), std::move(logits), settings);
}

/// What to divide a given graph's weights by, for the network to see eigenvalues of the usual size.
double weight_unit(const Matrix& graph) {
  constexpr double slack = 4;
  const double largest = graph.maxCoeff();
  return largest > slack || (largest > 0 && largest < 1 / slack) ? largest : 1;
}

/// A filter's free factor can make up for small weights, so nothing then draws the edges' towards 1. Brings
/// the mean of the upper of the weights' two groups there, if it falls plainly short.
Matrix with_edges_near_one(const Matrix& weights) {
  constexpr int most_passes = 50;
  constexpr double near_enough = 0.8;
  double edge = weights.mean();
  for (int pass = 0; pass < most_passes && edge > 0; ++pass) {
    const auto is_upper = weights.array() > edge / 2;
    edge = is_upper.select(weights.array(), 0).sum() / is_upper.count();
  }
  return edge > 0 && edge < near_enough ? Matrix((weights / edge).cwiseMin(1)) : weights;
}

FittedFilter sample_filter(FilterHalf& filter, const Matrix& graph) {
  const Array eigenvalues = graph_spectrum(graph).values;
  filter.aim_at({eigenvalues, Array::Zero(eigenvalues.size())});
  return {graph, eigenvalues, filter.response().gains};
}

}  // namespace

Estimate learn(const Problem& problem, const Settings& settings, Monitor& monitor, Profile& profile) {
  const bool guarded = settings.guard != Guard::off;
  const bool may_rescale = problem.filter != nullptr ? settings.fit_gain : guarded;
  const Matrix& covariance = problem.moments.covariance;
  std::optional<Direction> direction;
  if (problem.is_standardised && problem.filter == nullptr && problem.graph == nullptr)
    direction = choose_direction(covariance);
  const double unit = direction     ? std::sqrt(covariance.diagonal().mean()) / direction->deviation()
                      : may_rescale ? working_unit(covariance)
                                    : 1;
  const double graph_unit = problem.graph != nullptr && guarded ? weight_unit(*problem.graph) : 1;
  // Worked out where it is needed, since memory peaks during the descent.
  const auto target = [&]() -> Matrix { return covariance_root(covariance, settings.rank_cut) / unit; };
  Start start = draw_start(problem.moments.nodes(), settings);
  const std::unique_ptr<FilterHalf> filter = make_filter_half(problem, std::move(start.network), settings);

  Descent descent(settings, problem.moments.nodes(), monitor, profile);
  const auto descend = [&](GraphHalf& graph) {
    const FlushDenormals flush;
    profile.finish(Phase::setup);
    descent.run(graph, *filter);
  };

  Estimate estimate;
  const bool learns_graph = problem.graph == nullptr;
  if (learns_graph) {
    const std::unique_ptr<GraphHalf> graph =
        make_graph_half(target(), std::move(start.logits), settings, profile);
    descend(*graph);
    estimate.weights = graph->kept_weights();
  } else {
    estimate.weights = *problem.graph;
  }
  const double threshold = learns_graph ? settings.threshold : 0;

  if (learns_graph && !settings.refit) {
    estimate.filter = sample_filter(*filter, estimate.weights);
  } else {
    const Matrix fixed =
        learns_graph ? edges_above(estimate.weights, threshold) : Matrix(estimate.weights / graph_unit);
    KnownGraph graph(target(), fixed);
    descend(graph);
    estimate.filter = sample_filter(*filter, fixed);
  }
  if (problem.is_standardised && settings.fit_gain) estimate.weights = with_edges_near_one(estimate.weights);
  estimate.adjacency = edges_above(estimate.weights, threshold);
  estimate.loss = as_array(descent.losses()) * unit * unit;

  if (!learns_graph) estimate.filter->graph = *problem.graph;
  estimate.filter->eigenvalues *= graph_unit;
  estimate.filter->response *= unit;
  if (direction) remark_on_direction(*direction, estimate);
  if (descent.lowest_filter_rate() < settings.filter_rate) {
    estimate.warnings.push_back(fmt::format(
        "The filter's network was unstable at the rate {:g}, so the fit lowered that, at times to {:.2g}.",
        settings.filter_rate, descent.lowest_filter_rate()));
  }
  profile.finish(Phase::setup);
  return estimate;
}

}  // namespace figlearn::wasserstein
