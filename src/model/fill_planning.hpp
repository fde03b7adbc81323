#pragma once

#include "model/table_filler.hpp"

namespace figlearn {

/// Reads the table once, unless the model is of format 1. Under `blend`, a model of a series smooths a table
/// whose rows follow one another. Throws InputError if that is demanded and cannot be done.
FillPlan plan_filling(const Model& model, const Observations& table, Estimator estimator, RowOrder order,
                      std::uint64_t seed = 0);

}  // namespace figlearn
