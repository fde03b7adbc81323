#include "sweep/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/errors.hpp"
#include "base/suggest.hpp"
#include "sweep/columns.hpp"

namespace figlearn {
namespace {

bool value_matches(const Value& value, std::string text) {
  if (const auto* number = std::get_if<double>(&value)) {
    return parse_number(text == "true" ? "1" : text == "false" ? "0" : text) == *number;
  }
  if (const auto* word = std::get_if<std::string>(&value)) return *word == text;
  if (to_text(value) == text) return true;
  std::erase(text, ',');
  return to_text(value) == text;
}

/// Marks the choices that have the value, and tells whether there are any. A name or a label stands for all
/// the choices that bear it.
bool mark_matches(const Plan& plan, const ParameterColumn& column, const std::string& text,
                  std::vector<bool>& marks) {
  const bool is_of_names =
      (column.name == axis_name(column.axis) || column.name == "dataset") && !text.empty();
  bool found = false;
  for (std::size_t k = 0; k < marks.size(); ++k) {
    const Choice& choice = plan.axes[column.axis][k];
    const bool bears_it = is_of_names && (choice.name == text || choice.label == text);
    if (bears_it || (column.values[k] && value_matches(*column.values[k], text))) marks[k] = found = true;
  }
  return found;
}

[[noreturn]] void refuse_value(const std::string& flag, ParameterColumn column, const std::string& text) {
  if (!column.is_text()) std::ranges::sort(column.values);
  std::vector<std::string> present;
  std::unordered_set<std::string> seen{""};
  for (const auto& value : column.values) {
    if (value && seen.insert(to_text(*value)).second) present.push_back(to_text(*value));
  }
  // Between numbers, a likeness of spelling means nothing.
  const std::string fix = column.is_text() ? suggest(text, present) : list_choices(present);
  throw InputError(fmt::format("{} {}={}: the sweep has no such trial; {}", flag, column.name, text, fix));
}

TrialId parse_id(const std::string& flag, const std::string& text) {
  if (const auto id = whole_number(text, 16)) return *id;
  throw InputError(fmt::format("{} id={}: an id is 16 hexadecimal digits", flag, text));
}

std::uint64_t parse_repeat(const std::string& flag, const Plan& plan, const std::string& text) {
  const double repeat = parse_number(text).value_or(-1);
  if (repeat >= 0 && repeat < plan.repeats && repeat == std::floor(repeat)) return std::lround(repeat);
  throw InputError(fmt::format("{} repeat={}: the repeats run from 0 to {}", flag, text, plan.repeats - 1));
}

}  // namespace

Conditions::Conditions(const Plan& plan, const std::vector<std::string>& texts, std::string flag)
    : flag_(std::move(flag)) {
  for (const Axis axis : all_axes) included_[axis].assign(plan.axes[axis].size(), true);
  std::map<std::string, std::vector<std::string>> values_of_column;
  for (const std::string& text : texts) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) {
      throw InputError(fmt::format("{0} {1}: write COLUMN=VALUE, as in {0} method=figlearn", flag_, text));
    }
    values_of_column[text.substr(0, equals)].push_back(text.substr(equals + 1));
  }
  for (const auto& [name, values] : values_of_column) {
    if (name == "status")
      throw InputError(flag_ +
                       " status: that is a trial's outcome; see `figlearn status`, and --retry-failed");
    if (name != "repeat" && name != "id") {
      restrict_column(plan, name, values);
      continue;
    }
    for (const std::string& text : split(join(values, ","), ',')) {
      name == "id" ? ids_.insert(parse_id(flag_, text)) : repeats_.insert(parse_repeat(flag_, plan, text));
    }
  }
}

void Conditions::restrict_column(const Plan& plan, const std::string& name,
                                 const std::vector<std::string>& values) {
  const ParameterColumn column = find_column(plan, parameter_columns(plan), name);
  std::vector<bool>& included = included_[column.axis];
  std::vector<bool> marks(included.size());
  for (const std::string& text : values) {
    if (mark_matches(plan, column, text, marks)) continue;
    for (const std::string& part : split(text, ',')) {
      if (!mark_matches(plan, column, part, marks)) refuse_value(flag_, column, part);
    }
  }
  for (std::size_t k = 0; k < marks.size(); ++k) included[k] = included[k] && marks[k];
}

bool Conditions::includes(std::uint32_t repeat, TrialId id) const {
  return (repeats_.empty() || repeats_.contains(repeat)) && (ids_.empty() || ids_.contains(id));
}

bool Conditions::includes(const Trial& trial, TrialId id) const {
  const auto passes = [&](Axis axis) { return includes(axis, trial.choices[axis]); };
  return includes(trial.repeat, id) && std::ranges::all_of(all_axes, passes);
}

}  // namespace figlearn
