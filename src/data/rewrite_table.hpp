#pragma once

#include <functional>

#include "base/output_file.hpp"
#include "data/table.hpp"

namespace figlearn {

/// An observation in the model's order, before and after filling. The deviations may be empty if none are
/// written.
struct RowValues {
  std::span<const double> known;
  std::span<const double> filled;
  std::span<const double> deviations;
};

/// Gives all the observations of a table in turn.
using FilledRows = std::function<void(const std::function<void(const RowValues& row)>& write)>;

struct RewriteSummary {
  std::size_t rows = 0;
  /// Of the cells in the model's columns.
  std::size_t known = 0;
  std::size_t filled = 0;
  std::size_t left_empty = 0;
};

/// Writes a table again as plain CSV with its gaps filled. The order of rows and columns, the digits of known
/// values and all other columns stay as they were. Columns are matched to `nodes` as by `open_table_for`.
/// `deviations`, unless null, is laid out alike and has a deviation in every cell of those columns.
RewriteSummary rewrite_table(const std::vector<std::string>& nodes, const std::filesystem::path& path,
                             const TableOptions& options, const FilledRows& filled, OutputFile& output,
                             OutputFile* deviations = nullptr);

}  // namespace figlearn
