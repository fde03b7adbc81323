#include "data/long/long_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>

#include "base/limits.hpp"
#include "data/coordinates.hpp"
#include "data/long/repeated_times.hpp"
#include "data/names.hpp"

namespace figlearn::tables {
namespace {

using Positions = std::vector<std::size_t>;

LongColumns stated_columns(const InputFile& file, const TextRows& rows, const TableOptions& options) {
  if (options.transpose) file.fail("give --long or --transpose, not both");
  if (options.long_columns.size() != 3) file.fail("--long takes three columns: TIME,NODE,VALUE");
  const std::vector<std::string> names = rows.column_names();
  std::set<std::size_t> used;
  const auto find = [&](const std::string& wanted, bool may_join) {
    const bool is_joined = may_join && !find_column(wanted, names);
    Positions found =
        find_columns(is_joined ? split(wanted, '+') : std::vector{wanted}, names, file.name(), "--long");
    for (const std::size_t column : found) {
      if (!used.insert(column).second)
        file.fail(fmt::format("--long names {} twice", in_quotes(names[column])));
    }
    return found;
  };
  return {find(options.long_columns[0], true), find(options.long_columns[1], true),
          find(options.long_columns[2], false).front()};
}

/// "fyear" or "visit": a time only where the table has no plainer one.
bool may_name_a_time(std::string_view heading) {
  const std::string name = lower_case(heading);
  return is_counter_name(name) || name.ends_with("year") || name.ends_with("date") ||
         is_one_of(name, {"visit", "wave", "round", "period", "quarter", "frame"});
}

/// What divides a day or a year, and so repeats without being a node.
bool names_a_part_of_time(std::string_view heading) {
  return lower_case(heading).starts_with("hour") ||
         is_one_of(heading, {"hr", "mon", "mth", "quarter", "qtr", "season", "period", "shift", "slot"});
}

/// What each column of a table could be, if the table were long.
class Roles {
 public:
  explicit Roles(const TextRows& rows) : rows_(rows), columns_(rows.columns()) {
    const Positions parts = rows.time_columns();
    time_ = where([&](std::size_t i) {
      return columns_[i].has_dates || is_time_name(columns_[i].heading) || std::ranges::count(parts, i) > 0;
    });
    if (!time_.empty()) {
      time_ = where([&](std::size_t i) {
        return std::ranges::count(time_, i) > 0 || names_a_part_of_time(columns_[i].heading);
      });
    } else {
      time_ = first_where([&](std::size_t i) { return may_name_a_time(columns_[i].heading); });
    }
    if (time_.empty())
      time_ = first_where([&](std::size_t i) { return is_index(i) && !columns_[i].heading.empty(); });
    others_ = where([&](std::size_t i) { return std::ranges::count(time_, i) == 0 && !is_index(i); });
    if (time_.empty() && others_.size() == 3) guess_time();
  }

  const Positions& time() const { return time_; }
  bool is_time_sure() const { return is_time_sure_; }
  /// Neither times, nor an index, nor ignored.
  const Positions& others() const { return others_; }
  bool is_label(std::size_t i) const {
    return columns_[i].has_words || is_identity_name(columns_[i].heading);
  }

