#pragma once

// What the dense and the sparse path share in turning a study into one table.

#include "stats/covariates.hpp"
#include "stats/levels.hpp"
#include "table/groups.hpp"

namespace figlearn {

Flags rows_with_a_value(const Matrix& rows);

/// Throws InputError if most of the groups have one row.
void refuse_lone_rows(const Study& study, const Grouping& grouping);

/// The columns of which the covariates have left nothing. Both matrices are in standard units.
Flags are_spent(const Matrix& before, const Matrix& adjusted);
/// Throws InputError if there is such a column, or too few rows are left.
void check_what_covariates_leave(const Study& study, Index rows_with_values, const Flags& is_spent);

/// The adjusted columns in which most rows had one value.
Flags are_mostly_one_value(const Matrix& given, const AdjustedRows& adjusted);

/// From standard units to those of a typical group.
Matrix in_usual_units(const Matrix& standard, const Levels& levels);

/// What the user is told of the adjustment.
struct AdjustmentRemarks {
  /// Such as "age, site (3 names)", or "".
  std::string covariates;
  /// That have values, but lack a covariate.
  Index lacking_rows = 0;
  Flags is_mostly_one_value;

  void add(const Study& study, bool has_edges, std::vector<std::string>& findings,
           std::vector<std::string>& warnings) const;
};

}  // namespace figlearn
