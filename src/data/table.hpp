#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/limits.hpp"

namespace figlearn {

/// A box in degrees, borders included. It runs eastwards from `west` to `east`, across 180 if need be.
struct Region {
  double south = 0;
  double north = 0;
  double west = 0;
  double east = 0;
};

/// Settles what a file leaves open. What is not set is told from the content.
struct TableOptions {
  /// The array, frame, sheet or member to read from a file that holds several.
  std::string variable;
  /// The file's rows are the nodes.
  bool transpose = false;
  /// A CSV file of the nodes' places.
  std::filesystem::path coordinates;
  std::optional<Region> region;
  /// Further words or numbers that mark a gap.
  std::vector<std::string> missing;
  /// Columns, by name or by number from 1, that are not nodes, and that are nodes whatever they look like.
  std::vector<std::string> ignore;
  std::vector<std::string> keep;
  /// Whether rows without a value are given too. In a series they take up time.
  bool keeps_empty_rows = false;
  /// More are refused. Only a caller that holds no n × n matrix may raise it.
  std::size_t most_nodes = max_nodes;

  // For text alone.
  std::string encoding;
  /// A space stands for any run of spaces and tabs.
  std::optional<char> separator;
  std::optional<char> decimal;
  std::optional<bool> header;
  std::size_t skip_rows = 0;
  /// Of a long table: the columns of the time, the node and the value.
  std::vector<std::string> long_columns;
  /// Columns that describe the rows, by name or by number. They are left out, with `design_reason`.
  std::vector<std::string> design;
};

inline std::string design_reason(const std::string& as_given) {
  return "describes the rows, as " + as_given;
}

/// One place a node, NaN where it is not known; or none at all.
struct Coordinates {
  /// "longitude" and "latitude", or "x" and "y".
  std::array<std::string, 2> axes;
  std::vector<double> x;
  std::vector<double> y;

  bool empty() const { return x.empty(); }
  bool geographic() const { return axes[0] == "longitude"; }
};

struct LeftOutColumn {
  std::string name;
  std::string reason;
};

struct TableInfo {
  /// The file, as messages call it.
  std::string source;
  /// For people, such as "NetCDF, variable temperature(time, map_points)".
  std::string format;
  /// All distinct.
  std::vector<std::string> nodes;
  /// False where the file has no names, and the nodes are p0, p1, ...
  bool named = false;
  /// The file holds the values as floats, whose further digits are noise.
  bool is_single_precision = false;
  Coordinates coordinates;
  /// The heading of the column that `TableReader::label` reads, if there is one.
  std::optional<std::string> label_column;
  /// Dates, labels and other columns that are not nodes. An empty or constant column is a node.
  std::vector<LeftOutColumn> left_out;
  /// Guesses made and rows skipped, which the user should be told. Complete after the last row.
  std::vector<std::string> notes;
};

/// Streams a table's observations. Any fault in the file throws InputError with its place.
class TableReader {
 public:
  virtual ~TableReader() = default;

  const TableInfo& info() const { return info_; }
  /// Reads one finite value a node, or NaN for a gap. False after the last row.
  virtual bool next(std::span<double> row) = 0;
  /// The date or label of the row just read, or "".
  virtual std::string label() const = 0;
  /// That row's cell in one of the columns that were left out. Nothing unless the file's rows are the
  /// table's.
  virtual std::optional<std::string> left_out_cell(std::size_t /*place*/) const { return std::nullopt; }

 protected:
  TableInfo info_;
};

/// Opens a table of any format in docs/tables.md. Rows without a value are passed over, unless
/// the options keep them. "-" is standard input, and a pipe can be opened again like any file.
std::unique_ptr<TableReader> open_table(const std::filesystem::path& path, const TableOptions& options = {});

/// Opens a table whose columns are to be a model's `nodes`, and gives its rows in their order, the empty
/// rows too. Columns are matched by name, or by position where one side has no names.
std::unique_ptr<TableReader> open_table_for(const std::vector<std::string>& nodes,
                                            const std::filesystem::path& path,
                                            const TableOptions& options = {});

}  // namespace figlearn
