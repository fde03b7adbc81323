#pragma once

#include <string>
#include <vector>

#include "table/survey.hpp"

namespace figlearn {

inline constexpr std::size_t fewest_training_rows = 3;

/// Which of a table's columns are nodes, and their standard units: value = mean + scale * standard value.
struct Columns {
  /// Of every column, nodes or not.
  std::vector<std::string> names;
  /// For every column: the one value of a constant column, and else a gap.
  Array constants;
  /// The column of each node, ascending. The others are empty or constant.
  Indices nodes;
  /// Of each node.
  Array mean;
  Array scale;

  std::vector<std::string> node_names() const;
  std::vector<std::string> empty_names() const;
  std::vector<std::string> constant_names() const;
  /// The nodes' values in a row of the table.
  Array of_nodes(std::span<const double> row) const { return as_array(row)(nodes); }
  /// A graph on the nodes as one on all the columns, of which the others have no edges.
  Matrix among_columns(const Matrix& graph) const;
  /// From a row of the table to the nodes' standard values. Gaps stay gaps.
  Array standardised(std::span<const double> row) const { return (of_nodes(row) - mean) / scale; }
  /// The same for rows that hold the nodes' values alone.
  Matrix standardised(Matrix rows) const;
};

/// The first few dozen, and how many more there are.
std::string list_names(const std::vector<std::string>& names);

/// How the nodes are brought to a mean variance of 1. A node's variance says something of its degree, so
/// `automatic` is `common` but for columns whose spread is so far from the rest that their units must differ.
enum class Scaling { automatic, common, columns };

/// Of "auto", "common" or "columns".
Scaling scaling_named(std::string_view name);

/// Takes the columns that vary as the nodes. Throws InputError if there is too little to learn from, or if a
/// column's squares do not fit a double.
Columns choose_columns(const Observations& table, const Survey& survey, Scaling scaling);

/// Throws InputError unless there are nodes enough for an edge.
void require_a_pair(const std::string& table, const Columns& columns);

/// Of the nodes, in their own units.
Array node_variances(const Columns& columns, const Survey& survey);

/// The nodes that `Scaling::automatic` gives a scale of their own.
Flags are_in_other_units(const Array& variances);

}  // namespace figlearn
