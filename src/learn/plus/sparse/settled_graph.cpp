#include "learn/plus/sparse/settled_graph.hpp"

#include "base/statistics.hpp"
#include "graph/laplacian.hpp"
#include "learn/plus/breakdown.hpp"
#include "learn/plus/sparse/candidates.hpp"
#include "learn/plus/sparse/degrees.hpp"
#include "learn/plus/sparse/first_links.hpp"
#include "learn/plus/sparse/link_update.hpp"
#include "linalg/parallel.hpp"

namespace figlearn::plus {
namespace {

// All tuned, on small worlds and on random, geometric and scale-free graphs of 300 to 5,000 nodes under five
// filters.
constexpr int most_rounds = 16;
constexpr double hopeless_change = 0.45;  // From so poor a start, the rounds end in a wrong optimum.
constexpr double hopeless_noise = 2;      // in any round but the first
constexpr double settled_change = 0.005;
constexpr double settled_share = 0.4;  // of the doubt, by which the probabilities may still move
constexpr double idle_change = 0.01;   // With less, misfits that hardly fall will not go away.
constexpr double least_progress = 0.97;
constexpr int most_loosenings = 2;
constexpr double outlier_rate = 1e-4;  // at which chance alone puts a pair too far out
// The expected share of wrong edges. With more doubt the rounds can end in too sparse a graph, unless it is
// in the edges of hubs, where the full search does worse.
constexpr double most_ordinary_doubt = 0.05;
constexpr double most_doubt = 0.2;
constexpr double most_overlooked = 0.01;  // of the edges, among the pairs that were not looked at
// In nats. Right graphs seldom come near it, and a column in a unit that is a fifth off passes it.
constexpr double most_surprise = 14;
// The count of the signals is only an estimate where they have gaps or are a series, so the noise may be so
// much greater than it implies.
constexpr double most_noise = 1.25;
constexpr double slack = 0.05;  // of the other misfits, whose information is not exact

/// Whether the mean of so many squares could be that of standard normal values.
bool is_noise(double mean_square, double count) {
  return mean_square < 1 + slack + 3.5 * std::sqrt(2 / count);
}

bool leaves_only_noise(const LocalLikelihood& likelihood, const Links& links, const LinkUpdate& update) {
  const Index nodes = likelihood.nodes();
  const LocalLikelihood::Misfits& misfits = likelihood.misfits();
  const double noise = misfits.overall;
  // The means would hide one pair that is far out.
  const double farthest = -normal_quantile(outlier_rate / count_pairs(nodes)) * std::sqrt(noise + slack);
  return std::abs(std::log(noise)) < std::log(most_noise) && is_noise(misfits.sum / noise, nodes) &&
         is_noise(update.degree_misfit / noise, nodes) && is_noise(update.edge_misfit / noise, nodes) &&
         update.worst_surprise < most_surprise + 1.5 * std::log(nodes) &&
         std::sqrt(update.worst_edge_misfit) < farthest && strongest_repulsion(likelihood, links) < farthest;
}

/// The expected count of pairs that are wrongly taken or left.
double doubt_of(const Links& links) {
  double doubt = 0;
  for (const Link& link : links) doubt += std::min(link.weight, 1 - link.weight);
  return doubt;
}

/// Its share among the edges that no hub has.
double ordinary_doubt_of(Links links, Index nodes) {
  const Array degrees = degrees_of_links(links, nodes);
  const double most = hub_degree(degrees);
  std::erase_if(links,
                [&](const Link& link) { return std::max(degrees[link.first], degrees[link.second]) > most; });
  return doubt_of(links) / std::max(total_weight(links), 1.0);
}

/// Most graphs take the start and two rounds. Each further round takes a quarter of what is left.
Portion portion_of_round(Monitor& monitor, int round) {
  const auto done = [](int rounds) {
    return rounds < 2 ? 0.1 + 0.3 * rounds : 1 - 0.3 * std::pow(0.75, rounds - 2);
  };
  return {monitor, done(round), done(round + 1)};
}

std::optional<SettledGraph> graph_of(const LocalLikelihood& likelihood, const Links& links,
                                     const LinkUpdate& update, double unit) {
  Array probabilities = pair_probabilities(likelihood, update);
  const double edges = total_weight(update.links);
  const double overlooked = probabilities.sum() - edges;
  if (!(overlooked < most_overlooked * edges)) return std::nullopt;
  SettledGraph graph{std::move(probabilities),
                     pairs_of_links(links, likelihood.nodes()),
                     likelihood.filter(),
                     unit * likelihood.constant_variance(),
                     likelihood.filter_matrix(1),
                     likelihood.filter_matrix(-2),
                     std::sqrt(unit)};
  graph.filter.log_variance += std::log(unit);
  return graph;
}

std::optional<SettledGraph> settle(const Matrix& covariance, double signals, Monitor& monitor) {
  const Index n = covariance.rows();
  Portion starting(monitor, 0, 0.1);
  Links links = first_links(covariance, signals, starting);
  const double unit = covariance.trace() / n;
  const auto scaled = by_rows<SingleMatrix>((covariance / unit).cast<float>());
  int times_idle = 0;
  double last_misfit = std::numeric_limits<double>::infinity();
  for (int round = 0; round < most_rounds && 2 * total_weight(links) > n; ++round) {
    Portion portion = portion_of_round(monitor, round);
    Portion expanding(portion, 0, 0.85);
    Portion updating(portion, 0.85, 1);
    const LocalLikelihood likelihood(scaled, signals, links, expanding);
    if (round > 0 && !(likelihood.misfits().overall < hopeless_noise)) break;
    LinkUpdate update = update_links(likelihood, links, updating);
    const double ordinary_doubt = ordinary_doubt_of(update.links, n);
    if (!(update.change < hopeless_change && ordinary_doubt < 2 * most_ordinary_doubt)) break;
    const double doubt = doubt_of(update.links) / total_weight(update.links);
    const double misfit = update.degree_misfit + update.edge_misfit;
    const bool is_idle = update.change < idle_change && misfit > least_progress * last_misfit;
    const bool has_settled = is_idle || update.change < std::max(settled_change, settled_share * doubt);
    if (has_settled && leaves_only_noise(likelihood, links, update)) {
      if (ordinary_doubt > most_ordinary_doubt || doubt > most_doubt) break;
      return graph_of(likelihood, links, update, unit);
    }
    if (is_idle && ++times_idle > most_loosenings) break;
    last_misfit = misfit;
    links = is_idle ? loosened(likelihood, links) : std::move(update.links);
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
