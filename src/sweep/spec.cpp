#include "sweep/spec.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/suggest.hpp"
#include "data/text_file.hpp"
#include "source/simulation.hpp"
#include "sweep/cost.hpp"
#include "sweep/spec_choices.hpp"
#include "sweep/spec_table.hpp"

namespace figlearn {
namespace {

std::size_t line_of_key(const Item& table, std::string_view key) {
  const Item* item = table.find(key);
  return item == nullptr ? table.line : item->line;
}

/// Builds the plan, remembering the table behind each choice so that later checks can name its line.
class PlanBuilder {
 public:
  PlanBuilder(const Item& top, std::filesystem::path folder) : top_(top), folder_(std::move(folder)) {}

  Plan build() {
    refuse_unknown_top_keys();
    read_settings();
    for (const Axis axis : {signals_axis, graph_axis, filter_axis, method_axis}) {
      for (const Item* table : tables_of(axis)) add_choices(axis, *table);
    }
    check_count();
    check_graphs();
    check_memory();
    return std::move(plan_);
  }

 private:
  void refuse_unknown_top_keys() const {
    std::vector<std::string> keys = top_level_keys();
    keys.insert(keys.end(), {"graph", "filter", "method"});
    for (const Item& item : top_.items) {
      if (std::count(keys.begin(), keys.end(), item.key) > 0) continue;
      throw SpecError{item.line, fmt::format("unknown key \"{}\"; {}", item.key, suggest(item.key, keys))};
    }
  }

  double read_number(const Option& option, double fallback) const {
    const Item* item = top_.find(option.name);
    return item == nullptr ? fallback : std::get<double>(read_value(option, *item));
  }

  void read_settings() {
    constexpr double papers_repeats = 20;
    const double repeats = read_number(integer_option("repeats", {}, {1, max_trials}, ""), papers_repeats);
    const Item* keep = top_.find("keep");
    const double kept = keep != nullptr && keep->type == Item::Type::number
                            ? read_number(integer_option("keep", {}, {0, max_trials}, ""), 0)
                            : repeats * read_number(flag_option("keep", false, ""), 0);
    plan_.repeats = static_cast<std::uint32_t>(repeats);
    plan_.kept_repeats = static_cast<std::uint32_t>(kept);
    plan_.trial_time_limit = read_number(real_option("trial_time_limit", {}, positive, ""), unbounded);
  }

  std::vector<const Item*> tables_of(Axis axis) const {
    if (axis == signals_axis) return {&top_};
    const std::string name = axis_name(axis);
    const Item* item = top_.find(name);
    if (item == nullptr) throw SpecError{1, fmt::format("the spec has no {0}; add a [[{0}]] table", name)};
    if (item->type == Item::Type::table) return {item};
    std::vector<const Item*> tables;
    for (const Item& member : item->items) {
      if (member.type == Item::Type::table) tables.push_back(&member);
    }
    if (tables.empty() || tables.size() < item->items.size()) {
      throw SpecError{item->line,
                      fmt::format("{0} must be one or more tables; start each with [[{0}]]", name)};
    }
    return tables;
  }

  void add_choices(Axis axis, const Item& table) {
    std::vector<Choice>& choices = plan_.axes[axis];
    for (Choice& choice : read_choices(axis, table, folder_, plan_.contents)) {
      const auto [place, is_new] = places_[axis].try_emplace(choice.key, choices.size());
      if (!is_new && choices[place->second].label != choice.label) {
        throw SpecError{
            line_of_key(table, "label"),
            fmt::format("label is all that tells this {} from the one at line {}; change an option, "
                        "or drop one of them",
                        axis_name(axis), origins_[axis][place->second]->line)};
      }
      if (!is_new) continue;
      choices.push_back(std::move(choice));
      origins_[axis].push_back(&table);
    }
    if (choices.size() > max_choices) {
      throw SpecError{table.line,
                      fmt::format("this {} table passes the limit of {} combinations; shorten a list",
                                  axis_name(axis), max_choices)};
    }
  }

  void check_count() const {
    double count = plan_.repeats;
    for (const auto& choices : plan_.axes) count *= static_cast<double>(choices.size());
    if (count <= max_trials) return;
    throw SpecError{
        line_of_key(top_, "repeats"),
        fmt::format("repeats and the lists make {:.0f} trials, past the limit of {}; lower repeats, or "
                    "split the spec",
                    count, max_trials)};
  }

