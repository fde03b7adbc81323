#pragma once

#include "report/grid.hpp"
#include "report/trial_set.hpp"

namespace figlearn {

/// Of the factor `dataset`. A data set goes by its label if no other shares that, and else by its path
/// without the start and the end that all the paths have.
void shorten_names(Factor& datasets, const Plan& plan);

/// `pair` is OLD=NEW, for a column's title or name, or a cell's text. Throws InputError if nothing is called
/// so.
void rename_in(Grid& grid, const std::string& pair);

}  // namespace figlearn
