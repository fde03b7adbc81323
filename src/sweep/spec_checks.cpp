#include "sweep/spec_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/catalogue.hpp"
#include "base/limits.hpp"
#include "source/grouping.hpp"
#include "sweep/cost.hpp"
#include "sweep/spec.hpp"
#include "sweep/spec_table.hpp"

namespace figlearn {
namespace {

bool is_papers_graph(const Choice& graph) {
  if (graph.name != "sbm") return false;
  const Parameters& given = graph.parameters;
  const std::vector<double>& sizes = given.numbers("sizes");
  return given.integer("blocks") == 2 && sizes.front() == sizes.back() && given.integer("nodes") % 2 == 0 &&
         given.real("weight_min") == 1 && given.real("weight_max") == 1;
}

void check_count(const Plan& plan, const Item& top) {
  double count = 0;
  for (const std::uint32_t index : plan.scope_indices) {
    const Scope& scope = plan.scopes[index];
    count +=
        1.0 * scope.repeats * scope.filters.size() * scope.signals.size() * plan.axes[method_axis].size();
  }
  if (count <= max_trials) return;
  throw SpecError{
      line_of_key(top, "repeats"),
      fmt::format(
          "repeats and the lists make {:.0f} trials, past the limit of {}; lower repeats, or split the spec",
          count, max_trials)};
}

void check_graphs(const Plan& plan, const Origins& origins, const Item& top) {
  const bool has_papers_draws = std::ranges::any_of(plan.axes[signals_axis], [](const Choice& choice) {
    return choice.parameters.has("streams") && uses_papers_draws(choice.parameters);
  });
  for (std::size_t k = 0; k < plan.axes[graph_axis].size(); ++k) {
    const Choice& graph = plan.axes[graph_axis][k];
    if (has_papers_draws && !is_dataset(graph) && !is_papers_graph(graph)) {
      throw SpecError{origins[graph_axis][k]->line,
                      "streams = \"paper\" can draw only an unweighted sbm of two equal blocks; change this "
                      "graph, or leave streams out"};
    }
    for (const std::uint32_t signals :
         is_function(graph) ? plan.scope_of(k).signals : std::vector<std::uint32_t>()) {
      for (const char* name : breaks_of_the_model) {
        if (plan.axes[signals_axis][signals].parameters.at(name) ==
            find_named(signal_options(), name, "key").fallback)
          continue;
        throw SpecError{graph.line,
                        fmt::format("{} acts inside a built-in simulation, so it cannot go with this "
                                    "generator; give the generator a spec of its own",
                                    name)};
      }
    }
    if (plan.kept_repeats > 0 && graph.parameters.integer("nodes") > max_kept_nodes) {
      throw SpecError{line_of_key(top, "keep"),
                      fmt::format("keep is limited to graphs of {} nodes; leave it out", max_kept_nodes)};
    }
  }
}

void refuse_changes_in_groups(const Plan& plan, const Origins& origins) {
  for (std::size_t k = 0; k < plan.axes[signals_axis].size(); ++k) {
    const Parameters& signals = plan.axes[signals_axis][k].parameters;
    if (!signals.has("changes") || signals.real("changes") == 0 || !has_groups_or_differences(signals))
      continue;
    throw SpecError{line_of_key(*origins[signals_axis][k], "changes"),
                    "changes cannot go with groups or differing_edges; give each a [[signals]] table"};
  }
}

/// Copies of one trial would pass for independent ones, and narrow every interval.
void refuse_copies(const Plan& plan, const Origins& origins, const Item& top) {
  const auto is_fixed_graph = [](const Choice& graph) {
    const auto is_certain = [&](const char* name) { return std::fmod(graph.parameters.real(name), 1) == 0; };
    return !is_dataset(graph) && is_certain("p_in") && is_certain("p_out");
  };
  std::set<std::uint64_t> unseeded;
  for (std::size_t k = 0; k < plan.axes[signals_axis].size(); ++k) {
    Parameters signals = plan.axes[signals_axis][k].parameters;
    if (!signals.has("streams") || !uses_papers_draws(signals) || has_further_draws(signals)) continue;
    signals.erase("seed");
    if (!unseeded.insert(choice_key("", signal_options(), signals)).second) {
      const Item& table = *origins[signals_axis][k];
      throw SpecError{
          line_of_key(table.find("seed") != nullptr ? table : top, "seed"),
          "seed changes nothing under streams = \"paper\" without noise, so its values would give "
          "copies of the same trials; give one seed, or leave streams out"};
    }
    for (std::size_t graph = 0; graph < plan.axes[graph_axis].size(); ++graph) {
      if (plan.scope_of(graph).repeats == 1 || !is_fixed_graph(plan.axes[graph_axis][graph])) continue;
      throw SpecError{
          origins[graph_axis][graph]->line,
          "p_in and p_out leave nothing to chance, so under streams = \"paper\" the repeats would be "
          "copies of one trial; set repeats = 1, or leave streams out"};
    }
  }
}

void check_memory(const Plan& plan, const std::vector<Method>& methods, const Origins& origins,
                  const Item& top) {
  const double limit = memory_limit();
  const auto refuse_past_limit = [&](double bytes, std::size_t line, const std::string& what) {
    if (bytes <= limit) return;
    throw SpecError{line, fmt::format("{} needs about {} of memory, and there is {}; lower it", what,
                                      format_bytes(bytes), format_bytes(limit))};
  };
  const std::vector<Choice>& sources = plan.axes[graph_axis];
  const auto nodes_of = [](const Choice& source) { return source.parameters.integer("nodes"); };
  const auto samples_of = [&](std::uint32_t k) {
    return plan.axes[signals_axis][k].parameters.integer("samples");
  };
  std::vector<std::size_t> most_samples;
  most_samples.reserve(plan.scopes.size());
  for (const Scope& scope : plan.scopes)
    most_samples.push_back(samples_of(std::ranges::max(scope.signals, {}, samples_of)));

  const auto largest = std::ranges::max_element(sources, {}, nodes_of);
  const std::size_t nodes = nodes_of(*largest);
  const std::size_t nodes_line = line_of_key(*origins[graph_axis][largest - sources.begin()], "nodes");
  refuse_past_limit(input_cost(nodes, 2).bytes, nodes_line, fmt::format("nodes = {}", nodes));
  for (std::size_t k = sources.size(); k-- > 0;) {
    const std::size_t samples = most_samples[plan.scope_indices[k]];
    refuse_past_limit(input_cost(nodes_of(sources[k]), samples).bytes,
                      is_dataset(sources[k]) ? origins[graph_axis][k]->line : line_of_key(top, "samples"),
                      fmt::format("samples = {} on {} nodes", samples, nodes_of(sources[k])));
  }
  for (std::size_t k = 0; k < plan.axes[method_axis].size(); ++k) {
    const Choice& choice = plan.axes[method_axis][k];
    const Method& method = find_named(methods, choice.name, "method");
    refuse_past_limit(method_cost(method, choice.parameters, 2).bytes, origins[method_axis][k]->line,
                      "an option of " + choice.name);
    refuse_past_limit(method_cost(method, choice.parameters, nodes).bytes, nodes_line,
                      fmt::format("nodes = {} with {}", nodes, choice.name));
  }
}

}  // namespace

std::size_t line_of_key(const Item& table, std::string_view key) {
  const Item* item = table.find(key);
  return item == nullptr ? table.line : item->line;
}

void check_plan(const Plan& plan, const std::vector<Method>& methods, const Origins& origins,
                const Item& top) {
  check_count(plan, top);
  check_graphs(plan, origins, top);
  refuse_changes_in_groups(plan, origins);
  refuse_copies(plan, origins, top);
  check_memory(plan, methods, origins, top);
}

}  // namespace figlearn
