#pragma once

#include "model/series/series_model.hpp"
#include "model/series/stretches.hpp"

namespace figlearn::series {

/// Those with values in at most half of some cycle, of which the rest is then a guess.
Indices nodes_that_miss_phases(const std::vector<Stretch>& stretches, const std::vector<Cycle>& cycles);

/// Fits by expectation-maximisation, with some values hidden: they say when to stop, and how wide the
/// intervals must be. `weights` are the graph's, and `covariance` is that of the rows.
SeriesModel fit_series(const std::vector<Stretch>& stretches, const Clock& clock, const Matrix& weights,
                       const Matrix& covariance, Monitor& monitor);

}  // namespace figlearn::series
