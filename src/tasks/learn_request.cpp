#include "tasks/learn_request.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "data/edge_list.hpp"
#include "data/text/cell.hpp"
#include "learn/registry.hpp"

namespace figlearn {
namespace {

Matrix marks_of(const GivenPairs& pairs, const std::vector<std::string>& columns) {
  if (pairs.file.empty() || pairs.marks) return pairs.marks.value_or(Matrix());
  const EdgeList edges = read_edge_list(pairs.file);
  refuse_unclear_numbering(edges, columns);
  return weights_among(edges, columns);
}

EdgeRule edge_rule_of(const LearnRequest& request, const Learner& learner,
                      const std::vector<std::string>& columns) {
  EdgeRule rule{request.fdr, request.density, marks_of(request.required, columns),
                marks_of(request.forbidden, columns)};
  if (rule.fdr && !(*rule.fdr > 0 && *rule.fdr < 1))
    throw InputError(fmt::format("--fdr must lie between 0 and 1, such as 0.1 for 10%, not {}", *rule.fdr));
  if (rule.density && !(*rule.density > 0 && *rule.density <= 1))
    throw InputError(
        fmt::format("--density must lie between 0 and 1, such as 0.1 for 10%, not {}", *rule.density));
  if (std::ranges::count(
          std::array{rule.fdr.has_value(), rule.density.has_value(), learner.parameters.has("fdr")}, true) >
      1)
    throw InputError("--fdr and --density each choose the edges; give one of them, once");
  if ((rule.fdr || learner.parameters.has("fdr")) && !gives_probabilities(learner.parameters))
    throw InputError(
        "--fdr needs each pair's probability, which auto and figlearn-plus give unless weights=real");
  if (rule.changes_edges() && learner.method->told == Told::graph)
    throw InputError("--graph leaves no edges to choose; leave out --fdr, --density, --require and --forbid");
  Index i = 0;
  Index j = 0;
  if (rule.required.size() > 0 && rule.forbidden.size() > 0 &&
      rule.required.cwiseMin(rule.forbidden).maxCoeff(&i, &j) > 0) {
    throw InputError(fmt::format("{}: forbids the edge of {} and {}, which {} requires",
                                 request.forbidden.file.string(), tables::in_quotes(columns[i]),
                                 tables::in_quotes(columns[j]), request.required.file.string()));
  }
  return rule;
}

}  // namespace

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
  result.graph_only = graph_only;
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
  result.edge_rule = edge_rule_of(*this, result, columns);
  constexpr std::size_t fewest_resamples = 5;
  if (resamples > 0 && !chosen.examines_rows) throw InputError("--bootstrap needs the method auto");
  if (resamples > 0 && resamples < fewest_resamples)
    throw InputError(fmt::format("--bootstrap needs {} resamples or more, such as 100", fewest_resamples));
  return result;
}

}  // namespace figlearn