  static bool is_papers_graph(const Choice& graph) {
    if (graph.name != "sbm") return false;
    const Parameters& given = graph.parameters;
    const std::vector<double>& sizes = given.numbers("sizes");
    return given.integer("blocks") == 2 && sizes.front() == sizes.back() && given.integer("nodes") % 2 == 0 &&
           given.real("weight_min") == 1 && given.real("weight_max") == 1;
  }

  void check_graphs() const {
    const auto& signals = plan_.axes[signals_axis];
    const bool has_papers_draws = std::any_of(signals.begin(), signals.end(), [](const Choice& choice) {
      return uses_papers_draws(choice.parameters);
    });
    for (std::size_t k = 0; k < plan_.axes[graph_axis].size(); ++k) {
      const Choice& graph = plan_.axes[graph_axis][k];
      if (has_papers_draws && !is_papers_graph(graph)) {
        throw SpecError{
            origins_[graph_axis][k]->line,
            "streams = \"paper\" can draw only an unweighted sbm of two equal blocks; change this "
            "graph, or leave streams out"};
      }
      if (plan_.kept_repeats > 0 && graph.parameters.integer("nodes") > max_kept_nodes) {
        throw SpecError{line_of_key(top_, "keep"),
                        fmt::format("keep is limited to graphs of {} nodes; leave it out", max_kept_nodes)};
      }
    }
  }

  std::size_t largest_choice(Axis axis, std::string_view key) const {
    const auto& choices = plan_.axes[axis];
    const auto is_smaller = [&](const Choice& a, const Choice& b) {
      return a.parameters.real(key) < b.parameters.real(key);
    };
    return static_cast<std::size_t>(std::max_element(choices.begin(), choices.end(), is_smaller) -
                                    choices.begin());
  }

  void check_memory() const {
    const std::size_t graph = largest_choice(graph_axis, "nodes");
    const std::size_t nodes = plan_.axes[graph_axis][graph].parameters.integer("nodes");
    const std::size_t samples =
        plan_.axes[signals_axis][largest_choice(signals_axis, "samples")].parameters.integer("samples");
    const double limit = memory_limit();
    const auto refuse_past_limit = [&](double bytes, std::size_t line, const std::string& what) {
      if (bytes <= limit) return;
      throw SpecError{line, fmt::format("{} needs about {} of memory, and there is {}; lower it", what,
                                        format_bytes(bytes), format_bytes(limit))};
    };
    const std::size_t nodes_line = line_of_key(*origins_[graph_axis][graph], "nodes");
    refuse_past_limit(input_cost(nodes, 2).bytes, nodes_line, fmt::format("nodes = {}", nodes));
    refuse_past_limit(input_cost(nodes, samples).bytes, line_of_key(top_, "samples"),
                      fmt::format("samples = {} on {} nodes", samples, nodes));
    for (std::size_t k = 0; k < plan_.axes[method_axis].size(); ++k) {
      const Choice& method = plan_.axes[method_axis][k];
      const Item& table = *origins_[method_axis][k];
      refuse_past_limit(method_cost(method, 2).bytes, table.line,
                        fmt::format("an option of {}", method.name));
      refuse_past_limit(method_cost(method, nodes).bytes, nodes_line,
                        fmt::format("nodes = {} with {}", nodes, method.name));
    }
  }

  const Item& top_;
  std::filesystem::path folder_;
  Plan plan_;
  std::array<std::vector<const Item*>, all_axes.size()> origins_;
  std::array<std::unordered_map<std::uint64_t, std::size_t>, all_axes.size()> places_;
};

}  // namespace

Plan parse_spec(std::string_view text, const std::filesystem::path& path) {
  try {
    const Item top = parse_toml(text);
    return PlanBuilder(top, path.parent_path()).build();
  } catch (const SpecError& error) {
    throw InputError(fmt::format("{}:{}: {}", path.string(), error.line, error.message));
  }
}

Spec read_spec(const std::filesystem::path& path) {
  constexpr std::size_t max_spec_bytes = 1'000'000;
  std::string text = read_text_file(path, max_spec_bytes);
  Plan plan = parse_spec(text, path);
  return {std::move(text), std::move(plan)};
}

}  // namespace figlearn
