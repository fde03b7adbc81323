#pragma once

#include "model/fill_planning.hpp"

namespace figlearn {

struct FilledGroups {
  /// For messages. It is that of a series, or has long runs, if any group's does. It has the notes of all,
  /// and last of those one that counts the groups.
  FillPlan plan;
  /// In the table's order.
  std::vector<FilledRow> rows;
};

/// Fills each group on its own, under a model that has groups. `names` holds each row's group, or one for
/// all, or none. One that the model knows keeps its levels and units, and another takes those of its own
/// values.
FilledGroups fill_groups(const Model& model, const Observations& table, std::vector<std::string> names,
                         const FillOptions& options);

}  // namespace figlearn
