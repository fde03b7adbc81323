#include "table/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>
#include <unordered_map>

#include "base/errors.hpp"
#include "base/gaps.hpp"
#include "base/limits.hpp"
#include "data/gap_marks.hpp"
#include "data/names.hpp"
#include "data/text/cell.hpp"
#include "table/groups.hpp"
#include "table/hidden_groups.hpp"

namespace figlearn {
namespace {

/// The rows, in the copies that learning from them takes.
constexpr double bytes_per_study_value = 6 * sizeof(double);

void take_description(TableInfo& all, const TableInfo& table, const std::vector<std::string>& nodes,
                      bool is_first) {
  if (is_first) {
    all = table;
    all.nodes = nodes;
    if (nodes.size() < table.nodes.size()) all.coordinates = {};
    return;
  }
  for (const std::string& note : table.notes) {
    if (std::ranges::count(all.notes, note) == 0) all.notes.push_back(note);
  }
  for (const LeftOutColumn& column : table.left_out) {
    if (std::ranges::count(all.left_out, column.name, &LeftOutColumn::name) == 0)
      all.left_out.push_back(column);
  }
}

/// The study's column for each of a table's nodes. It gains those that are new.
Indices join_columns(Study& study, const TableInfo& table, const std::vector<std::string>& nodes) {
  std::vector<std::string>& all = study.info.nodes;
  const std::string& first = study.parts.front().source;
  const Index before = std::ssize(all);
  Indices columns;
  std::vector<std::string> odd;
  std::unordered_map<std::string, Index> known;
  for (const std::string& node : all) known.emplace(node, std::ssize(known));
  for (const std::string& node : nodes) {
    columns.push_back(known.try_emplace(node, std::ssize(all)).first->second);
    if (columns.back() == std::ssize(all)) odd.push_back(all.emplace_back(node));
  }
  const Index shared = std::ssize(nodes) - std::ssize(odd);
  if (shared == before && odd.empty()) return columns;
  if (2 * shared < std::ssize(all) || !table.named) {
    throw InputError(fmt::format("{}: its {} ({}) are not those of {}, which has {}", table.source,
                                 counted(nodes.size(), "column"), tables::some_names(nodes), first,
                                 tables::some_names({all.begin(), all.begin() + before})));
  }
  Flags is_absent = Flags::Ones(std::ssize(all));
  is_absent(columns) = false;
  for (const Index j : indices_where(is_absent)) odd.push_back(all[j]);
  if (study.warnings.empty()) {
    study.warnings.push_back(
        fmt::format("Not all the tables have the same columns, and what one lacks counts as gaps. {} and {} "
                    "differ in {}.",
                    first, table.source, tables::some_names(odd)));
  }
  Coordinates& places = study.info.coordinates;
  for (std::vector<double>* axis : {&places.x, &places.y})
    axis->resize(axis->empty() ? 0 : all.size(), gap_value);
  return columns;
}

/// Where a design column is found: among the nodes of an array, or among the columns that text leaves out.
struct DesignPlace {
  std::optional<std::size_t> node;
  std::optional<std::size_t> left_out;
};

DesignPlace find_design_column(const TableInfo& table, const std::string& name) {
  for (std::size_t k = 0; k < table.left_out.size(); ++k) {
    if (table.left_out[k].name == name || table.left_out[k].reason == design_reason(name)) return {{}, k};
  }
  return {tables::find_column(name, table.nodes), {}};
}

std::string design_cell(const DesignPlace& place, const std::vector<double>& row, const TableReader& reader) {
  if (place.node) return is_gap(row[*place.node]) ? "" : fmt::format("{}", row[*place.node]);
  std::optional<std::string> cell = reader.left_out_cell(place.left_out.value());
  if (cell) return *std::move(cell);
  throw InputError(
      fmt::format("{}: {} cannot describe the rows of a transposed table; give each group a file",
                  reader.info().source, tables::in_quotes(reader.info().left_out[*place.left_out].name)));
}

/// Those of the files without their extensions, or the paths if two of those are alike.
std::vector<std::string> names_of_tables(const std::vector<std::filesystem::path>& paths) {
  std::vector<std::string> names;
  std::set<std::filesystem::path> seen;
  for (const std::filesystem::path& path : paths) {
    std::error_code unresolved;
    const std::filesystem::path real = std::filesystem::canonical(path, unresolved);
    if (!seen.insert(unresolved ? path : real).second) throw InputError(path.string() + ": is given twice");
    names.push_back(name_without_extensions(path));
  }
  if (std::set(names.begin(), names.end()).size() < names.size()) names.assign(paths.begin(), paths.end());
  return names;
}

/// The study's design columns, each with the flag that named it.
std::vector<std::pair<DesignColumn*, std::string_view>> name_design(Study& study, const StudyFiles& files) {
  study.group.name = files.group;
  study.condition.name = files.condition;
  for (const std::string& name : files.covariates) study.covariates.push_back({name, {}});
  std::vector<std::pair<DesignColumn*, std::string_view>> columns;
  if (!files.group.empty()) columns.emplace_back(&study.group, "--group");
  if (!files.condition.empty()) columns.emplace_back(&study.condition, "--by");
  for (DesignColumn& covariate : study.covariates) columns.emplace_back(&covariate, "--covariates");
  std::set<std::string> seen;
  for (const auto& [column, flag] : columns) {
    if (seen.insert(column->name).second) continue;
    throw InputError(
        fmt::format("{} names {}, which has a role already", flag, tables::in_quotes(column->name)));
  }
  return columns;
}

/// If most of the cells are numbers, it spells them alike and turns marks into gaps.
void settle_numbers(DesignColumn& column, const std::vector<std::string>& missing, const std::string& source,
                    const std::function<std::string(Index cell)>& place_of) {
  using tables::DecimalMark;
  Array numbers(std::ssize(column.cells));
  Index words = 0;
  for (Index t = 0; t < numbers.size(); ++t) {
    const std::string& cell = column.cells[t];
    const std::optional<double> plain = tables::cell_number(cell, DecimalMark::unknown);
    numbers[t] = plain ? *plain : tables::cell_number(cell, DecimalMark::comma).value_or(gap_value);
    if (is_gap(numbers[t]) && !tables::is_missing(cell)) ++words;
  }
  if (4 * words >= (!numbers.isNaN()).count()) return;
  tables::GapMarks marks(missing, {column.name});
  for (Index t = 0; t < numbers.size(); ++t) {
    std::string& cell = column.cells[t];
    if (is_gap(numbers[t]) && !tables::is_missing(cell)) {
      throw InputError(
          fmt::format("{}: {} is {}, among numbers; mend it, or give --missing if it marks a gap",
                      place_of(t), tables::in_quotes(column.name), tables::in_quotes(cell)));
    }
    marks.apply({&numbers[t], 1});
    cell = is_gap(numbers[t]) ? "" : fmt::format("{}", numbers[t]);
  }
  marks.refuse_unnamed_marks(source);
}

void blank_gaps(DesignColumn& column, const std::vector<std::string>& missing) {
  const bool has_signs = std::ranges::count(column.cells, "+") > 0;
  for (std::string& cell : column.cells) {
    if (has_signs && cell == "-") continue;
    // "None" is a treatment like any other.
    const bool says_so = tables::is_missing(cell) || std::ranges::count(missing, cell) > 0 ||
                         std::ranges::count(missing, column.name + "=" + cell) > 0;
    if (says_so && !tables::is_one_of(cell, {"none"})) cell.clear();
  }
}

}  // namespace

bool Study::is_headed_as_time() const {
  return tables::is_time_name(info.label_column.value_or(""));
}

std::size_t Study::part_of(Index row) const {
  return std::ranges::upper_bound(parts, row, {}, &Part::first) - parts.begin() - 1;
}

std::string Study::place_of(Index row) const {
  const Part& part = parts[part_of(row)];
  return fmt::format("{}: observation {}", part.source, row - part.first + 1);
}

std::vector<DesignColumn> add_table(Study& study, TableReader& reader, std::string name,
                                    const std::vector<std::string>& design) {
  const TableInfo& table = reader.info();
  std::vector<DesignColumn> columns;
  std::vector<DesignPlace> places;
  std::vector<std::string> declared;
  Flags is_node = Flags::Ones(std::ssize(table.nodes));
  for (const std::string& wanted : design) {
    const DesignPlace& place = places.emplace_back(find_design_column(table, wanted));
    if (place.node) is_node[*place.node] = false;
    declared.push_back(place.node       ? table.nodes[*place.node]
                       : place.left_out ? table.left_out[*place.left_out].name
                                        : wanted);
    columns.push_back({declared.back(), {}});
  }
  const Indices kept = indices_where(is_node);
  std::vector<std::string> nodes;
  for (const Index j : kept) nodes.push_back(table.nodes[j]);

  const Index first = study.rows.rows();
  const double room = memory_limit() / bytes_per_study_value - study.rows.size();
  HiddenGroups hidden(table, declared);
  std::vector<double> values;
  for (std::vector<double> row(table.nodes.size()); reader.next(row);) {
    for (const Index j : kept) values.push_back(row[j]);
    if (values.size() > room) {
      throw InputError(fmt::format("{}: a study is held in memory, and {} will not hold this one",
                                   table.source, format_bytes(memory_limit())));
    }
    study.labels.push_back(reader.label());
    for (std::size_t k = 0; k < places.size(); ++k) {
      if (places[k].node || places[k].left_out)
        columns[k].cells.push_back(design_cell(places[k], row, reader));
    }
    hidden.add(row, reader);
    if (study.parts.empty() && study.group.name.empty() && !study.condition.name.empty())
      hidden.record(study.possible_groups);
  }
  take_description(study.info, table, nodes, study.parts.empty());
  study.parts.push_back({std::move(name), table.source, first});
  if (study.parts.size() > 1) study.info.source = counted(study.parts.size(), "table");
  const Indices joined = join_columns(study, table, nodes);
  const Index count = std::ssize(study.labels) - first;
  study.rows.conservativeResizeLike(Matrix::Constant(first + count, std::ssize(study.info.nodes), gap_value));
  study.rows.bottomRows(count)(Eigen::indexing::all, joined) =
      Eigen::Map<const Matrix>(values.data(), count, std::ssize(nodes));
  if (study.warnings.empty() && study.group.name.empty()) study.warnings = hidden.warnings();
  return columns;
}

Study read_study(const StudyFiles& files, StageMonitor& monitor) {
  Study study;
  const std::vector<std::string> names = names_of_tables(files.tables);
  std::vector<std::string> headings{files.condition};
  headings.insert(headings.end(), files.covariates.begin(), files.covariates.end());
  if (!files.group.empty()) headings.push_back(files.group);
  std::vector<DesignColumn> of_files;
  if (!files.design.empty()) of_files = read_design_file(files.design, files.tables, headings);
  TableOptions options = files.options;
  options.keeps_empty_rows = true;
  std::vector<std::pair<DesignColumn*, std::string_view>> of_tables;
  std::vector<std::pair<DesignColumn*, const DesignColumn*>> described;
  for (const auto& [column, flag] : name_design(study, files)) {
    if (const auto found = std::ranges::find(of_files, column->name, &DesignColumn::name);
        found != of_files.end()) {
      described.emplace_back(column, &*found);
      if (flag != "--covariates") continue;
      blank_gaps(*found, options.missing);
      settle_numbers(*found, options.missing, files.design.string(), [&](Index f) {
        return fmt::format("{}: the row of {}", files.design.string(), tables::in_quotes(names[f]));
      });
    } else {
      of_tables.emplace_back(column, flag);
      options.design.push_back(column->name);
    }
  }
  monitor.begin("reading " + (names.size() == 1 ? files.tables[0].string() : counted(names.size(), "table")));
  for (std::size_t f = 0; f < names.size(); ++f) {
    monitor.step(static_cast<double>(f) / names.size());
    const std::unique_ptr<TableReader> reader = open_table(files.tables[f], options);
    if (files.check) files.check(reader->info());
    const std::vector<DesignColumn> found = add_table(study, *reader, names[f], options.design);
    for (std::size_t k = 0; k < found.size(); ++k) {
      const auto& [column, flag] = of_tables[k];
      if (found[k].cells.empty()) {
        std::vector<std::string> known(of_files.size());
        std::ranges::transform(of_files, known.begin(), &DesignColumn::name);
        for (const LeftOutColumn& other : reader->info().left_out) known.push_back(other.name);
        known.insert(known.end(), reader->info().nodes.begin(), reader->info().nodes.end());
        throw InputError(fmt::format("{}: {} {}: there is no such column among {}", reader->info().source,
                                     flag, tables::in_quotes(options.design[k]), tables::some_names(known)));
      }
      column->name = found[k].name;
      column->cells.insert(column->cells.end(), found[k].cells.begin(), found[k].cells.end());
    }
    for (const auto& [column, of_file] : described)
      column->cells.resize(study.labels.size(), of_file->cells[f]);
  }
  for (const auto& entry : of_tables) {
    std::erase_if(study.info.left_out,
                  [&](const LeftOutColumn& one) { return one.name == entry.first->name; });
  }
  settle_design(study, options.missing);
  if (study.has_groups()) leave_out_counters(study, options.keep);
  return study;
}

void settle_design(Study& study, const std::vector<std::string>& missing) {
  blank_gaps(study.group, missing);
  blank_gaps(study.condition, missing);
  for (DesignColumn& covariate : study.covariates) {
    blank_gaps(covariate, missing);
    settle_numbers(covariate, missing, study.info.source, [&](Index t) { return study.place_of(t); });
  }
  for (Index t = 0; t < std::ssize(study.group.cells); ++t) {
    if (!study.group.cells[t].empty() || study.rows.row(t).array().isNaN().all()) continue;
    throw InputError(fmt::format("{}: has no {}; every row needs its group", study.place_of(t),
                                 tables::in_quotes(study.group.name)));
  }
}

}  // namespace figlearn
