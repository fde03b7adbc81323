#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"
#include "model/survey.hpp"

namespace figlearn {

/// How the nodes are brought to a mean variance of 1. A node's variance says something of its degree, so
/// `automatic` is `common` but for columns whose spread is so far from the rest that their units must differ.
enum class Scaling { automatic, common, columns };

/// Of "auto", "common" or "columns".
Scaling scaling_named(std::string_view name);

/// Takes the columns that vary as the nodes. Throws InputError, with the cause alone, if a column's squares
/// do not fit a double.
Columns choose_columns(std::vector<std::string> names, const std::vector<ColumnSummary>& summaries,
                       Scaling scaling);

/// Of the nodes, in their own units.
Array node_variances(const Columns& columns, const std::vector<ColumnSummary>& summaries);

/// The nodes that `Scaling::automatic` gives a scale of their own.
Flags are_in_other_units(const Array& variances);

/// The moments of the nodes in standard units, from those of all the columns.
Moments standard_moments(const Columns& columns, const Moments& moments);

}  // namespace figlearn
