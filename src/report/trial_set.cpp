#include "report/trial_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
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

}  // namespace

TrialSet::TrialSet(const Results& results, const std::vector<std::string>& conditions)
    : results_(&results), conditions_(conditions), columns_(parameter_columns(results.plan())) {
  const Conditions only(plan(), conditions);
  rows_.reserve(results.rows().size());
  for (const Row& row : results.rows()) {
    if (only.includes(row.trial, row.id)) rows_.push_back(&row);
  }
  for (const Axis axis : all_axes) is_used_[axis].resize(plan().axes[axis].size());
  for (const Row* row : rows_) {
    for (const Axis axis : all_axes) is_used_[axis][row->trial.choices[axis]] = true;
  }
}

Factor TrialSet::factor(const std::string& column) const {
  if (column != "repeat") {
    const ParameterColumn found = find_column(plan(), columns_, column);
    return factor_of(found, is_used_[found.axis]);
  }
  std::vector<bool> is_used(plan().repeats);
  for (const Row* row : rows_) is_used[row->trial.repeat] = true;
  Factor repeats = factor_of(repeat_column(plan()), is_used);
  repeats.axis.reset();
  return repeats;
}

const std::vector<const Row*>& TrialSet::one_per_input() const {
  if (one_per_input_) return *one_per_input_;
  const auto input = [](const Row* row) {
    const auto& at = row->trial.choices;
    return std::tie(at[filter_axis], at[graph_axis], at[signals_axis], row->trial.repeat);
  };
  std::vector<const Row*> rows = rows_;
  std::erase_if(rows, [](const Row* row) { return row->failed(); });
  std::stable_sort(rows.begin(), rows.end(), [&](const Row* a, const Row* b) { return input(a) < input(b); });
  const auto same_input = [&](const Row* a, const Row* b) { return input(a) == input(b); };
  rows.erase(std::unique(rows.begin(), rows.end(), same_input), rows.end());
  return one_per_input_.emplace(std::move(rows));
}

std::vector<std::string> caveats(const TrialSet& trials) {
  const Results& results = trials.results();
  const SweepHeader& header = results.header();
  std::vector<std::string> sentences;
  if (results.count_left() > 0) {
    sentences.push_back(fmt::format("The sweep is unfinished: {} of its {} trials are still to run.",
                                    results.count_left(), header.planned));
  }
  if (header.planned < header.planned_in_all_shards) {
    sentences.push_back(fmt::format("This file is only a part of the sweep: {} of its {} trials.",
                                    header.planned, header.planned_in_all_shards));
  }
  if (trials.rows().empty() && !results.rows().empty()) {
    sentences.emplace_back("No finished trial meets all the conditions.");
  }
  return sentences;
}

}  // namespace figlearn
