#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::plus {

/// A pair of nodes, the lower first, and its probability of being an edge.
struct Link {
  Index first = 0;
  Index second = 0;
  double weight = 0;
};

/// In the order of graph/pairs.hpp. The pairs that are not listed have the weight 0.
using Links = std::vector<Link>;

/// A link of less weight is dropped, and so small a change is not followed. Budget.
inline constexpr double least_weight = 1e-3;

/// In that order, and with the first link of each pair.
Links distinct(Links links);

/// Links of this weight from a node to so many others, those with the highest scores.
Links links_to_best(Index node, const Array& scores, Index count, double weight);

/// All of them, made `distinct`.
Links joined(Links links, const std::vector<Links>& more);

/// Those of a node with later ones.
std::span<const Link> links_from(Index node, const Links& links);

double total_weight(const Links& links);

Array degrees_of_links(const Links& links, Index nodes);

Array pairs_of_links(const Links& links, Index nodes);

}  // namespace figlearn::plus
