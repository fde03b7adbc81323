#include "sweep/spec.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>
#include <unordered_map>

#include "base/catalogue.hpp"
#include "base/descriptor.hpp"
#include "data/text_file.hpp"
#include "learn/own/placeholders.hpp"
#include "source/simulation.hpp"
#include "sweep/spec_checks.hpp"
#include "sweep/spec_choices.hpp"
#include "sweep/spec_contents.hpp"
#include "sweep/spec_methods.hpp"
#include "sweep/spec_scores.hpp"
#include "sweep/spec_table.hpp"

namespace figlearn {
namespace {

/// Builds the plan, remembering the table behind each choice so that later checks can name its line.
class SpecBuilder {
 public:
  SpecBuilder(const Item& top, const std::filesystem::path& path)
      : top_(top),
        name_(path.string()),
        methods_(methods_of_a_spec(path.parent_path())),
        reader_(path.parent_path(), spec_.contents) {
    plan_.folder = path.parent_path();
    spec_.inputs.push_back(path);
  }

  Spec build() && {
    refuse_unknown_top_keys();
    for (const Item* table : tables_called("score")) add_scores(*table, plan_);
    read_settings();
    if (top_.find("graph") == nullptr && top_.find("dataset") == nullptr) {
      throw SpecError{1, "the spec has no graph; add a [[graph]] table, or a [[dataset]]"};
    }
    add_simulations();
    for (const Item* table : tables_called("method", true)) {
      for (Choice& choice : read_methods(*table, methods_, plan_.folder))
        add_method(std::move(choice), *table);
    }
    for (const Axis axis : axes_with_code) check_own_code(axis);
    for (const Choice& score : plan_.scores) add_own_files(score);
    spec_.inputs.insert(spec_.inputs.end(), own_files_.begin(), own_files_.end());
    withhold_gpus();
    // Last, since reading them may take a while.
    add_datasets();
    for (std::string& note : reader_.notes()) add_note(std::move(note));
    for (const Scope& scope : plan_.scopes) plan_.repeats = std::max(plan_.repeats, scope.repeats);
    spec_.inputs.insert(spec_.inputs.end(), reader_.files().begin(), reader_.files().end());
    check_plan(plan_, methods_, origins_, top_);
    return std::move(spec_);
  }

 private:
  void refuse_unknown_top_keys() const {
    std::vector<std::string> keys = top_level_keys();
    keys.insert(keys.end(), {"graph", "filter", "method", "dataset", "signals", "score"});
    for (const Item& item : top_.items) {
      if (std::ranges::count(keys, item.key) > 0) continue;
      throw SpecError{item.line, fmt::format("unknown key \"{}\"; {}", item.key, suggest(item.key, keys))};
    }
  }

  double read_number(const Option& option, double fallback) const {
    const Item* item = top_.find(option.name);
    return item == nullptr ? fallback : std::get<double>(read_value(option, *item));
  }

  void read_settings() {
    constexpr double papers_repeats = 20;
    const Item* repeats = top_.find("repeats");
    simulated_repeats_ =
        repeats != nullptr && repeats->type == Item::Type::table
            ? add_stopping_rule(*repeats, plan_)
            : std::lround(read_number(integer_option("repeats", {}, {1, max_trials}, ""), papers_repeats));
    const Item* keep = top_.find("keep");
    const double kept = keep != nullptr && keep->type == Item::Type::number
                            ? read_number(integer_option("keep", {}, {0, max_trials}, ""), 0)
                            : max_trials * read_number(flag_option("keep", false, ""), 0);
    plan_.kept_repeats = static_cast<std::uint32_t>(kept);
    plan_.trial_time_limit = read_number(real_option("trial_time_limit", {}, positive, ""), unbounded);
  }

