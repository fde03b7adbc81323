#pragma once

#include <optional>

#include "base/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn::changes {

// Where the correlations of residuals shift. A cut is the first row of the later side, from 0.

/// The most rows on either side of a cut that are weighed. More would find fainter changes, and take more
/// slow drifts for changes. Budget.
inline constexpr Index most_side_rows = 3000;

/// The fewest rows between two cuts, or between a cut and an end.
Index fewest_side_rows(Index nodes);

/// The cuts worth a closer look, ascending. At each scale and place, every pair's CUSUM is taken, and they
/// are summed by Xie and Siegmund's (2013) rule for a change in few of many streams.
Indices candidate_cuts(const Matrix& rows, Monitor& monitor);

/// The cut at which the links differ beyond doubt, if there is one, however many of them do.
std::optional<Index> plain_shift(const Matrix& rows, Monitor& monitor);

/// The median of a cut's posterior, and the ends of its 95% interval.
struct Location {
  Index cut = 0;
  Index lowest = 0;
  Index highest = 0;
};

/// Of the one change in the rows, which is roughly at `cut`. `changed` is each pair's probability of having
/// changed there, as far as that is known.
Location locate_cut(const Matrix& rows, Index cut, const Array& changed, Monitor& monitor);

/// How many times wider than a standard normal the bulk of these scores is, and at least 1: Devlin and
/// Roeder's (1999) genomic control. A change of graph moves few pairs, so what moves most of them is noise.
double bulk_spread(const Array& scores);

}  // namespace figlearn::changes
