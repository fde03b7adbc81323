#include "learn_options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/catalogue.hpp"
#include "data/edge_list.hpp"
#include "learn/registry.hpp"
#include "linalg/runtime.hpp"

namespace figlearn {
namespace {

constexpr std::string_view filter_prefix = "filter.";

std::string describe_settings(const Parameters& parameters) {
  std::vector<std::string> settings;
  for (const auto& [name, value] : parameters) settings.push_back(name + "=" + to_text(value));
  return join(settings, " ");
}

}  // namespace

void LearnOptions::declare(Arguments& arguments) {
  threads_ = threads_from_environment();
  arguments.add("DATA", data_, "The table: a row for each observation, a column for each node").required();
  arguments.add("--method", method_, fmt::format("The learner (default: {})", default_method))
      .named("NAME")
      .one_of(names_of(methods()));
  arguments.add("--set", settings_, "An option of the method, or filter.KEY of the filter; may be repeated")
      .named("KEY=VALUE");
  arguments.add("--graph", graph_, "The known graph (CSV, GraphML or Matrix Market): fit only the filter")
      .named("EDGES");
  arguments.add("--filter", filter_, "The known filter, such as heat: fit only the graph")
      .named("KIND")
      .one_of(names_of(filter_kinds()));
  arguments
      .add("--scale", scaling_, "One scale for all columns, one for each, or (auto) one for all but outliers")
      .one_of({"auto", "common", "columns"});
  arguments
      .add("--order", order_, "Whether the rows follow one another in time (default: auto, which tests it)")
      .one_of({"auto", "time", "none"});
  arguments
      .add("--folds", folds_, "The most folds that tune the estimators; each may take a fit (default: 5)")
      .named("N");
  arguments.add("--threads", threads_, "The cores to use; 0 is all (default: 1, or OMP_NUM_THREADS)")
      .named("N");
  table_.declare(arguments);
  arguments.footer = "Methods (`figlearn list NAME` shows the options of a method or a filter):";
  for (const Method& method : methods())
    arguments.footer += fmt::format("\n  {:<23}{}", method.name, method.help);
}

std::vector<std::filesystem::path> LearnOptions::inputs() const {
  return {data_, graph_, table_options().coordinates};
}

const Method& LearnOptions::method() const {
  if (!graph_.empty() && !filter_.empty()) {
    throw InputError("--graph and --filter together leave nothing to learn; give one of them");
  }
  const Told told = !graph_.empty() ? Told::graph : !filter_.empty() ? Told::filter : Told::nothing;
  const auto flag = [](Told what) { return what == Told::graph ? "graph" : "filter"; };
  if (told != Told::nothing && (method_.empty() || method_ == "figlearn")) {
    return find_method(fmt::format("figlearn-known-{}", flag(told)));
  }
  const Method& chosen = find_method(method_.empty() ? default_method : method_);
  if (chosen.told == told) return chosen;
  if (told == Told::nothing) {
    throw InputError(
        fmt::format("{0} has to be told the {1}; give it with --{1}", chosen.name, flag(chosen.told)));
  }
  throw InputError(
      fmt::format("{0} cannot be told the {1}; leave out --{1} or --method", chosen.name, flag(told)));
}

Learner LearnOptions::learner(const std::vector<std::string>& columns) const {
  const Method& chosen = method();
  std::vector<std::string> of_method;
  std::vector<std::string> of_filter;
  // The filter does not know the table's units.
  if (Parameters(chosen.options).has("fit_gain")) of_method.emplace_back("fit_gain=true");
  for (const std::string& setting : settings_) {
    if (!setting.starts_with(filter_prefix)) {
      of_method.push_back(setting);
    } else if (filter_.empty()) {
      throw InputError(fmt::format("--set {} needs --filter", setting));
    } else {
      of_filter.push_back(setting.substr(filter_prefix.size()));
    }
  }
  Learner result{&chosen, parse_settings(chosen.options, of_method)};
  if (folds_ < 1 || folds_ > fold_count)
    throw InputError(fmt::format("--folds must be 1 to {}, not {}", fold_count, folds_));
  result.most_folds = folds_;
  result.order = order_named(order_);
  result.scaling = scaling_named(scaling_);
  if (!filter_.empty()) result.filter = make_filter(filter_, of_filter);
  if (!graph_.empty()) result.graph = weights_among(read_edge_list(graph_), columns);
  use_threads(std::min<std::size_t>(threads_, 1024));
  return result;
}

std::vector<std::pair<std::string, std::string>> LearnOptions::provenance(const Learner& learner) const {
  std::vector<std::pair<std::string, std::string>> entries{
      {"data", data_.string()},
      {"settings", describe_settings(learner.parameters)},
      {"scaling", scaling_},
      {"order", order_},
      {"folds", std::to_string(folds_)}};
  if (learner.graph) entries.emplace_back("known_graph", graph_.string());
  if (learner.filter) {
    entries.emplace_back("known_filter", filter_ + " " + describe_settings(learner.filter->parameters));
  }
  return entries;
}

}  // namespace figlearn
