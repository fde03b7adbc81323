#pragma once

#include "model/changes/timeline.hpp"
#include "model/study/adjustment.hpp"
#include "model/training.hpp"

namespace figlearn {

/// A study as one table to learn from. Its groups stand one after another, each brought to the levels and
/// units of a typical one, and its labels put a long pause between them.
class StudyTable {
 public:
  /// The study must outlive this object. Throws InputError.
  explicit StudyTable(const Study& study);

  /// The rows without what the covariates explain. This object must outlive them.
  Observations for_graph() { return observations_of(of_graph_); }
  const Stacking& stacking() const { return stacking_; }
  /// Such as "age, site (3 names)", or "".
  const std::string& covariates() const { return remarks_.covariates; }

  /// The covariates serve the graph and the groups' strengths. Fills do without them. The learner has
  /// this table's stacking.
  Training train(const Learner& learner, StageMonitor& monitor);
  /// The rows are counted as the study has them.
  Timeline changes_within_groups(const Indices& nodes) const;
  /// Those of this study's groups, under a model that has the same columns.
  Matrix strengths(const Indices& nodes, const StrengthPrior& prior) const;

 private:
  Observations observations_of(HeldTable& held) const;
  HeldTable stacked(Matrix standard, const Flags& is_centred) const;
  void check_covariates(const Matrix& before);

  const Study& study_;
  Grouping grouping_;
  Levels levels_;
  Stacking stacking_;
  AdjustmentRemarks remarks_;
  /// In the study's order, in each group's standard units, and without what the covariates explain.
  Matrix adjusted_;
  HeldTable of_graph_;
  /// Whether the graph's table has only been brought to one level and unit, and so serves the fills too.
  bool serves_fills_ = true;
};

/// Rows that are cut into groups, as a simulation makes them.
Study study_of_rows(Matrix rows, const Indices& starts, std::vector<std::string> nodes);

}  // namespace figlearn
