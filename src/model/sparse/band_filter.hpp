#pragma once

#include "model/sparse/wide_survey.hpp"

namespace figlearn {

/// h² in each band is the energy that a polynomial band-pass filter of L lets through from some of the rows,
/// over that from white noise. Every rank calls it at once, and takes a share of the signals, so the result
/// does not depend on their number.
SparseFilter fit_band_filter(const WideTable& table, const WideSurvey& survey, const SparseGraph& graph,
                             Monitor& monitor);

}  // namespace figlearn
