#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sweep/plan.hpp"

namespace figlearn {

/// A parameter as a column of the results. A trial's value is values[trial.choices[axis]].
struct ParameterColumn {
  std::string name;
  Axis axis;
  /// Empty where the parameter does not apply to the choice.
  std::vector<std::optional<Value>> values;

  const std::optional<Value>& at(const Trial& trial) const { return values[trial.choices[axis]]; }
  /// Whether any value is a word or a list.
  bool is_text() const;
};

/// Every column that the plan's choices have, axis by axis. `repeat` is not among them.
std::vector<ParameterColumn> parameter_columns(const Plan& plan);

/// The column that holds the plain name of an axis's choices: "graph.model", "filter.kind" or "method.name".
std::string plain_name_column(Axis axis);

/// One of the plan's `columns` as users name them. "graph", "filter" and "method" tell apart namesakes whose
/// options differ; their plain name columns pool them. Throws InputError with the likely fix.
ParameterColumn find_column(const Plan& plan, const std::vector<ParameterColumn>& columns,
                            const std::string& name);

}  // namespace figlearn
