#pragma once

#include "base/parameters.hpp"
#include "table/summary.hpp"

namespace figlearn {

/// The sample with empty rows between its groups, as many as a lag or a change may span. `starts` holds each
/// group's first place. It sets `max_lag` to what a group's rows allow, unless that is given and less.
RowSample with_pauses(const RowSample& sample, const Indices& starts, Parameters& parameters);

}  // namespace figlearn
