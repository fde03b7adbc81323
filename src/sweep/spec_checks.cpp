#include "sweep/spec_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/catalogue.hpp"
#include "base/limits.hpp"
#include "graph/sparse_signals.hpp"
#include "source/grouping.hpp"
#include "sweep/cost.hpp"
#include "sweep/spec.hpp"
#include "sweep/spec_choices.hpp"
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

/// A filter may still prove too sharp for a trial's own graph, whose eigenvalues reach past its mean degree.
void check_large_filters(const Plan& plan, const Origins& origins) {
  double degree = 0;
  for (const Choice& source : plan.axes[graph_axis]) {
    if (!is_past_dense_limit(source) || find_source(source.name).signals != Signals::filtered) continue;
    const Parameters& given = source.parameters;
    const double weight =
        given.has("weight_min") ? (given.real("weight_min") + given.real("weight_max")) / 2 : 1;
    degree = std::max(degree, weight * std::max(2 * source.edges / given.real("nodes"), 1.0));
  }
  for (std::size_t k = 0; degree > 0 && k < plan.axes[filter_axis].size(); ++k) {
    const Choice& filter = plan.axes[filter_axis][k];
    if (filter.is_blank()) continue;
    at_line_of_fault(*origins[filter_axis][k],
                     [&] { polynomial_for(filter_of(filter), Array::LinSpaced(2, 0, degree), degree); });
  }
}

/// Refuses what needs a matrix of all pairs, if a graph is too large for one.
void check_large_graphs(const Plan& plan, const Origins& origins, const Item& top) {
  bool is_any_simulated = false;
  for (std::size_t k = 0; k < plan.axes[graph_axis].size(); ++k) {
    const Choice& source = plan.axes[graph_axis][k];
    if (!is_past_dense_limit(source)) continue;
    if (!plan.scores.empty()) {
      throw SpecError{
          plan.scores.front().line,
          fmt::format("a score of your own is given matrices, so it is limited to graphs of {} nodes; "
                      "give the larger ones a spec without it",
                      max_nodes)};
    }
    if (is_dataset(source) && source.parameters.word("scale") != "auto") {
      throw SpecError{line_of_key(*origins[graph_axis][k], "scale"),
                      fmt::format("scale is limited to data sets of {} nodes; leave it out", max_nodes)};
    }
    is_any_simulated = is_any_simulated || !is_dataset(source);
  }
  for (std::size_t k = 0; is_any_simulated && k < plan.axes[signals_axis].size(); ++k) {
    const Parameters& signals = plan.axes[signals_axis][k].parameters;
    for (const char* name : dense_signal_options) {
      if (!signals.has(name) || signals.at(name) == find_named(signal_options(), name, "key").fallback)
        continue;
      const Item& table = *origins[signals_axis][k];
      throw SpecError{
          line_of_key(table.find(name) != nullptr ? table : top, name),
          fmt::format("{} is limited to graphs of {} nodes; give the larger ones a spec without it", name,
                      max_nodes)};
    }
  }
  check_large_filters(plan, origins);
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

  const auto nodes_line = [&](std::size_t k) { return line_of_key(*origins[graph_axis][k], "nodes"); };
  // The largest source on either side of the limit of matrices.
  std::map<bool, std::size_t> largest;
  for (std::size_t k = 0; k < sources.size(); ++k) {
    std::size_t& place = largest.try_emplace(is_past_dense_limit(sources[k]), k).first->second;
    if (nodes_of(sources[k]) > nodes_of(sources[place])) place = k;
  }
  for (const auto& [is_large, k] : largest) {
    refuse_past_limit(input_cost(sources[k], 2).bytes, nodes_line(k),
                      fmt::format("nodes = {}", nodes_of(sources[k])));
  }
  for (std::size_t k = sources.size(); k-- > 0;) {
    const std::size_t samples = most_samples[plan.scope_indices[k]];
    refuse_past_limit(input_cost(sources[k], samples).bytes,
                      is_dataset(sources[k]) ? origins[graph_axis][k]->line : line_of_key(top, "samples"),
                      fmt::format("samples = {} on {} nodes", samples, nodes_of(sources[k])));
  }
  for (std::size_t m = 0; m < plan.axes[method_axis].size(); ++m) {
    const Choice& choice = plan.axes[method_axis][m];
    const Method& method = find_named(methods, choice.name, "method");
    refuse_past_limit(method_cost(method, choice.parameters, 2, 2).bytes, origins[method_axis][m]->line,
                      "an option of " + choice.name);
    for (const auto& [is_large, k] : largest) {
      const std::size_t nodes = nodes_of(sources[k]);
      if (!runs_at_size(method, choice.parameters, nodes)) continue;
      refuse_past_limit(
          method_cost(method, choice.parameters, nodes, most_samples[plan.scope_indices[k]]).bytes,
          nodes_line(k), fmt::format("nodes = {} with {}", nodes, choice.name));
    }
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
  check_large_graphs(plan, origins, top);
  refuse_changes_in_groups(plan, origins);
  refuse_copies(plan, origins, top);
  check_memory(plan, methods, origins, top);
}

}  // namespace figlearn
