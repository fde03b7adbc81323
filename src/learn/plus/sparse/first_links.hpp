#pragma once

#include "base/monitor.hpp"
#include "learn/plus/sparse/links.hpp"

namespace figlearn::plus {

/// A first graph: the pairs in which one node plainly helps to predict the other, and a guess at the edges of
/// hubs, which are too faint for that.
Links first_links(const Matrix& covariance, double signals, Monitor& monitor);

/// Whether hubs seem to have many such edges.
bool has_faint_hubs(const Matrix& covariance, double signals);

}  // namespace figlearn::plus
