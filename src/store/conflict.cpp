#include "store/conflict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "base/suggest.hpp"

namespace figlearn {
namespace {

struct Difference {
  std::vector<std::string> stored;
  std::vector<std::string> planned;
};

Difference compare_choices(Axis axis, const Choice& stored, const Choice& planned) {
  Difference difference;
  const auto planned_columns = columns_of(axis, planned);
  const auto stored_columns = columns_of(axis, stored);
  for (const auto& [name, value] : stored_columns) {
    const auto other = planned_columns.find(name);
    if (other == planned_columns.end() || other->second == value || name.ends_with(".label")) continue;
    difference.stored.push_back(fmt::format("{} = {}", name, to_text(value)));
    difference.planned.push_back(fmt::format("{} = {}", name, to_text(other->second)));
  }
  if (!difference.stored.empty()) return difference;
  // A command's tables need not have the same options.
  const auto add_unshared = [](const auto& columns, const auto& others, auto& with, auto& without) {
    for (const auto& [name, value] : columns) {
      if (others.contains(name) || name.ends_with(".label")) continue;
      with.push_back(fmt::format("{} = {}", name, to_text(value)));
      without.push_back("no " + name);
    }
  };
  add_unshared(stored_columns, planned_columns, difference.stored, difference.planned);
  add_unshared(planned_columns, stored_columns, difference.planned, difference.stored);
  return difference;
}

std::string describe_dataset_conflict(const Choice& stored, const Plan& plan, const std::string& plan_name) {
  const Parameters& given = stored.parameters;
  const std::vector<Choice>& sources = plan.axes[graph_axis];
  const auto has_its_path = [&](const Choice& other) {
    return is_dataset(other) && other.parameters.word("path") == given.word("path");
  };
  std::string fault = "which " + plan_name + " lacks";
  if (std::ranges::count(sources, contents_id(stored), contents_id) > 0) {
    fault = fmt::format("with {} and scale = {}, {}",
                        given.has("rows") ? "rows = " + to_text(given.at("rows")) : "all its rows",
                        given.word("scale"), fault);
  } else if (std::ranges::any_of(sources, has_its_path)) {
    fault = "whose values, names or true graph are not those that " + plan_name + " reads there";
  }
  return fmt::format("holds trials on the data set {}, {}", given.word("path"), fault);
}

/// Against the plan's nearest choice of the same name.
std::string describe_conflict(Axis axis, const Choice& stored, const Plan& plan,
                              const std::string& plan_name) {
  if (axis == graph_axis && is_dataset(stored)) return describe_dataset_conflict(stored, plan, plan_name);
  if (stored.is_blank()) return "holds trials without a filter, which " + plan_name + " lacks";
  std::optional<Difference> nearest;
  for (const Choice& planned : plan.axes[axis]) {
    if (planned.name != stored.name) continue;
    Difference difference = compare_choices(axis, stored, planned);
    if (difference.stored.empty()) continue;
    if (!nearest || difference.stored.size() < nearest->stored.size()) nearest = std::move(difference);
  }
  if (!nearest)
    return fmt::format("holds trials with {} = {}, which {} lacks", axis_name(axis), stored.name, plan_name);
  return fmt::format("holds {}trials with {}, but {} has {}", axis == signals_axis ? "" : stored.name + " ",
                     join(nearest->stored), plan_name, join(nearest->planned));
}

}  // namespace

std::optional<std::string> find_conflict(const Results& results, const Plan& plan,
                                         const std::string& plan_name) {
  for (const Axis axis : all_axes) {
    std::unordered_set<std::uint64_t> keys;
    for (const Choice& choice : plan.axes[axis]) keys.insert(choice.key);
    for (const Row& row : results.rows()) {
      const Choice& stored = results.plan().choice(row.trial, axis);
      if (!keys.contains(stored.key)) return describe_conflict(axis, stored, plan, plan_name);
    }
  }
  std::unordered_map<std::uint64_t, std::uint32_t> planned;
  for (std::size_t k = 0; k < plan.axes[graph_axis].size(); ++k) {
    planned[plan.axes[graph_axis][k].key] = plan.repeats_of(k);
  }
  std::map<std::uint32_t, std::uint32_t> stored;
  for (const Row& row : results.rows()) {
    std::uint32_t& repeats = stored[row.trial.choices[graph_axis]];
    repeats = std::max(repeats, row.trial.repeat + 1);
  }
  std::optional<std::string> conflict;
  std::uint32_t most = 0;
  for (const auto& [source, repeats] : stored) {
    const std::uint32_t allowed = planned.at(results.plan().axes[graph_axis][source].key);
    if (repeats <= std::max(allowed, most)) continue;
    most = repeats;
    conflict =
        fmt::format("holds trials of repeats = {}, but {} has repeats = {}", repeats, plan_name, allowed);
  }
  return conflict;
}

}  // namespace figlearn
