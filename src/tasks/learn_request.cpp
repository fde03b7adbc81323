#include "tasks/learn_request.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "data/edge_list.hpp"
#include "learn/registry.hpp"

namespace figlearn {

const Method& LearnRequest::chosen_method() const {
  if (!graph.empty() && !filter.empty()) {
    throw InputError("--graph and --filter together leave nothing to learn; give one of them");
  }
  const Told told = !graph.empty() ? Told::graph : !filter.empty() ? Told::filter : Told::nothing;
  const auto flag = [](Told what) { return what == Told::graph ? "graph" : "filter"; };
  for (const Method& variant : methods()) {
    if (told != Told::nothing && variant.told == told &&
        (method.empty() || variant.name.starts_with(method + "-known-")))
      return variant;
  }
  const Method& chosen = find_method(method.empty() ? default_method : method);
  if (chosen.told == told) return chosen;
  if (told == Told::nothing) {
    throw InputError(
        fmt::format("{0} has to be told the {1}; give it with --{1}", chosen.name, flag(chosen.told)));
  }
  throw InputError(
      fmt::format("{0} cannot be told the {1}; leave out --{1} or --method", chosen.name, flag(told)));
}

Learner LearnRequest::learner(const std::vector<std::string>& columns) const {
  constexpr std::string_view filter_prefix = "filter.";
  const Method& chosen = chosen_method();
  std::vector<std::string> of_method = chosen.table_settings;
  std::vector<std::string> of_filter;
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
  // Such rows are shuffled, so the summary must not say that their lags were screened.
  if (result.order == RowOrder::none && chosen.examines_rows) {
    if (result.parameters.has("max_lag") && result.parameters.real("max_lag") > 0)
      throw InputError("--order none allows no lags; leave out that or --max-lag");
    result.parameters.set("max_lag", 0.0);
  }
  result.scaling = scaling_named(scaling);
  if (!filter.empty()) result.filter = make_filter(filter, of_filter);
  if (!graph.empty())
    result.graph = graph_weights ? *graph_weights : weights_among(read_edge_list(graph), columns);
  return result;
}

}  // namespace figlearn
