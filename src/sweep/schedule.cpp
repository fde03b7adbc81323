#include "sweep/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/catalogue.hpp"
#include "base/limits.hpp"
#include "sweep/cost.hpp"
#include "sweep/spec_methods.hpp"

namespace figlearn {

Schedule::Schedule(const Plan& plan, const Selection& selection)
    : plan_(plan),
      selection_(selection),
      methods_(std::make_shared<std::vector<Method>>(methods_of_a_spec(plan.folder))),
      usable_filters_(plan.axes[method_axis].size()) {
  const auto samples = [&](std::uint32_t k) { return plan.axes[signals_axis][k].parameters.real("samples"); };
  for (const Scope& scope : plan.scopes) {
    std::vector<std::uint32_t>& signals = signals_.emplace_back(scope.signals);
    std::erase_if(signals, [&](std::uint32_t k) { return !selection.includes(signals_axis, k); });
    std::ranges::stable_sort(signals, std::greater(), samples);
  }

  for (std::uint32_t method = 0; method < plan.axes[method_axis].size(); ++method) {
    if (!selection.includes(method_axis, method)) continue;
    const Choice& choice = plan.axes[method_axis][method];
    const Method& found = find_named(*methods_, choice.name, "method");
    list_usable_filters(method, found);
    for (std::uint32_t graph = 0; graph < plan.axes[graph_axis].size(); ++graph) {
      if (!selection.includes(graph_axis, graph)) continue;
      const Choice& source = plan.axes[graph_axis][graph];
      if (found.told == Told::filter &&
          plan.axes[filter_axis][plan.scope_of(graph).filters.front()].is_blank()) {
        omit(fmt::format("{} has to be told the filter, so it is left out of {}", found.name,
                         is_dataset(source) ? "the data sets" : source.name));
        continue;
      }
      if (!runs_at_size(found, choice.parameters, source.parameters.integer("nodes"))) {
        omit(fmt::format(
            "{} holds a matrix of all pairs{}, so it is left out of the graphs of more than {} nodes",
            is_own_code(choice) && !choice.label.empty() ? choice.label : found.name,
            found.sparse ? " under its options" : "", max_nodes));
        continue;
      }
      Pairing& pairing = pairings_.emplace_back(Pairing{graph, method, &found, {}, contents_id(source)});
      if (const auto& signals = signals_[plan.scope_indices[graph]]; !signals.empty())
        pairing.cost = fit_cost(pairing, signals.front());
    }
  }
  order_pairings();
}

void Schedule::list_usable_filters(std::uint32_t choice, const Method& method) {
  std::set<std::string> refused;
  for (std::size_t k = 0; k < plan_.axes[filter_axis].size(); ++k) {
    const Choice& filter = plan_.axes[filter_axis][k];
    const bool is_selected = selection_.includes(filter_axis, k);
    const bool is_refused =
        is_selected && !filter.is_blank() && method.accepts && !method.accepts(filter_of(filter));
    if (is_refused) refused.insert(filter.name);
    usable_filters_[choice].push_back(is_selected && !is_refused);
  }
  if (refused.empty()) return;
  omit(fmt::format("{} cannot use the filter {}, so those trials are left out", method.name,
                   join({refused.begin(), refused.end()}, " or ")));
}

Cost Schedule::fit_cost(const Pairing& pairing, std::uint32_t signals) const {
  const Choice& method = plan_.axes[method_axis][pairing.method];
  const Choice& source = plan_.axes[graph_axis][pairing.graph];
  Cost cost = method_cost(*pairing.learner, method.parameters, source.parameters.integer("nodes"),
                          plan_.axes[signals_axis][signals].parameters.integer("samples"));
  for (const double granted : {method.resources.memory, source.resources.memory}) {
    if (granted != unbounded) cost.bytes = std::max(cost.bytes, granted);
  }
  return cost;
}

void Schedule::order_pairings() {
  std::map<std::uint64_t, double> costliest;
  for (const Pairing& pairing : pairings_)
    costliest[pairing.contents] = std::max(costliest[pairing.contents], pairing.cost.seconds);
  std::ranges::stable_sort(pairings_, std::greater(), [&](const Pairing& pairing) {
    return std::tuple(pairing.contents == 0 ? pairing.cost.seconds : costliest[pairing.contents],
                      pairing.contents, pairing.cost.seconds);
  });
}

void Schedule::omit(std::string sentence) {
  if (std::ranges::count(omissions_, sentence) == 0) omissions_.push_back(std::move(sentence));
}

bool Schedule::settle_cursor() {
  while (cursor_.pairing < pairings_.size()) {
    const Pairing& pairing = pairings_[cursor_.pairing];
    const Scope& scope = plan_.scope_of(pairing.graph);
    if (cursor_.signals == signals_[plan_.scope_indices[pairing.graph]].size()) {
      cursor_ = {cursor_.pairing + 1};
    } else if (cursor_.filter == scope.filters.size()) {
      cursor_ = {cursor_.pairing, cursor_.signals + 1};
    } else {
      if (cursor_.end == 0) enter_setting();
      if (cursor_.repeat < cursor_.end) return true;
      cursor_ = {cursor_.pairing, cursor_.signals, cursor_.filter + 1};
    }
  }
  return false;
}

Trial Schedule::trial_at_cursor() const {
  const Pairing& pairing = pairings_[cursor_.pairing];
  return {{pairing.graph, plan_.scope_of(pairing.graph).filters[cursor_.filter], pairing.method,
           signals_[plan_.scope_indices[pairing.graph]][cursor_.signals]},
          cursor_.repeat};
}

void Schedule::enter_setting() {
  const Pairing& pairing = pairings_[cursor_.pairing];
  const Trial trial = trial_at_cursor();
  if (!usable_filters_[pairing.method][trial.choices[filter_axis]]) return;
  cursor_.repeat = bounds_->front().empty() ? 0 : count_for(bounds_->front(), plan_.keys(trial), UINT32_MAX);
  cursor_.end = count_for(bounds_->back(), plan_.keys(trial), plan_.scope_of(pairing.graph).repeats);
  const Cost inputs = input_cost(plan_.choice(trial, graph_axis),
                                 plan_.choice(trial, signals_axis).parameters.integer("samples"));
  const Cost fit = fit_cost(pairing, trial.choices[signals_axis]);
  setting_cost_ = {inputs.seconds + fit.seconds, std::max(inputs.bytes, fit.bytes)};
  setting_fit_seconds_ = fit.seconds;
}

Schedule Schedule::between(RepeatCounts first, RepeatCounts last) const {
  Schedule part = *this;
  part.bounds_ = std::make_shared<std::array<RepeatCounts, 2>>(std::array{std::move(first), std::move(last)});
  return part;
}

Request Schedule::request() const {
  const auto sorted = [](const auto& numbers) {
    const std::set<std::uint64_t> ascending(numbers.begin(), numbers.end());
    return std::vector(ascending.begin(), ascending.end());
  };
  const auto keys_of = [&](Axis axis, const auto& places) {
    std::vector<std::uint64_t> keys(places.size());
    std::ranges::transform(places, keys.begin(), [&](std::uint32_t k) { return plan_.axes[axis][k].key; });
    return sorted(keys);
  };
  // In one scope, the methods that can use the same filters run on the same sources.
  std::map<std::pair<std::uint32_t, std::vector<bool>>, std::array<std::set<std::uint32_t>, 2>> groups;
  for (const Pairing& pairing : pairings_) {
    auto& [sources, methods] = groups[{plan_.scope_indices[pairing.graph], usable_filters_[pairing.method]}];
    sources.insert(pairing.graph);
    methods.insert(pairing.method);
  }
  Request request{{},
                  sorted(selection_.repeats()),
                  sorted(selection_.ids()),
                  selection_.part(),
                  plan_.kept_repeats,
                  plan_.scores.size()};
  for (const auto& [kind, members] : groups) {
    const std::vector<bool>& is_usable = kind.second;
    std::vector<std::uint32_t> filters = plan_.scopes[kind.first].filters;
    std::erase_if(filters, [&](std::uint32_t k) { return !is_usable[k]; });
    request.blocks.push_back({{keys_of(graph_axis, members[0]), keys_of(filter_axis, filters),
                               keys_of(method_axis, members[1]), keys_of(signals_axis, signals_[kind.first])},
                              plan_.scopes[kind.first].repeats});
  }
  return request;
}

std::optional<ScheduledTrial> Schedule::next() {
  while (settle_cursor()) {
    const Pairing& pairing = pairings_[cursor_.pairing];
    const Trial trial = trial_at_cursor();
    ++cursor_.repeat;
    const TrialId id = plan_.id(trial);
    if (selection_.includes(trial.repeat, id))
      return {{trial, id, setting_cost_, pairing.contents, selection_.in_shard(plan_, trial),
               plan_.choice(trial, method_axis).resources.gpus > 0, setting_fit_seconds_}};
  }
  return std::nullopt;
}

}  // namespace figlearn
