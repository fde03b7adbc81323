#pragma once

#include "model/sparse/wide_survey.hpp"

namespace figlearn {

/// Fits to most of the rows, and sizes the intervals on the others. Every rank calls it at once, and the
/// first gets the result. Its bits do not depend on the number of ranks.
std::optional<SparseImputer> fit_sparse_imputer(const WideTable& table, const WideSurvey& survey,
                                                const SparseModel& model, Monitor& monitor);

}  // namespace figlearn
