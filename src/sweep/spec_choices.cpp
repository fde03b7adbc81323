#include "sweep/spec_choices.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/catalogue.hpp"
#include "source/simulation.hpp"
#include "sweep/spec_own_code.hpp"
#include "sweep/spec_table.hpp"

namespace figlearn {
namespace {

void refuse_unknown_keys(const Item& table, const std::string& name, const std::vector<std::string>& keys) {
  const std::vector<std::string> top_keys = top_level_keys();
  for (const Item& item : table.items) {
    if (std::ranges::count(keys, item.key) > 0) continue;
    const std::string fix = std::ranges::count(top_keys, item.key) > 0
                                ? "move it to the top of the file, above the first table"
                                : suggest(item.key, keys);
    throw SpecError{item.line, fmt::format("unknown key \"{}\" for {}; {}", item.key, name, fix)};
  }
}

Parameters with_defaults(const std::vector<Option>& options, const Parameters& given) {
  Parameters parameters(options);
  for (const auto& [name, value] : given) parameters.set(name, value);
  for (const Option& option : options) {
    if (!parameters.has(option.name) && option.is_optional) continue;
    if (!parameters.has(option.name))
      throw InputError(fmt::format("{} is missing: {}", option.name, option.help));
    try {
      check_value(option, parameters.at(option.name));
    } catch (const InputError& error) {
      throw InputError(option.name + " " + error.what());
    }
  }
  return parameters;
}

std::string read_label(const Item& table) {
  constexpr std::size_t longest_label = 200;
  const Item* item = table.find("label");
  if (item == nullptr) return "";
  std::string label = std::get<std::string>(read_value(text_option("label", {}, ""), *item));
  if (label.size() > longest_label) {
    throw SpecError{item->line,
                    fmt::format("label is past the limit of {} bytes; shorten it", longest_label)};
  }
  return label;
}

/// The values of the key that says what a table is.
std::vector<std::string> read_head(const Item& table, Axis axis, const std::string& key,
                                   std::vector<std::string> names) {
  const Item* item = table.find(key);
  if (item == nullptr) {
    throw SpecError{table.line, fmt::format("this [[{}]] lacks the key {}; add {} = \"{}\", or another of {}",
                                            axis_name(axis), key, key, names.front(), join(names))};
  }
  std::vector<std::string> heads;
  for (const Value& value : read_values(word_option(key, std::move(names), ""), *item))
    heads.push_back(std::get<std::string>(value));
  return heads;
}

/// What a table may make choices of.
struct Kind {
  std::string name;
  std::vector<Option> options;
  /// Empty if the table's own name says what it is.
  std::string head;
  std::function<void(const Parameters&)> check = nullptr;
  std::function<void(Parameters&)> derive = nullptr;
};

void add_expanded(const Item& table, const Kind& kind, std::vector<Choice>& choices) {
  std::vector<std::string> keys = names_of(kind.options);
  keys.emplace_back("label");
  if (!kind.head.empty()) keys.push_back(kind.head);
  refuse_unknown_keys(table, kind.name, keys);
  for (Parameters& given : expand_table(kind.options, table)) {
    at_line_of_fault(table, [&] {
      if (kind.derive) kind.derive(given);
      Choice choice{kind.name, read_label(table), with_defaults(kind.options, given)};
      if (kind.check) kind.check(choice.parameters);
      choice.key = choice_key(kind.name, kind.options, choice.parameters);
      choices.push_back(std::move(choice));
    });
  }
}

void add_with_free_keys(const Item& table, Axis axis, Kind kind, const std::filesystem::path& folder,
                        std::vector<Choice>& choices) {
  const FreeKeys keys(table, axis, kind.name, kind.options, folder);
  kind.options = keys.options();
  const std::size_t first = choices.size();
  add_expanded(keys.table(), kind, choices);
  at_line_of_fault(table, [&] {
    for (Choice& choice : std::span(choices).subspan(first)) keys.complete(choice);
  });
}

}  // namespace

void at_line_of_fault(const Item& table, const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    const Item* item = table.find(message.substr(0, message.find(' ')));
    throw SpecError{item == nullptr ? table.line : item->line, error.what()};
  }
}

std::vector<std::string> top_level_keys() {
  std::vector<std::string> keys = names_of(signal_options());
  keys.insert(keys.end(), {"repeats", "keep", "trial_time_limit"});
  return keys;
}

std::vector<Choice> read_signals(const Item& table, const Item& top) {
  Item merged = &table == &top ? Item() : table;
  for (const Item& item : top.items) {
    if (std::ranges::count(signal_options(), item.key, &Option::name) > 0 && merged.find(item.key) == nullptr)
      merged.items.push_back(item);
  }
  std::vector<Choice> choices;
  add_expanded(merged, {"signals", signal_options(), ""}, choices);
  return choices;
}

std::vector<Choice> read_filters(const Item& table) {
  std::vector<Choice> choices;
  for (const std::string& name : read_head(table, filter_axis, "kind", names_of(filter_kinds()))) {
    add_expanded(table, {name, find_named(filter_kinds(), name, "filter").options, "kind"}, choices);
  }
  return choices;
}

std::vector<Choice> read_methods(const Item& table, const std::vector<Method>& methods,
                                 const std::filesystem::path& folder) {
  std::vector<Choice> choices;
  for (const std::string& name : read_head(table, method_axis, "name", names_of(methods))) {
    const Method& method = find_named(methods, name, "method");
    add_with_free_keys(table, method_axis, {name, method.options, "name", method.check}, folder, choices);
  }
  return choices;
}

std::vector<Choice> read_functions(const Item& table, const Option& function,
                                   const std::filesystem::path& folder) {
  std::vector<Choice> choices;
  add_with_free_keys(table, method_axis, {"function", {function}, ""}, folder, choices);
  return choices;
}

std::vector<Choice> read_sources(const Item& table, const std::string& table_name,
                                 const std::filesystem::path& folder) {
  std::vector<std::string> models;
  for (const Source& source : sources()) {
    if (source.signals != Signals::recorded) models.push_back(source.name);
  }
  const bool is_graph = table_name == axis_name(graph_axis);
  std::vector<Choice> choices;
  for (const std::string& name :
       is_graph ? read_head(table, graph_axis, "model", models) : std::vector{table_name}) {
    const Source& source = find_source(name);
    std::vector<Choice> own;
    add_with_free_keys(table, graph_axis,
                       {name, source.options, is_graph ? "model" : "", source.check, source.derive}, folder,
                       own);
    for (const Choice& choice : own) {
      at_line_of_fault(table, [&] {
        for (Parameters& match :
             source.expand ? source.expand(choice.parameters, folder) : std::vector{choice.parameters}) {
          choices.emplace_back(choice).parameters = std::move(match);
          if (source.edges && is_past_dense_limit(choice))
            choices.back().edges = source.edges(choice.parameters);
        }
      });
    }
  }
  return choices;
}

}  // namespace figlearn
