#pragma once

#include "learn/plus/sparse/local_likelihood.hpp"

namespace figlearn::plus {

/// The pairs that could be edges, with their probabilities under the local likelihood.
struct LinkUpdate {
  Links links;
  /// How far the probabilities moved, relative to their sum.
  double change = 0;
  /// The mean square, over the edges, of how far each weight would move if it could, in standard errors.
  double edge_misfit = 0;
  /// The greatest of those squares.
  double worst_edge_misfit = 0;
  /// The like mean over the nodes' degrees.
  double degree_misfit = 0;
  /// How unlikely one node's variance is, at worst, given all else that tells of its degree, in nats. It is
  /// high where false edges make up for a column in another unit.
  double worst_surprise = 0;
  /// What each node adds to the log odds of a pair that is not among the links.
  Array to_outsiders = {};
};

/// Looks at the links of the expansion, and at each node's likeliest other pairs.
LinkUpdate update_links(const LocalLikelihood& likelihood, const Links& links, Monitor& monitor);

/// How far the pair that would most like a negative weight would move, in standard errors.
double strongest_repulsion(const LocalLikelihood& likelihood, const Links& links);

/// Of every pair: those of the update, and for the rest what each alone would get.
Array pair_probabilities(const LocalLikelihood& likelihood, const LinkUpdate& update);

}  // namespace figlearn::plus
