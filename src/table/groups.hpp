#pragma once

#include "table/clock.hpp"
#include "table/study.hpp"

namespace figlearn {

/// The rows of a study that share a table, a group and, if it has any, a condition.
struct Grouping {
  /// In the order in which they first appear.
  std::vector<std::string> names;
  /// Each group's, oldest first.
  std::vector<Indices> rows;
};

series::Clock clock_of_rows(const Study& study, const Indices& rows);

/// A row that lacks its group or its condition is in none.
Grouping grouping_of(const Study& study);

/// The nodes that only count a group's rows, as a diary's day and the prompt of the day do.
Flags find_counters(const Study& study);
void leave_out_counters(Study& study, const std::vector<std::string>& keep);

/// The covariates as numbers: a column for one that is a number, and for one that is a name, a column of 0
/// and 1 for each name but the first. A few whole numbers count as names, where the cells are many.
struct CovariateColumns {
  Matrix values;
  /// Such as "age, site (3 names)".
  std::string description;
};

/// Each covariate has so many cells. Throws InputError if one does not vary, or they make too many columns.
CovariateColumns covariate_columns(const std::vector<DesignColumn>& covariates, Index cells,
                                   const std::string& source);

}  // namespace figlearn
