#include "sweep/schedule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/suggest.hpp"
#include "learn/registry.hpp"
#include "sweep/cost.hpp"

namespace figlearn {

Schedule::Schedule(const Plan& plan, const Selection& selection)
    : plan_(plan),
      selection_(selection),
      signals_(selected(signals_axis)),
      usable_filters_(plan.axes[method_axis].size()) {
  const std::vector<std::uint32_t> graphs = selected(graph_axis);
  for (const std::uint32_t method : selected(method_axis)) {
    list_usable_filters(method);
    for (const std::uint32_t graph : graphs) {
      const std::size_t nodes = plan.axes[graph_axis][graph].parameters.integer("nodes");
      pairings_.push_back({graph, method, method_cost(plan.axes[method_axis][method], nodes)});
    }
  }
  std::stable_sort(pairings_.begin(), pairings_.end(),
                   [](const Pairing& a, const Pairing& b) { return a.cost.seconds > b.cost.seconds; });
  const auto samples = [&](std::uint32_t k) { return plan.axes[signals_axis][k].parameters.real("samples"); };
  std::stable_sort(signals_.begin(), signals_.end(), [&](auto a, auto b) { return samples(a) > samples(b); });
}

std::vector<std::uint32_t> Schedule::selected(Axis axis) const {
  std::vector<std::uint32_t> indices;
  for (std::uint32_t k = 0; k < plan_.axes[axis].size(); ++k) {
    if (selection_.includes(axis, k)) indices.push_back(k);
  }
  return indices;
}

void Schedule::list_usable_filters(std::uint32_t method_index) {
  const Method& method = find_method(plan_.axes[method_axis][method_index].name);
  std::set<std::string> refused;
  for (const std::uint32_t k : selected(filter_axis)) {
    const Choice& filter = plan_.axes[filter_axis][k];
    if (method.accepts == nullptr || method.accepts(filter_of(filter))) {
      usable_filters_[method_index].push_back(k);
    } else {
      refused.insert(filter.name);
    }
  }
  if (refused.empty()) return;
  std::string sentence = fmt::format("{} cannot use the filter {}, so those trials are left out", method.name,
                                     join({refused.begin(), refused.end()}, " or "));
  if (std::count(omissions_.begin(), omissions_.end(), sentence) == 0)
    omissions_.push_back(std::move(sentence));
}

bool Schedule::settle_cursor() {
  while (cursor_.pairing < pairings_.size()) {
    if (cursor_.signals == signals_.size()) {
      cursor_ = {cursor_.pairing + 1};
    } else if (cursor_.filter == usable_filters_[pairings_[cursor_.pairing].method].size()) {
      cursor_ = {cursor_.pairing, cursor_.signals + 1};
    } else if (cursor_.repeat == plan_.repeats) {
      cursor_ = {cursor_.pairing, cursor_.signals, cursor_.filter + 1};
    } else {
      return true;
    }
  }
  return false;
}

std::optional<ScheduledTrial> Schedule::next() {
  while (settle_cursor()) {
    const Pairing& pairing = pairings_[cursor_.pairing];
    const Trial trial{{pairing.graph, usable_filters_[pairing.method][cursor_.filter], pairing.method,
                       signals_[cursor_.signals]},
                      cursor_.repeat++};
    if (trial.repeat == 0) {
      const Cost inputs = input_cost(plan_.choice(trial, graph_axis).parameters.integer("nodes"),
                                     plan_.choice(trial, signals_axis).parameters.integer("samples"));
      setting_cost_ = {inputs.seconds + pairing.cost.seconds, std::max(inputs.bytes, pairing.cost.bytes)};
    }
    const TrialId id = plan_.id(trial);
    if (selection_.includes(trial.repeat, id))
      return {{trial, id, setting_cost_, selection_.in_shard(plan_, trial)}};
  }
  return std::nullopt;
}

}  // namespace figlearn
