#include "tasks/learn_request.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "data/edge_list.hpp"
#include "learn/registry.hpp"

namespace figlearn {
namespace {

constexpr std::string_view filter_prefix = "filter.";

const Method& requested_method(const LearnRequest& request) {
  const std::string& name = request.method;
  if (!request.graph.empty() && !request.filter.empty()) {
    throw InputError("--graph and --filter together leave nothing to learn; give one of them");
  }
  const Told told = !request.graph.empty()    ? Told::graph
                    : !request.filter.empty() ? Told::filter
                                              : Told::nothing;
  const auto flag = [](Told what) { return what == Told::graph ? "graph" : "filter"; };
  if (told != Told::nothing && (name.empty() || name == "figlearn")) {
    return find_method(fmt::format("figlearn-known-{}", flag(told)));
  }
  const Method& chosen = find_method(name.empty() ? default_method : name);
  if (chosen.told == told) return chosen;
  if (told == Told::nothing) {
    throw InputError(
        fmt::format("{0} has to be told the {1}; give it with --{1}", chosen.name, flag(chosen.told)));
  }
  throw InputError(
      fmt::format("{0} cannot be told the {1}; leave out --{1} or --method", chosen.name, flag(told)));
}

}  // namespace

Learner LearnRequest::learner(const std::vector<std::string>& columns) const {
  const Method& chosen = requested_method(*this);
  std::vector<std::string> of_method;
  std::vector<std::string> of_filter;
  // The filter does not know the table's units.
  if (Parameters(chosen.options).has("fit_gain")) of_method.emplace_back("fit_gain=true");
  for (const std::string& setting : settings) {
    if (!setting.starts_with(filter_prefix)) {
      of_method.push_back(setting);
    } else if (filter.empty()) {
      throw InputError(fmt::format("--set {} needs --filter", setting));
    } else {
      of_filter.push_back(setting.substr(filter_prefix.size()));
    }
  }
  Learner result{&chosen, parse_settings(chosen.options, of_method)};
  if (folds < 1 || folds > fold_count)
    throw InputError(fmt::format("--folds must be 1 to {}, not {}", fold_count, folds));
  result.most_folds = folds;
  result.order = order_named(order);
  result.scaling = scaling_named(scaling);
  if (!filter.empty()) result.filter = make_filter(filter, of_filter);
  if (!graph.empty())
    result.graph = graph_weights ? *graph_weights : weights_among(read_edge_list(graph), columns);
  return result;
}

std::vector<std::pair<std::string, std::string>> LearnRequest::provenance(const Learner& learner) const {
  std::vector<std::pair<std::string, std::string>> entries{{"settings", to_settings(learner.parameters)},
                                                           {"scaling", scaling},
                                                           {"order", order},
                                                           {"folds", std::to_string(folds)}};
  if (learner.graph) entries.emplace_back("known_graph", graph.string());
  if (learner.filter) {
    entries.emplace_back("known_filter", filter + " " + to_settings(learner.filter->parameters));
  }
  return entries;
}

}  // namespace figlearn