  /// Those that the user has settled come first, since they show that a pooled table is meant.
  std::vector<NodeCandidate> node_candidates() const {
    constexpr std::size_t near_an_edge = 8;  // Stations' numbers stand there, and each candidate costs time.
    std::vector<NodeCandidate> candidates;
    Positions labels;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (columns_[i].role == ColumnRole::blank || std::ranges::count(time_, i) > 0) continue;
      if (columns_[i].is_settled && others_.size() == 2 && !is_label(i) && !holds_whole_numbers(i)) continue;
      if (is_label(i) && labels.size() < near_an_edge) {
        labels.push_back(i);
        candidates.push_back({{i}, true});
      } else if (std::min(i, columns_.size() - 1 - i) < near_an_edge &&
                 (is_time_sure_ || holds_whole_numbers(i))) {
        candidates.push_back({{i}, false});
      }
    }
    std::ranges::stable_sort(candidates, std::greater(), [&](const NodeCandidate& candidate) {
      return std::pair(columns_[candidate.columns[0]].is_settled, candidate.is_label);
    });
    const std::vector<NodeCandidate> singles = candidates;
    if (labels.size() > 1) candidates.push_back({labels, true});
    if (const auto places = geographic_columns(rows_)) {
      const auto first_number = std::ranges::find(candidates, false, &NodeCandidate::is_label);
      candidates.insert(first_number, {{places->x, places->y}, true});
    }
    for (const NodeCandidate& single : singles) {
      if (single.is_label || labels.empty()) continue;
      Positions& columns = candidates.emplace_back(single).columns;
      columns.insert(columns.end(), labels.begin(), labels.end());
    }
    return candidates;
  }

 private:
  template <typename Test>
  Positions where(const Test& test) const {
    Positions found;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const bool is_ignored = columns_[i].is_settled && columns_[i].role == ColumnRole::labels;
      if (columns_[i].role != ColumnRole::blank && !is_ignored && test(i)) found.push_back(i);
    }
    return found;
  }

  template <typename Test>
  Positions first_where(const Test& test) const {
    Positions found = where(test);
    found.resize(std::min<std::size_t>(found.size(), 1));
    return found;
  }

  bool is_index(std::size_t i) const { return columns_[i].is_index; }

  bool holds_whole_numbers(std::size_t i) const {
    std::size_t numbers = 0;
    for (const SampleRow& row : rows_.sample()) {
      if (i >= row.cells.size() || !row.cells[i].is_number()) continue;
      const std::string_view text = row.cells[i].text;
      if (!whole_number(text.substr(0, text.size() - (text.ends_with(".0") ? 2 : 0)))) return false;
      ++numbers;
    }
    return 2 * numbers > rows_.sample().size();
  }

  /// Of the first two columns, it is the one that does not look like names.
  void guess_time() {
    const auto likeness_to_names = [&](std::size_t i) {
      return is_identity_name(columns_[i].heading) ? 2 : columns_[i].has_words ? 1 : 0;
    };
    const int lead = likeness_to_names(others_[0]) - likeness_to_names(others_[1]);
    const std::size_t time = others_[lead > 0 ? 1 : 0];
    if (!columns_[time].has_words && !holds_whole_numbers(time)) return;
    is_time_sure_ = lead != 0 && !columns_[time].has_words;
    time_ = {time};
    std::erase(others_, time);
  }

  const TextRows& rows_;
  const std::vector<TextColumn>& columns_;
  Positions time_;
  Positions others_;
  bool is_time_sure_ = true;
};

bool has_a_heading_of(const TextRows& rows, const std::vector<std::string>& model) {
  std::set<std::string> wanted;
  for (const std::string& name : model) wanted.insert(lower_case(name));
  return std::ranges::any_of(
      rows.columns(), [&](const TextColumn& column) { return wanted.contains(lower_case(column.heading)); });
}

[[noreturn]] void ask_for_columns(const InputFile& file, const TextRows& rows, const Positions& time,
                                  const Positions& node) {
  std::vector<std::string> values;
  for (const std::size_t column : rows.value_columns()) {
    if (std::ranges::count(node, column) + std::ranges::count(time, column) == 0)
      values.push_back(rows.columns()[column].name);
  }
  const std::string times = joined_headings(rows, time);
  const std::string nodes = joined_headings(rows, node);
  file.fail(fmt::format(
      "each {0} repeats, once for each {1}, as in a long table; give --long TIME,NODE,VALUE, "
      "such as {2}, with the value one of {3}; or --group {4} if each has rows of the same columns",
      in_quotes(times), in_quotes(nodes),
      in_quotes(fmt::format("{},{},{}", times, nodes, values.empty() ? "VALUE" : values[0])),
      some_names(values), in_quotes(rows.columns()[node[0]].name)));
}

