#pragma once

#include "base/monitor.hpp"
#include "linalg/distributed/layout.hpp"
#include "linalg/single.hpp"

namespace figlearn {

/// A node's values: its row of the owner's matrix.
using ValuesOf = std::function<const float*(Node node)>;

/// Calls visit(k, values_of) for each own node, counted from 0, on the threads of a fit. `values` has a row
/// for each own node. A visit may read those, and the rows of the nodes that `needs_of(k)` names, which PETSc
/// fetches from their owners in batches of bounded size.
void visit_with_halo(const Layout& layout, const SingleMatrix& values,
                     const std::function<std::span<const Node>(Index k)>& needs_of,
                     const std::function<void(Index k, const ValuesOf& values_of)>& visit, Monitor& monitor);

}  // namespace figlearn
