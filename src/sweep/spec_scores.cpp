#include "sweep/spec_scores.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/catalogue.hpp"
#include "data/text/cell.hpp"
#include "source/simulation.hpp"
#include "sweep/record.hpp"
#include "sweep/spec.hpp"
#include "sweep/spec_checks.hpp"
#include "sweep/spec_choices.hpp"
#include "sweep/spec_table.hpp"

namespace figlearn {
namespace {

std::vector<std::string> names_of_scores(const Plan& plan) {
  std::vector<std::string> names;
  const auto add = [&](const auto& fields) {
    for (const auto& field : fields) names.emplace_back(field.first);
  };
  add(score_fields);
  add(structure_score_fields);
  add(change_score_fields);
  for (const Choice& score : plan.scores) names.push_back(score.label);
  return names;
}

/// By a column of the results or of a table.
bool is_taken(const std::string& name, const Plan& plan) {
  const std::string stem = name.substr(0, name.find('.'));
  const auto lists = [](const std::vector<std::string>& names, const std::string& one) {
    return std::ranges::count(names, one) > 0;
  };
  return lists({"", "dataset", "filter", "graph", "method", "signals"}, stem) ||
         lists(split("all code error expected_precision failed graph_code id nodes pairs peak_megabytes "
                     "real_precision repeat seconds setting status trials tuning values warned warnings",
                     ' '),
               name) ||
         lists(names_of(signal_options()), name) || lists(names_of_scores(plan), name);
}

/// The label or the function's name, and then the options that the table multiplies.
std::string column_of(const Choice& score, const Item& table) {
  std::string name = table.find("label") != nullptr ? score.label : score.function.name;
  for (const Item& item : table.items) {
    if (item.items.size() > 1 && score.function.arguments.contains(item.key))
      name += fmt::format(" {}={}", item.key, to_text(score.parameters.at(item.key)));
  }
  return name;
}

}  // namespace

std::vector<Option> score_options() {
  return {text_option("function", {}, "its file and its name, such as \"scores.py:missed\""),
          flag_option("higher_is_better", true, "for tuning, marks and ranks")};
}

void add_scores(const Item& table, Plan& plan) {
  const Option direction = score_options().back();
  const Item* given = table.find(direction.name);
  const Value is_higher_better = given != nullptr ? read_value(direction, *given) : 1.0;
  Item rest = table;
  std::erase_if(rest.items, [&](const Item& item) { return item.key == direction.name; });

  for (Choice& score : read_functions(rest, score_options().front(), plan.folder)) {
    const auto refuse = [&](bool is_wrong, std::string_view key, const std::string& message) {
      if (is_wrong) throw SpecError{line_of_key(table, key), message};
    };
    const std::string& name = score.label = column_of(score, table);
    refuse(score.resources.gpus > 0, "resources", "resources may give GPUs to a method, but not to a score");
    refuse(std::ranges::count(plan.scores, score.key, &Choice::key) > 0, "function",
           "the spec has this score twice; drop one of them");
    refuse(is_taken(name, plan), "label",
           "another column is called " + tables::in_quotes(name) + "; give this score a label of its own");
    refuse(
        std::ranges::any_of(name,
                            [](unsigned char byte) { return byte < ' ' || byte == ',' || byte == '/'; }),
        "label",
        tables::in_quotes(name) + " cannot name a column, as it has a comma, a slash or a control character");
    refuse(plan.scores.size() == max_own_scores, "function",
           fmt::format("this passes the limit of {} scores; shorten a list", max_own_scores));
    score.parameters.set(direction.name, is_higher_better);
    score.line = table.line;
    plan.scores.push_back(std::move(score));
  }
}

std::uint32_t add_stopping_rule(const Item& table, Plan& plan) {
  const std::vector<Option> options{
      integer_option("least", 10, {2, max_trials}, ""), integer_option("most", {}, {2, max_trials}, ""),
      real_option("within", {}, positive, ""), word_option("score", names_of_scores(plan), "")};
  Parameters given(options);
  for (const Item& item : table.items) {
    const auto option = std::ranges::find(options, item.key, &Option::name);
    if (option == options.end())
      throw SpecError{item.line, fmt::format("unknown key \"{}\" for repeats; {}", item.key,
                                             suggest(item.key, names_of(options)))};
    given.set(item.key, read_value(*option, item));
  }
  for (const char* key : {"most", "within"}) {
    if (!given.has(key))
      throw SpecError{table.line, fmt::format("repeats lacks the key {}; write, for instance, "
                                              "repeats = {{ least = 10, most = 500, within = 0.01 }}",
                                              key)};
  }
  const std::uint32_t least = given.integer("least");
  const std::uint32_t most = given.integer("most");
  if (least > most)
    throw SpecError{table.line, fmt::format("repeats has least = {}, which is above most = {}", least, most)};
  plan.stopping = {least, given.real("within"), given.word("score")};
  return most;
}

}  // namespace figlearn
