#pragma once

#include "learn/plus/sparse/local_likelihood.hpp"

namespace figlearn::plus {

/// The pairs that could be edges, with their probabilities under the local likelihood.
struct LinkUpdate {
  Links links;
  /// How far the probabilities moved, relative to their sum.
  double change = 0;
  /// The mean square, over the edges, of how far each would move from 1 if it could, in standard errors.
  double edge_misfit = 0;
  /// The greatest of those squares.
  double worst_edge_misfit = 0;
  /// What the edges that are in doubt should add to the degrees' misfit, summed over the nodes.
  double degree_doubt = 0;
};

/// Looks at the links of the expansion and at twice as many other pairs, the likeliest.
LinkUpdate update_links(const LocalLikelihood& likelihood, const Links& links, Index nodes, Monitor& monitor);

/// How far the pair that would most like a negative weight would move, in standard errors.
double strongest_repulsion(const LocalLikelihood& likelihood, const Links& links, Index nodes);

/// Of every pair: those of the update, and for the rest what each alone would get.
Array pair_probabilities(const LocalLikelihood& likelihood, const LinkUpdate& update, Index nodes);

}  // namespace figlearn::plus
