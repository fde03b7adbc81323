#include "sweep/spec_choices.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/catalogue.hpp"
#include "learn/registry.hpp"
#include "source/simulation.hpp"
#include "sweep/spec_table.hpp"

namespace figlearn {
namespace {

/// The key that says what a table is, with the names that it may take.
Option head_option(Axis axis) {
  Option head = text_option(axis == graph_axis ? "model" : axis == filter_axis ? "kind" : "name", {}, "");
  head.words = axis == graph_axis    ? names_of(sources())
               : axis == filter_axis ? names_of(filter_kinds())
                                     : names_of(methods());
  return head;
}

const std::vector<Option>& options_of(Axis axis, const std::string& name) {
  if (axis == filter_axis) return find_named(filter_kinds(), name, "filter").options;
  return axis == method_axis ? find_method(name).options : find_source(name).options;
}

bool contains_word(const std::vector<std::string>& words, const std::string& word) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

void refuse_unknown_keys(const Item& table, const std::string& name, const std::vector<std::string>& keys) {
  for (const Item& item : table.items) {
    if (contains_word(keys, item.key)) continue;
    const std::string fix = contains_word(top_level_keys(), item.key)
                                ? "move it to the top of the file, above the first table"
                                : suggest(item.key, keys);
    throw SpecError{item.line, fmt::format("unknown key \"{}\" for {}; {}", item.key, name, fix)};
  }
}

/// A model's complaint starts with the option at fault.
std::size_t line_at_fault(const Item& table, std::string_view message) {
  const Item* item = table.find(message.substr(0, message.find(' ')));
  return item == nullptr ? table.line : item->line;
}

/// The contents make the key, so the files may move but not change.
void attach_contents(Choice& choice, Contents loaded, std::map<std::uint64_t, Contents>& contents) {
  choice.key = checksum_of(choice.name, loaded);
  choice.parameters.set("nodes", static_cast<double>(loaded.graph.rows()))
      .set("checksum", format_id(choice.key));
  contents.emplace(choice.key, std::move(loaded));
}

Parameters with_defaults(const std::vector<Option>& options, const Parameters& given) {
  Parameters parameters(options);
  for (const auto& [name, value] : given) parameters.set(name, value);
  for (const Option& option : options) {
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

Choice make_choice(Axis axis, const std::string& name, const std::vector<Option>& options, Parameters given) {
  const Source* source = axis == graph_axis ? &find_source(name) : nullptr;
  if (source != nullptr && source->derive) source->derive(given);
  Choice choice{name, "", with_defaults(options, given)};
  if (source != nullptr && source->check) source->check(choice.parameters);
  choice.key = choice_key(name, options, choice.parameters);
  return choice;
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

}  // namespace

std::vector<std::string> top_level_keys() {
  std::vector<std::string> keys = names_of(signal_options());
  keys.insert(keys.end(), {"repeats", "keep", "trial_time_limit"});
  return keys;
}

std::vector<Choice> read_choices(Axis axis, const Item& table, const std::filesystem::path& folder,
                                 std::map<std::uint64_t, Contents>& contents) {
  std::vector<Choice> choices;
  if (axis == signals_axis) {
    for (const Parameters& given : expand_table(signal_options(), table)) {
      choices.push_back(make_choice(axis, "signals", signal_options(), given));
    }
    return choices;
  }
  const Option head = head_option(axis);
  const Item* names = table.find(head.name);
  if (names == nullptr) {
    throw SpecError{table.line,
                    fmt::format("this [[{}]] lacks the key {}; add {} = \"{}\", or another of {}",
                                axis_name(axis), head.name, head.name, head.words.front(), join(head.words))};
  }
  for (const Value& value : read_values(head, *names)) {
    const auto& name = std::get<std::string>(value);
    const std::vector<Option>& options = options_of(axis, name);
    std::vector<std::string> keys = names_of(options);
    keys.insert(keys.end(), {head.name, "label"});
    refuse_unknown_keys(table, name, keys);
    for (const Parameters& given : expand_table(options, table)) {
      try {
        Choice& choice = choices.emplace_back(make_choice(axis, name, options, given));
        choice.label = read_label(table);
        if (axis != graph_axis || !find_source(name).load) continue;
        attach_contents(choice, find_source(name).load(choice.parameters, folder), contents);
      } catch (const InputError& error) {
        throw SpecError{line_at_fault(table, error.what()), error.what()};
      }
    }
  }
  return choices;
}

}  // namespace figlearn
