#pragma once

#include <map>
#include <optional>

#include "table/columns.hpp"

namespace figlearn {

/// Follows each column's runs of gaps down a table.
class GapRuns {
 public:
  /// It keeps the runs of more than `longest` rows, if that is given.
  GapRuns(Index width, std::optional<Index> longest);

  void add(std::span<const double> row);

  /// For each column, each such run's first row and its end. Empty without `longest`.
  std::vector<std::map<Index, Index>> long_runs() const;
  /// A sentence on the nodes whose fills go on long after their last value or before their first, or "".
  std::string about_ended_columns(const Columns& columns, const series::Clock& clock) const;

 private:
  std::optional<Index> longest_;
  std::vector<std::map<Index, Index>> runs_;
  /// Of each column: the row of its first value, and the row after its latest. Both are 0 until it has one.
  Indices firsts_;
  Indices ends_;
  Index rows_ = 0;
};

}  // namespace figlearn
