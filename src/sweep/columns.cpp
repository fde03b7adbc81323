#include "sweep/columns.hpp"

#include <algorithm>

#include "base/catalogue.hpp"

namespace figlearn {

bool ParameterColumn::is_text() const {
  return std::any_of(values.begin(), values.end(),
                     [](const auto& value) { return value && !std::holds_alternative<double>(*value); }) ||
         name == "dataset";
}

std::vector<ParameterColumn> parameter_columns(const Plan& plan) {
  std::vector<ParameterColumn> columns;
  for (const Axis axis : all_axes) {
    const std::vector<Choice>& choices = plan.axes[axis];
    std::map<std::string, std::vector<std::optional<Value>>> by_name;
    for (std::size_t k = 0; k < choices.size(); ++k) {
      for (auto& [name, value] : columns_of(axis, choices[k])) {
        by_name.try_emplace(name, choices.size()).first->second[k] = std::move(value);
      }
    }
    if (axis == graph_axis) by_name.try_emplace("dataset", choices.size());
    for (auto& [name, values] : by_name) columns.push_back({name, axis, std::move(values)});
  }
  return columns;
}

std::string plain_name_column(Axis axis) {
  return axis_name(axis) + (axis == graph_axis ? ".model" : axis == filter_axis ? ".kind" : ".name");
}

ParameterColumn find_column(const Plan& plan, const std::vector<ParameterColumn>& columns,
                            const std::string& name) {
  std::vector<std::string> names = names_of(columns);
  names.emplace_back("repeat");
  names.push_back(axis_name(signals_axis));
  for (const Axis axis : all_axes) {
    if (name == axis_name(axis)) {
      const std::vector<std::string> labels = distinct_labels(plan, axis);
      return {name, axis, {labels.begin(), labels.end()}};
    }
    if (axis == signals_axis) continue;
    if (name == plain_name_column(axis))
      return {name, axis, find_named(columns, axis_name(axis), "column").values};
    names.push_back(plain_name_column(axis));
  }
  const auto found = std::ranges::find(columns, name, &ParameterColumn::name);
  if (found != columns.end()) return *found;
  throw InputError("the sweep has no parameter \"" + name + "\"; " + suggest(name, names));
}

}  // namespace figlearn
