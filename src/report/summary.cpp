#include "report/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/errors.hpp"
#include "base/suggest.hpp"

namespace figlearn {
namespace {

class Summariser {
 public:
  Summariser(const Results& results, const SummaryRequest& request)
      : results_(results), request_(request), levels_(request.by.size()) {}

  void add(const Row& row, bool is_chance) {
    TrialGroup* group = group_of(row.trial, is_chance);
    if (group == nullptr) return;
    ++(row.failed() ? group->failed : group->trials);
    if (row.failed()) return;
    if (row.warned() && !is_chance) ++group->warned;
    const std::vector<Measure>& measures = request_.measures;
    for (std::size_t k = 0; k < measures.size(); ++k) group->means[k].add(measures[k].of(row));

    const Row* rival = reference_for(row.trial);
    if (rival == nullptr || rival == &row) return;
    ++group->pairs;
    for (std::size_t k = 0; k < measures.size(); ++k) {
      group->differences[k].add(measures[k].of(row) - measures[k].of(*rival));
    }
  }

  std::vector<TrialGroup> take_groups() {
    std::vector<TrialGroup> groups;
    groups.reserve(groups_.size());
    while (!groups_.empty()) groups.push_back(std::move(groups_.extract(groups_.begin()).mapped()));
    return groups;
  }

 private:
  TrialGroup* group_of(const Trial& trial, bool is_chance) {
    for (std::size_t k = 0; k < levels_.size(); ++k) {
      const Factor& factor = request_.by[k];
      levels_[k] = is_chance && factor.axis == method_axis ? TrialGroup::chance : factor.level(trial);
      if (levels_[k] == Factor::left_out) return nullptr;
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
    const Row* row = results_.find(results_.plan().id(trial));
    return row != nullptr && !row->failed() ? row : nullptr;
  }

  const Results& results_;
  const SummaryRequest& request_;
  std::vector<std::uint32_t> levels_;
  std::map<std::vector<std::uint32_t>, TrialGroup> groups_;
  TrialGroup* last_ = nullptr;
};

}  // namespace

std::vector<TrialGroup> summarise(const TrialSet& trials, const SummaryRequest& request) {
  Summariser summariser(trials.results(), request);
  for (const Row* row : trials.rows()) summariser.add(*row, false);
  if (!request.with_chance) return summariser.take_groups();

  const auto is_of_methods = [](const Factor& factor) { return factor.axis == method_axis; };
  if (std::none_of(request.by.begin(), request.by.end(), is_of_methods)) {
    throw InputError("chance is shown as one more method, so add \"method\" to --by");
  }
  std::vector<double> nodes;
  for (const Choice& graph : trials.plan().axes[graph_axis]) nodes.push_back(graph.parameters.real("nodes"));
  for (const Row* row : trials.one_per_input()) {
    Row guess = *row;
    guess.scores = chance_scores(row->scores.density, nodes[row->trial.choices[graph_axis]]);
    guess.seconds = NAN;
    summariser.add(guess, true);
  }
  return summariser.take_groups();
}

std::uint32_t find_reference(const Plan& plan, const std::string& name) {
  const std::vector<std::string> labels = distinct_labels(plan, method_axis);
  std::vector<std::string> namesakes;
  std::uint32_t found = 0;
  for (std::uint32_t k = 0; k < labels.size(); ++k) {
    if (labels[k] == name) return k;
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
