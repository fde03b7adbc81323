#pragma once

#include "model/table_filler.hpp"

namespace figlearn {

/// Makes the Gaussians' fills ones of the kind that each column holds. It is shown a table's rows in turn.
/// The model and the plan must outlive it.
class FillKinds {
 public:
  FillKinds(const Model& model, const FillPlan& plan);

  /// Keeps to the columns' bounds and rests and the cells' own limits, and allows for columns of few values.
  void apply(FilledRow& row);
  /// What the user asked for: values that the column has, and long runs left empty.
  void follow_options(FilledRow& row, Index place) const;

 private:
  const Model& model_;
  const FillPlan& plan_;
  series::Ticker ticker_;
  /// For each column, the factor on its variances and what is added to them.
  Array factors_;
  Array additions_;
};

}  // namespace figlearn