  std::vector<const Item*> tables_called(const std::string& name, bool are_needed = false) const {
    const Item* item = top_.find(name);
    if (item == nullptr && are_needed)
      throw SpecError{1, fmt::format("the spec has no {0}; add a [[{0}]] table", name)};
    if (item == nullptr) return {};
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

  /// Returns the choice's place, which is an earlier one's if that has its key.
  std::uint32_t add_choice(Axis axis, Choice choice, const Item& table) {
    std::vector<Choice>& choices = plan_.axes[axis];
    const auto [place, is_new] =
        places_[axis].try_emplace(choice.key, static_cast<std::uint32_t>(choices.size()));
    const std::string noun = is_dataset(choice) ? choice.name : axis_name(axis);
    if (!is_new && choices[place->second].label != choice.label) {
      throw SpecError{line_of_key(table, "label"),
                      fmt::format("label is all that tells this {} from the one at line {}; change an "
                                  "option, or drop one of them",
                                  noun, origins_[axis][place->second]->line)};
    }
    if (!is_new) return place->second;
    if (choices.size() == max_choices) {
      throw SpecError{table.line,
                      fmt::format("this {} table passes the limit of {} combinations; shorten a list", noun,
                                  max_choices)};
    }
    choice.line = table.line;
    choices.push_back(std::move(choice));
    origins_[axis].push_back(&table);
    return place->second;
  }

  std::vector<std::uint32_t> all_places(Axis axis) const {
    std::vector<std::uint32_t> places(plan_.axes[axis].size());
    std::iota(places.begin(), places.end(), 0);
    return places;
  }

  void add_simulations() {
    std::vector<const Item*> tables = tables_called("signals");
    if (tables.empty()) tables = {&top_};
    for (const Item* table : tables) {
      for (Choice& choice : read_signals(*table, top_)) {
        if (top_.find("graph") != nullptr) add_choice(signals_axis, std::move(choice), *table);
      }
    }
    for (const Item* table : tables_called("graph")) {
      for (Choice& choice : read_sources(*table, "graph", plan_.folder)) {
        at_line_of_fault(*table, [&] { reader_.identify(choice); });
        add_choice(graph_axis, std::move(choice), *table);
      }
    }
    const auto is_filtered = [](const Choice& choice) {
      return find_source(choice.name).signals == Signals::filtered;
    };
    const bool needs_filters = std::ranges::any_of(plan_.axes[graph_axis], is_filtered);
    for (const Item* table : tables_called("filter", needs_filters)) {
      if (!needs_filters)
        throw SpecError{
            table->line,
            "no graph of the spec takes a filter; add a [[graph]] that does, or drop this [[filter]]"};
      for (Choice& choice : read_filters(*table)) add_choice(filter_axis, std::move(choice), *table);
    }

    const std::vector<std::uint32_t> filters = all_places(filter_axis);
    std::map<bool, std::size_t> scopes;
    for (const Choice& source : plan_.axes[graph_axis]) {
      const auto [scope, is_new] = scopes.try_emplace(is_filtered(source), scopes.size());
      if (is_new)
        plan_.scopes.push_back(
            {is_filtered(source) ? filters : no_filter(), all_places(signals_axis), simulated_repeats_});
      plan_.scope_indices.push_back(static_cast<std::uint32_t>(scope->second));
    }
  }

  std::vector<std::uint32_t> no_filter() { return {add_choice(filter_axis, {}, top_)}; }

  void add_method(Choice choice, const Item& table) {
    const Method& method = find_named(methods_, choice.name, "method");
    if (!is_own_code(choice)) choice.code = present_code(method.name);
    for (const std::string& file :
         method.files ? method.files(choice.parameters) : std::vector<std::string>())
      add_file(choice.code, file, plan_.folder);
    if (choice.code.empty())
      add_note(
          fmt::format("{}:{}: the command names no file, so an edit of its code goes unnoticed unless "
                      "`depends` names that",
                      name_, table.line));
    for (const auto& option : choice.parameters) {
      if (choice.name != "command" || option.first == "command" ||
          uses_placeholder(choice.parameters, option.first))
        continue;
      add_note(fmt::format(
          "{0}:{1}: the command has no {{{2}}}, so the option {2} changes nothing but the trials' ids", name_,
          line_of_key(table, option.first), option.first));
    }
    add_choice(method_axis, std::move(choice), table);
  }

  void add_own_files(const Choice& choice) {
    for (const auto& part : choice.code) own_files_.insert(std::filesystem::path(plan_.folder) / part.first);
  }

  void check_own_code(Axis axis) {
    for (std::size_t place = 0; place < plan_.axes[axis].size(); ++place) {
      const Choice& choice = plan_.axes[axis][place];
      if (!is_own_code(choice)) continue;
      add_own_files(choice);
      try {
        at_line_of_fault(*origins_[axis][place], [&] {
          is_function(choice) ? host::check_presence(choice.function, plan_.folder)
                              : find_named(methods_, choice.name, "method").check_machine(choice.parameters);
        });
      } catch (const SpecError& error) {
        spec_.unavailable[{axis, place}] = fmt::format("{}:{}: {}", name_, error.line, error.message);
      }
    }
  }

  /// Once GPUs are shared out, nothing may use one unasked.
  void withhold_gpus() {
    if (std::ranges::none_of(plan_.axes[method_axis],
                             [](const Choice& method) { return method.resources.gpus > 0; }))
      return;
    for (const Axis axis : axes_with_code) {
      for (Choice& choice : plan_.axes[axis]) choice.resources.gpus = std::max(choice.resources.gpus, 0);
    }
    for (Choice& score : plan_.scores) score.resources.gpus = 0;
  }

  void add_datasets() {
    for (const Item* table : tables_called("dataset")) {
      for (Choice& choice : read_sources(*table, "dataset", plan_.folder)) {
        at_line_of_fault(*table, [&] { reader_.identify(choice); });
        add_dataset(std::move(choice), *table);
      }
    }
    if (top_.find("graph") != nullptr) return;
    for (const Item& item : top_.items) {
      const bool is_of_simulations = item.key == "repeats" || item.key == "signals" ||
                                     std::ranges::count(signal_options(), item.key, &Option::name) > 0;
      if (is_of_simulations && item.key != "seed")
        add_note(item.key + " at the top level applies to simulations only, and the spec has none");
    }
  }

  void add_dataset(Choice choice, const Item& table) {
    const Parameters given = choice.parameters;
    const std::string& path = given.word("path");
    const double rows = given.real(given.has("rows") ? "rows" : "length");
    const double runs = given.real("length") - rows + 1;
    const double repeats = given.has("repeats") ? given.real("repeats") : 1;
    if (repeats > runs)
      add_note(fmt::format("{} has only {} of {} rows", path, counted(std::lround(runs), "run"), rows));
    choice.parameters.erase("repeats");

    const std::uint32_t place = add_choice(graph_axis, std::move(choice), table);
    if (const std::string& first = plan_.axes[graph_axis][place].parameters.word("path"); first != path) {
      add_note(fmt::format("{} holds the same data set as {}, which counts once", path, first));
    }
    if (place == plan_.scope_indices.size()) {
      plan_.scope_indices.push_back(static_cast<std::uint32_t>(plan_.scopes.size()));
      plan_.scopes.push_back({no_filter(), recorded_signals(rows, runs > 1), 0});
    }
    std::uint32_t& most = plan_.scopes[plan_.scope_indices[place]].repeats;
    most = std::max(most, static_cast<std::uint32_t>(std::min(repeats, runs)));
  }

  /// Seeds multiply a data set's trials only where they choose its rows.
  std::vector<std::uint32_t> recorded_signals(double rows, bool are_drawn) {
    const Option& seed = find_named(signal_options(), "seed", "option");
    std::set<std::uint32_t> places;
    for (Parameters& parameters : are_drawn ? expand_table({seed}, top_) : std::vector<Parameters>(1)) {
      if (are_drawn && !parameters.has("seed")) parameters = Parameters(std::vector{seed});
      parameters.set("samples", rows);
      places.insert(add_choice(
          signals_axis, {recorded_name, "", parameters, choice_key(recorded_name, {}, parameters)}, top_));
    }
    return {places.begin(), places.end()};
  }

  void add_note(std::string note) {
    if (std::ranges::count(plan_.notes, note) == 0) plan_.notes.push_back(std::move(note));
  }

  const Item& top_;
  std::string name_;
  std::vector<Method> methods_;
  Spec spec_;
  Plan& plan_ = spec_.plan;
  ContentsReader reader_;
  std::uint32_t simulated_repeats_ = 0;
  std::set<std::filesystem::path> own_files_;
  Origins origins_;
  std::array<std::unordered_map<std::uint64_t, std::uint32_t>, all_axes.size()> places_;
};

}  // namespace

Spec parse_spec(std::string_view text, const std::filesystem::path& path) {
  try {
    const Item top = parse_toml(text);
    Spec spec = SpecBuilder(top, path).build();
    spec.text = text;
    return spec;
  } catch (const SpecError& error) {
    throw InputError(fmt::format("{}:{}: {}", path.string(), error.line, error.message));
  }
}

Spec read_spec(const std::filesystem::path& path) {
  constexpr std::size_t max_spec_bytes = 1'000'000;
  std::string start(4, '\0');
  if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored))
    Descriptor(path, O_RDONLY).read(start.data(), start.size());
  if (start == "\x89HDF") {
    throw InputError(path.string() +
                     ": is a results file or a model, not a spec; name the spec, which is in TOML, "
                     "and give the results after -o");
  }
  return parse_spec(read_text_file(path, max_spec_bytes), path);
}

}  // namespace figlearn
