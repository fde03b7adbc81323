#include "report/trial_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "sweep/conditions.hpp"

namespace figlearn {
namespace {

ParameterColumn repeat_column(const Plan& plan) {
  ParameterColumn column{"repeat", signals_axis, {}};
  for (std::uint32_t repeat = 0; repeat < plan.repeats; ++repeat) {
    column.values.emplace_back(static_cast<double>(repeat));
  }
  return column;
}

/// Ascending numbers or words in order of appearance, and last the level for "does not apply".
Factor factor_of(const ParameterColumn& column, const std::vector<bool>& is_used) {
  const bool is_text = column.is_text();
  std::vector<std::size_t> choices;
  for (std::size_t k = 0; k < is_used.size(); ++k) {
    if (is_used[k]) choices.push_back(k);
  }
  std::stable_sort(choices.begin(), choices.end(), [&](std::size_t a, std::size_t b) {
    const auto& first = column.values[a];
    const auto& second = column.values[b];
    if (!first || !second) return first && !second;
    return !is_text && std::get<double>(*first) < std::get<double>(*second);
  });

  Factor factor{column.name, column.axis, {}, {}, std::vector(is_used.size(), Factor::left_out)};
  std::map<std::string, std::uint32_t> known;
  for (const std::size_t choice : choices) {
    const std::optional<Value>& value = column.values[choice];
    const auto [entry, is_new] =
        known.try_emplace(value ? to_text(*value) : "", static_cast<std::uint32_t>(known.size()));
    factor.level_of_choice[choice] = entry->second;
    if (!is_new) continue;
    factor.levels.push_back(entry->first);
    if (!is_text) factor.numbers.push_back(value ? std::get<double>(*value) : NAN);
  }
  return factor;
}

/// The parts of code that the axis's used choices have in more than one version.
std::set<std::string> code_in_two_versions(const std::vector<Choice>& choices,
                                           const std::vector<bool>& is_used) {
  Code first;
  std::set<std::string> names;
  for (std::size_t k = 0; k < choices.size(); ++k) {
    for (const auto& [name, version] : choices[k].code) {
      if (is_used[k] && first.emplace(name, version).first->second != version) names.insert(name);
    }
  }
  return names;
}

/// Adds the version to each value that would else pool two.
ParameterColumn with_versions_apart(ParameterColumn column, const std::vector<Choice>& choices,
                                    const std::vector<bool>& is_used) {
  const std::set<std::string> names = code_in_two_versions(choices, is_used);
  // The methods' full labels are distinct already.
  if (names.empty() || column.name == axis_name(method_axis)) return column;
  std::map<Value, Code> first_of_value;
  std::set<Value> pooling;
  for (std::size_t k = 0; k < choices.size(); ++k) {
    for (const auto& [name, version] : choices[k].code) {
      const Value value = column.values[k].value_or("");
      if (is_used[k] && first_of_value[value].emplace(name, version).first->second != version)
        pooling.insert(value);
    }
  }
  for (std::size_t k = 0; k < choices.size(); ++k) {
    if (const Value value = column.values[k].value_or(""); pooling.contains(value))
      column.values[k] = fmt::format("{} (code {})", to_text(value), summary_of(choices[k].code));
  }
  return column;
}

std::string text_for_blank(const std::string& column) {
  if (column == "filter" || column == "filter.kind") return "none";
  if (column == "dataset" || column == "dataset.group") return "simulated";
  return column == "dataset.rows" ? "all" : "";
}

}  // namespace

std::string family_name(const Choice& choice) {
  if (!is_own_code(choice)) return choice.name;
  return choice.label.empty() ? to_text(choice.parameters.at("command")) : choice.label;
}

TrialSet::TrialSet(const Results& results, const std::vector<std::string>& conditions)
    : results_(&results), conditions_(conditions), columns_(parameter_columns(results.plan())) {
  const Conditions only(plan(), conditions);
  rows_.reserve(results.rows().size());
  for (const Row& row : results.rows()) {
    if (only.includes(row.trial, row.id)) rows_.push_back(&row);
  }
  find_used_choices();
  count_repeats();
}

void TrialSet::find_used_choices() {
  for (const Axis axis : all_axes) is_used_[axis].assign(plan().axes[axis].size(), false);
  for (const Row* row : rows_) {
    for (const Axis axis : all_axes) is_used_[axis][row->trial.choices[axis]] = true;
  }
}

void TrialSet::count_repeats() {
  repeats_.clear();
  if (!plan().stopping) return;
  for_each_input(rows_, [&](std::span<const Row* const> input) {
    const Trial& trial = input.front()->trial;
    if (!is_dataset(plan().choice(trial, graph_axis))) ++repeats_[inputs_id(plan().keys(trial))];
  });
}

double TrialSet::weight(const Trial& trial) const {
  return repeats_.empty() ? 1 : 1.0 / count_for(repeats_, plan().keys(trial), 1);
}

bool TrialSet::uses_any(Axis axis, const std::function<bool(const Choice&)>& test) const {
  for (std::size_t k = 0; k < is_used_[axis].size(); ++k) {
    if (uses(axis, k) && test(plan().axes[axis][k])) return true;
  }
  return false;
}

bool TrialSet::has_labels(Axis axis) const {
  return uses_any(axis, [](const Choice& choice) { return !choice.label.empty(); });
}

TrialSet TrialSet::where(const std::function<bool(const Row&)>& test) const {
  TrialSet part = *this;
  std::erase_if(part.rows_, [&](const Row* row) { return !test(*row); });
  part.one_per_input_.reset();
  part.find_used_choices();
  part.count_repeats();
  return part;
}

Factor TrialSet::factor(const std::string& column) const {
  if (column != "repeat") {
    ParameterColumn found = find_column(plan(), columns_, column);
    // The lengths of data sets do not make kinds of signals.
    for (std::size_t k = 0; column.starts_with("signals") && k < found.values.size(); ++k) {
      if (plan().axes[signals_axis][k].name == recorded_name) found.values[k] = std::string(recorded_name);
    }
    Factor factor = factor_of(with_versions_apart(found, plan().axes[found.axis], is_used_[found.axis]),
                              is_used_[found.axis]);
    factor.blank = text_for_blank(column);
    return factor;
  }
  std::vector<bool> is_used(plan().repeats);
  for (const Row* row : rows_) is_used[row->trial.repeat] = true;
  Factor repeats = factor_of(repeat_column(plan()), is_used);
  repeats.axis.reset();
  return repeats;
}

Factor TrialSet::families(Axis axis) const {
  ParameterColumn column{plain_name_column(axis), axis, {}};
  for (const Choice& choice : plan().axes[axis]) column.values.emplace_back(family_name(choice));
  Factor factor = factor_of(with_versions_apart(column, plan().axes[axis], is_used_[axis]), is_used_[axis]);
  factor.blank = text_for_blank(column.name);
  return factor;
}

const std::vector<const Row*>& TrialSet::one_per_input() const {
  if (one_per_input_) return *one_per_input_;
  std::vector<const Row*> rows;
  for_each_input(rows_, [&](std::span<const Row* const> trials) {
    const auto finished = std::ranges::find(trials, false, &Row::failed);
    if (finished != trials.end()) rows.push_back(*finished);
  });
  return one_per_input_.emplace(std::move(rows));
}

void for_each_input(std::vector<const Row*> rows,
                    const std::function<void(std::span<const Row* const>)>& visit) {
  const auto input = [](const Row* row) {
    const auto& at = row->trial.choices;
    return std::tie(at[filter_axis], at[graph_axis], at[signals_axis], row->trial.repeat);
  };
  std::stable_sort(rows.begin(), rows.end(), [&](const Row* a, const Row* b) { return input(a) < input(b); });
  for (auto first = rows.begin(); first != rows.end();) {
    const auto last =
        std::find_if(first, rows.end(), [&](const Row* row) { return input(row) != input(*first); });
    visit({first, last});
    first = last;
  }
}

std::vector<std::string> notes_on_stopping(const TrialSet& trials) {
  const auto& rule = trials.plan().stopping;
  if (!rule || !trials.uses_any(graph_axis, std::not_fn(is_dataset))) return {};
  return {fmt::format(
      "Each setting was repeated until its mean {} was known to within ± {}, so intervals cover a "
      "little less often than they say. Settings weigh equally, whatever their repeats.",
      rule->score, rule->within)};
}

std::vector<std::string> caveats(const TrialSet& trials) {
  const Results& results = trials.results();
  const SweepHeader& header = results.header();
  std::vector<std::string> sentences;
  if (const std::size_t left = results.count_left(); left > 0) {
    sentences.push_back(fmt::format(
        "The sweep is unfinished: {} of its {} trials are still to run.", left,
        std::max(header.planned, results.rows().size() + results.shortfall(header.requests).rows)));
  }
  if (header.planned < header.planned_in_all_shards) {
    sentences.push_back(fmt::format("This file is only a part of the sweep: {} of its {} trials.",
                                    header.planned, header.planned_in_all_shards));
  }
  for (const Axis axis : axes_with_code) {
    for (const std::string& name : code_in_two_versions(results.plan().axes[axis], trials.used(axis)))
      sentences.push_back(fmt::format("The trials are of more than one version of {}.", name));
  }
  if (trials.rows().empty() && !results.rows().empty()) {
    sentences.emplace_back("No finished trial meets all the conditions.");
  }
  return sentences;
}

}  // namespace figlearn