/// Whether nearly every row of the file has one of a few names in this column, and not all the same.
bool holds_few_names(const InputFile& file, const TextRows& rows, std::size_t column) {
  std::set<std::string> names;
  std::size_t named = 0;
  std::size_t all = 0;
  for (RecordReader records(file, rows.dialect()); records.next() && names.size() <= max_nodes;) {
    if (records.row() < rows.sample().front().number || records.cells().size() < rows.columns().size())
      continue;
    ++all;
    const std::string_view name = trimmed(records.cells()[column]);
    if (is_missing(name) || name == rows.columns()[column].heading) continue;
    ++named;
    names.emplace(name);
  }
  return names.size() > 1 && 2 * names.size() <= named && 10 * named >= 9 * all;
}

/// Nodes that are polled in turn share no times. Their one column of values must not pass for one series.
void refuse_hidden_nodes(const InputFile& file, const TextRows& rows, const Roles& roles) {
  const auto varies = [&](std::size_t i) {
    const SampleCell* first = nullptr;
    return std::ranges::any_of(rows.sample(), [&](const SampleRow& row) {
      if (i >= row.cells.size() || !row.cells[i].is_number()) return false;
      if (first == nullptr) first = &row.cells[i];
      return row.cells[i].text != first->text;
    });
  };
  Positions values = rows.value_columns();
  std::erase_if(values, std::not_fn(varies));
  if (values.size() != 1) return;
  const std::string& value = rows.columns()[values[0]].name;
  for (const std::size_t column : roles.others()) {
    if (column == values[0] || !roles.is_label(column) || !holds_few_names(file, rows, column)) continue;
    const std::string& name = rows.columns()[column].name;
    file.fail(
        fmt::format("only {0} holds values, and {1} repeats a few names, as in a long table; give --long "
                    "TIME,NODE,VALUE, such as {2}, "
                    "or --ignore {1} if it is one series",
                    in_quotes(value), in_quotes(name),
                    in_quotes(fmt::format("{},{},{}", joined_headings(rows, roles.time()), name, value))));
  }
}

}  // namespace

std::string joined_headings(const TextRows& rows, const std::vector<std::size_t>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const std::size_t column : columns) names.push_back(rows.columns()[column].name);
  return join(names, "+");
}

std::optional<LongColumns> find_long_columns(const InputFile& file, const TextRows& rows,
                                             const TableOptions& options,
                                             const std::vector<std::string>& expected) {
  if (!options.long_columns.empty()) return stated_columns(file, rows, options);
  if (options.transpose || rows.value_columns().empty() || has_a_heading_of(rows, expected))
    return std::nullopt;
  const Roles roles(rows);
  if (roles.time().empty()) return std::nullopt;
  const Positions& others = roles.others();
  const auto with_node = [&](std::size_t node) -> std::optional<LongColumns> {
    if (!roles.is_time_sure() || others.size() != 2 || std::ranges::count(others, node) == 0)
      return std::nullopt;
    const std::size_t value = others[others[0] == node ? 1 : 0];
    if (rows.columns()[value].role != ColumnRole::values) return std::nullopt;
    return LongColumns{roles.time(), {node}, value};
  };
  for (const std::size_t column : others) {
    const bool is_only_reading = roles.is_label(column) && rows.value_columns().size() == 1;
    if (auto columns = is_only_reading ? with_node(column) : std::nullopt) return columns;
  }

  const Positions node = what_tells_repeats_apart(file, rows, roles.time(), roles.node_candidates());
  if (node.empty() && options.design.empty()) refuse_hidden_nodes(file, rows, roles);
  if (node.empty() || std::ranges::any_of(node, [&](std::size_t i) { return rows.columns()[i].is_settled; }))
    return std::nullopt;
  if (auto columns = node.size() == 1 ? with_node(node[0]) : std::nullopt) return columns;
  ask_for_columns(file, rows, roles.time(), node);
}

}  // namespace figlearn::tables
