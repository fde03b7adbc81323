#include "report/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/errors.hpp"
#include "base/suggest.hpp"
#include "report/marks.hpp"
#include "report/settings.hpp"
#include "report/tuning.hpp"

namespace figlearn {
namespace {

/// Joins the groups that differ only in their last `count` levels, each as one value.
std::vector<TrialGroup> with_equal_weights(const std::vector<TrialGroup>& parts, std::ptrdiff_t count) {
  std::vector<TrialGroup> groups;
  for (const TrialGroup& part : parts) {
    const std::vector levels(part.levels.begin(), part.levels.end() - count);
    if (groups.empty() || groups.back().levels != levels) groups.emplace_back().levels = levels;
    TrialGroup& group = groups.back();
    group.is_chance = part.is_chance;
    group.include(part);
    if (part.trials > 0) ++group.balanced;
    for (const auto means : {&TrialGroup::means, &TrialGroup::differences}) {
      (group.*means).resize((part.*means).size());
      for (std::size_t k = 0; k < (part.*means).size(); ++k) (group.*means)[k].add((part.*means)[k].mean());
    }
  }
  return groups;
}

class Summariser {
 public:
  Summariser(const TrialSet& trials, const SummaryRequest& request) : trials_(trials), request_(request) {
    if (request.balance) settings_.emplace(trials.plan());
  }

  void add(const Row& row, bool is_chance) {
    TrialGroup* group = group_of(row.trial, is_chance);
    if (group == nullptr) return;
    ++(row.failed() ? group->failed : group->trials);
    if (row.setting != 0) ++group->settings[row.setting];
    if (row.failed()) return;
    if (row.warned()) ++group->warned;
    const double weight = trials_.weight(row.trial);
    const std::vector<Measure>& measures = request_.measures;
    for (std::size_t k = 0; k < measures.size(); ++k) group->means[k].add(measures[k].of(row), weight);

    const Row* rival = reference_for(row.trial);
    if (rival == nullptr || rival == &row) return;
    ++group->pairs;
    for (std::size_t k = 0; k < measures.size(); ++k) {
      group->differences[k].add(measures[k].of(row) - measures[k].of(*rival), weight);
    }
  }

  std::vector<TrialGroup> take_groups() {
    std::vector<TrialGroup> groups;
    groups.reserve(groups_.size());
    while (!groups_.empty()) groups.push_back(std::move(groups_.extract(groups_.begin()).mapped()));
    if (!settings_) return groups;
    return with_equal_weights(with_equal_weights(groups, std::tuple_size_v<Setting>), 1);
  }

 private:
  TrialGroup* group_of(const Trial& trial, bool is_chance) {
    levels_.clear();
    for (const Factor& factor : request_.by) {
      levels_.push_back(is_chance && factor.axis == method_axis ? TrialGroup::chance : factor.level(trial));
      if (levels_.back() == Factor::left_out) return nullptr;
    }
    if (request_.balance && settings_) {
      levels_.push_back(is_chance && request_.balance->axis == method_axis ? 0
                                                                           : request_.balance->level(trial));
      for (const std::uint32_t part : settings_->of(trial)) levels_.push_back(part);
    }
    // Neighbouring rows mostly share a group.
    if (last_ != nullptr && last_->levels == levels_) return last_;
    const auto [entry, is_new] = groups_.try_emplace(levels_);
    last_ = &entry->second;
    if (is_new) {
      last_->levels = levels_;
      last_->is_chance = is_chance;
      last_->means.resize(request_.measures.size());
      if (request_.reference) last_->differences.resize(request_.measures.size());
    }
    return last_;
  }

  const Row* reference_for(Trial trial) const {
    if (!request_.reference) return nullptr;
    trial.choices[method_axis] = *request_.reference;
    const Row* row = trials_.results().find(trials_.plan().id(trial));
    return row != nullptr && !row->failed() ? row : nullptr;
  }

  const TrialSet& trials_;
  const SummaryRequest& request_;
  std::optional<Settings> settings_;
  std::vector<std::uint32_t> levels_;
  std::map<std::vector<std::uint32_t>, TrialGroup> groups_;
  TrialGroup* last_ = nullptr;
};

}  // namespace

void TrialGroup::include(const TrialGroup& part) {
  for (const auto sum : {&TrialGroup::trials, &TrialGroup::failed, &TrialGroup::warned, &TrialGroup::pairs})
    this->*sum += part.*sum;
  for (const auto& [setting, count] : part.settings) settings[setting] += count;
}

std::vector<TrialGroup> summarise(const TrialSet& trials, const SummaryRequest& request) {
  if (std::ranges::count(request.by, method_axis, &Factor::axis) == 0) {
    if (request.with_chance)
      throw InputError("chance is shown as one more method, so add \"method\" to --by");
    if (request.with_marks) throw InputError("--mark compares methods, so add \"method\" to --by");
  }
  Summariser summariser(trials, request);
  for (const Row* row : trials.rows()) summariser.add(*row, false);
  if (request.with_chance) {
    for (const Row* row : trials.one_per_input()) summariser.add(chance_row(*row, trials.plan()), true);
  }
  std::vector<TrialGroup> groups = summariser.take_groups();
  if (request.with_marks) add_standings(trials, request, groups);
  return groups;
}

std::uint32_t find_reference(const Plan& plan, const std::string& name) {
  const std::vector<std::string> labels = distinct_labels(plan, method_axis);
  std::vector<std::string> namesakes;
  std::uint32_t found = 0;
  for (std::uint32_t k = 0; k < labels.size(); ++k) {
    if (labels[k] == name || labels[k] == name + oracle_suffix) return k;
    const Choice& method = plan.axes[method_axis][k];
    if (method.name != name && method.label != name) continue;
    namesakes.push_back('"' + labels[k] + '"');
    found = k;
  }
  if (namesakes.size() == 1) return found;
  if (namesakes.empty()) {
    throw InputError(fmt::format("the sweep has no method \"{}\"; {}", name, suggest(name, labels)));
  }
  throw InputError(fmt::format("\"{}\" names several methods; choose one of {}", name, join(namesakes)));
}

}  // namespace figlearn
