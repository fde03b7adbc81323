#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "base/monitor.hpp"
#include "data/design_file.hpp"
#include "data/table.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

/// One table or several in memory, with the columns that describe their rows.
struct Study {
  /// Of all the tables together.
  TableInfo info;
  /// Table after table, in the order in which they were read.
  Matrix rows;
  std::vector<std::string> labels;
  /// Each table's name as a group, what messages call it, and its first row.
  struct Part {
    std::string name;
    std::string source;
    Index first = 0;
  };
  std::vector<Part> parts;
  /// Each has a cell for every row, or none.
  DesignColumn group;
  DesignColumn condition;
  std::vector<DesignColumn> covariates;
  /// Where conditions are compared without groups: the first table's columns that might name some.
  std::vector<DesignColumn> possible_groups;
  std::vector<std::string> warnings;

  bool has_groups() const { return parts.size() > 1 || !group.cells.empty(); }
  bool is_headed_as_time() const;
  std::size_t part_of(Index row) const;
  /// "scan.csv: observation 7"
  std::string place_of(Index row) const;
};

/// Adds the reader's rows. Columns are matched by name, and one that a table lacks is empty there. The
/// `design` columns are no nodes: their cells are returned, or none for one that the table lacks.
std::vector<DesignColumn> add_table(Study& study, TableReader& reader, std::string name,
                                    const std::vector<std::string>& design = {});

/// Where a study's tables are, and which of their columns describe the rows.
struct StudyFiles {
  std::vector<std::filesystem::path> tables;
  TableOptions options;
  std::string group;
  std::vector<std::string> covariates;
  std::string condition = {};
  /// A row for each table. Its columns come before the tables' own.
  std::filesystem::path design = {};
  /// Optional. It sees each table before its rows are read, and may refuse it by throwing.
  std::function<void(const TableInfo& table)> check = nullptr;

  bool is_one_plain_table() const { return tables.size() == 1 && group.empty() && covariates.empty(); }
};

/// Throws InputError.
Study read_study(const StudyFiles& files, StageMonitor& monitor);

/// Makes gaps of the cells that say so, or that `missing` names. Throws InputError for a row with values but
/// no group, and for a word among numbers.
void settle_design(Study& study, const std::vector<std::string>& missing);

}  // namespace figlearn
