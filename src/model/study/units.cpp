#include "model/study/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "base/parameters.hpp"
#include "data/names.hpp"
#include "data/text/cell.hpp"

namespace figlearn {
namespace {

// With fewer, there are not 20 relabellings that differ in more than their sign.
constexpr Index fewest_paired_groups = 6;
constexpr Index fewest_units_a_condition = 3;
constexpr Index fewest_units = 7;

void add_unit(Units& units, Indices rows, double condition, Index group) {
  units.rows.push_back(std::move(rows));
  units.conditions.push_back(condition);
  units.groups.push_back(group);
}

/// Whether the tables number their subjects each on its own. Tables of one condition are visits, and so are
/// those in which every subject keeps its condition, or every subject changes it.
bool numbers_groups_by_table(const Study& study, const std::vector<Indices>& runs,
                             std::vector<std::string>& warnings) {
  if (study.group.cells.empty()) return false;
  std::map<std::string, std::set<std::size_t>> tables_of;
  std::map<std::string, std::set<std::string>> conditions_of;
  std::map<std::size_t, std::set<std::string>> conditions_in;
  for (const Indices& run : runs) {
    const Index t = run.front();
    tables_of[study.group.cells[t]].insert(study.part_of(t));
    conditions_of[study.group.cells[t]].insert(study.condition.cells[t]);
    conditions_in[study.part_of(t)].insert(study.condition.cells[t]);
  }
  std::set<std::size_t> counts;
  for (const auto& [name, parts] : tables_of) {
    if (parts.size() > 1) counts.insert(conditions_of[name].size());
  }
  const auto has_both = [](const auto& table) { return table.second.size() > 1; };
  if (counts.empty() || std::ranges::none_of(conditions_in, has_both)) return false;
  warnings.push_back(fmt::format(
      "Several tables have the same names in {}, and those were taken for {}. If that is wrong, give each "
      "subject one name of its own, and join the tables.",
      tables::in_quotes(study.group.name), counts.size() > 1 ? "different subjects" : "the same subjects"));
  return counts.size() > 1;
}

}  // namespace

std::string Units::noun() const {
  return are_whole_groups() ? "group" : kind == Kind::blocks ? "block" : "row";
}

std::array<std::string, 2> two_conditions(const Study& study) {
  std::set<std::string> found(study.condition.cells.begin(), study.condition.cells.end());
  found.erase("");
  if (found.size() != 2) {
    throw InputError(fmt::format("{}: a comparison takes two conditions, and {} has {}{}{}",
                                 study.info.source, tables::in_quotes(study.condition.name), found.size(),
                                 found.empty() ? "" : ": ",
                                 tables::some_names({found.begin(), found.end()})));
  }
  std::array conditions{*found.begin(), *found.rbegin()};
  const auto first = parse_number(conditions[0]);
  const auto second = parse_number(conditions[1]);
  if (first && second && *first > *second) std::swap(conditions[0], conditions[1]);
  return conditions;
}

std::vector<std::string> forgotten_groups(const Study& study) {
  for (const DesignColumn& column : study.possible_groups) {
    std::map<std::string, std::string> condition_of;
    bool is_nested = true;
    for (std::size_t t = 0; t < column.cells.size(); ++t) {
      const std::string& condition = study.condition.cells[t];
      if (column.cells[t].empty() || condition.empty()) continue;
      is_nested =
          is_nested && condition_of.try_emplace(column.cells[t], condition).first->second == condition;
    }
    if (!is_nested || condition_of.size() < 3 || 2 * condition_of.size() > column.cells.size()) continue;
    return {fmt::format(
        "Each of the {} values of the column {} has several rows, all of one condition. If they are "
        "subjects, their rows are no separate evidence, and differences may be false: name the column with "
        "--group.",
        condition_of.size(), tables::in_quotes(column.name))};
  }
  return {};
}

Units whole_units(const Study& study, const std::vector<Indices>& runs, const std::string& second_condition,
                  std::vector<std::string>& warnings) {
  const bool is_by_table = numbers_groups_by_table(study, runs, warnings);
  // By name, so that the order of the files does not matter.
  std::map<std::string, std::array<Indices, 2>> groups;
  for (const Indices& run : runs) {
    const Index t = run.front();
    const std::string& table = study.parts[study.part_of(t)].name;
    const std::string name = study.group.cells.empty() ? table
                             : is_by_table             ? table + "/" + study.group.cells[t]
                                                       : study.group.cells[t];
    Indices& rows = groups[name][study.condition.cells[t] == second_condition ? 1 : 0];
    rows.insert(rows.end(), run.begin(), run.end());
  }
  const auto has_both = [](const auto& group) {
    return !group.second[0].empty() && !group.second[1].empty();
  };
  const Index paired = std::ranges::count_if(groups, has_both);
  const Index unpaired = std::ssize(groups) - paired;
  // Of groups with both conditions and groups with one, the more serve.
  const bool uses_paired = paired >= unpaired;
  Units units{!uses_paired                     ? Units::Kind::groups
              : paired >= fewest_paired_groups ? Units::Kind::pairs
                                               : Units::Kind::rows};
  std::vector<std::string> unused;
  Index number = 0;
  for (auto& group : groups) {
    if (has_both(group) != uses_paired) {
      unused.push_back(group.first);
      continue;
    }
    for (const int condition : {0, 1}) {
      if (!group.second[condition].empty())
        add_unit(units, std::move(group.second[condition]), condition, number);
    }
    ++number;
  }
  if (!unused.empty()) {
    warnings.push_back(fmt::format("Left out for having {}, unlike the other groups: {}.",
                                   uses_paired ? "one condition" : "both conditions",
                                   tables::some_names(unused)));
  }
  if (units.kind == Units::Kind::rows && study.has_groups()) {
    warnings.push_back(fmt::format(
        "With {} of both conditions, rows were relabelled within each. The result holds for these groups "
        "alone, and it takes {} to speak for others like them.",
        counted(paired, "group"), fewest_paired_groups));
  }
  return units;
}

Units cut_units(const Units& whole, Index length) {
  Units units{length > 1 ? Units::Kind::blocks : Units::Kind::rows};
  for (std::size_t u = 0; u < whole.rows.size(); ++u) {
    const Indices& rows = whole.rows[u];
    const Index count = std::max<Index>(1, std::ssize(rows) / length);
    for (Index k = 0; k < count; ++k) {
      add_unit(
          units,
          {rows.begin() + k * std::ssize(rows) / count, rows.begin() + (k + 1) * std::ssize(rows) / count},
          whole.conditions[u], whole.groups[u]);
    }
  }
  return units;
}

bool are_enough(const Units& units) {
  const Index second = std::ranges::count(units.conditions, 1.0);
  const Index all = std::ssize(units.conditions);
  return std::min(all - second, second) >= fewest_units_a_condition && all >= fewest_units;
}

void refuse_few_units(const Study& study, const Units& units, const std::array<std::string, 2>& conditions) {
  if (are_enough(units)) return;
  const Index second = std::ranges::count(units.conditions, 1.0);
  const Index first = std::ssize(units.conditions) - second;
  const std::string_view advice =
      units.kind == Units::Kind::groups   ? "; groups differ among themselves, so their rows cannot stand in "
                                            "for them. If each row is a subject, "
                                            "put all the rows in one table, with a column for the condition"
      : units.kind == Units::Kind::blocks ? "; the rows follow one another, so a block has to be long"
                                          : ", beside the row that each spends on its levels";
  throw InputError(
      fmt::format("{}: cannot be tested: {} has {} and {} has {}, and it takes {} of each and {} in all{}",
                  study.info.source, tables::in_quotes(conditions[0]), counted(first, units.noun()),
                  tables::in_quotes(conditions[1]), second, fewest_units_a_condition, fewest_units, advice));
}

}  // namespace figlearn
