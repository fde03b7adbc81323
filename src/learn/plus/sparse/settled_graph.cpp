#include "learn/plus/sparse/settled_graph.hpp"

#include "base/statistics.hpp"
#include "graph/laplacian.hpp"
#include "learn/plus/breakdown.hpp"
#include "learn/plus/sparse/mean_field.hpp"

namespace figlearn::plus {
namespace {

// All tuned, on small worlds and on random, geometric and scale-free graphs of 300 to 5,000 nodes under five
// filters.
constexpr int most_rounds = 5;
constexpr double hopeless_change = 0.15;  // From so poor a start, the rounds end in a wrong optimum.
constexpr double settled_change = 0.005;
constexpr double idle_change = 0.0003;  // Another round would show the same misfits.
constexpr double outlier_rate = 1e-4;   // at which chance alone puts a pair too far out
constexpr double most_doubt = 0.01;     // the expected share of wrong edges
// The count of the signals is only an estimate where they have gaps or memory, so the noise may be so much
// greater than it implies.
constexpr double most_noise = 1.25;
constexpr double slack = 0.05;  // of the other misfits, whose information is not exact

/// Whether the mean of so many squares could be that of standard normal values.
bool is_noise(double mean_square, double count) {
  return mean_square < 1 + slack + 3.5 * std::sqrt(2 / count);
}

bool leaves_only_noise(const LocalLikelihood& likelihood, const Links& links, const LinkUpdate& update,
                       Index nodes) {
  const LocalLikelihood::Misfits& misfits = likelihood.misfits();
  const double noise = misfits.overall;
  const double edges = total_weight(update.links);
  // The means would hide one pair that is far out.
  const double farthest = -normal_quantile(outlier_rate / count_pairs(nodes)) * std::sqrt(noise + slack);
  return std::abs(std::log(noise)) < std::log(most_noise) && is_noise(misfits.sum / noise, nodes) &&
         is_noise(misfits.degrees / (noise + update.degree_doubt / nodes), nodes) &&
         is_noise(update.edge_misfit / noise, edges) && std::sqrt(update.worst_edge_misfit) < farthest &&
         strongest_repulsion(likelihood, links, nodes) < farthest;
}

std::optional<SettledGraph> settle(const Matrix& covariance, double signals, Monitor& monitor) {
  // The start and two rounds are the rule.
  constexpr std::size_t stages = 3;
  const Index n = covariance.rows();
  Stage starting(monitor, 0, stages);
  Links links = predictive_links(covariance, signals, starting);
  const double unit = covariance.trace() / n;
  const SingleMatrix scaled = (covariance / unit).cast<float>();
  for (int round = 0; round < most_rounds && 2 * total_weight(links) > n; ++round) {
    Stage stage(monitor, std::min<std::size_t>(1 + round, stages - 1), stages);
    const LocalLikelihood likelihood(scaled, signals, links, stage);
    LinkUpdate update = update_links(likelihood, links, n, stage);
    if (!(update.change < hopeless_change)) break;
    if (update.change > settled_change || !leaves_only_noise(likelihood, links, update, n)) {
      if (update.change < idle_change) break;
      links = std::move(update.links);
      continue;
    }
    Array probabilities = pair_probabilities(likelihood, update, n);
    const double edges = probabilities.sum();
    const double overlooked = edges - total_weight(update.links);
    if (!(probabilities.min(1 - probabilities).sum() + overlooked < most_doubt * edges)) break;
    SettledGraph graph{std::move(probabilities),
                       pairs_of_links(links, n),
                       likelihood.filter(),
                       unit * likelihood.constant_variance(),
                       likelihood.filter_matrix(1),
                       likelihood.filter_matrix(-2),
                       std::sqrt(unit)};
    graph.filter.log_variance += std::log(unit);
    return graph;
  }
  return std::nullopt;
}

}  // namespace

std::optional<SettledGraph> settle_graph(const Matrix& covariance, double signals, Monitor& monitor) {
  try {
    return settle(covariance, signals, monitor);
  } catch (const Breakdown&) {
    return std::nullopt;
  }
}

}  // namespace figlearn::plus
