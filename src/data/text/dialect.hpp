#pragma once

#include <string>

#include "data/input_file.hpp"
#include "data/table.hpp"

namespace figlearn::tables {

/// How a text file is cut into rows and cells.
struct Dialect {
  std::string encoding;
  /// A space stands for any run of spaces and tabs.
  char separator = ',';
  char quote = '"';
  /// False where the rows' own labels start as comments do: #1, #2, ...
  bool has_comments = true;
  std::size_t skip_rows = 0;
  /// A sheet's rows end at their last value, and are filled up to this.
  std::size_t padded_width = 0;
};

/// Tells from the file's start what the options leave open.
Dialect find_dialect(const InputFile& file, const TableOptions& options);

/// "commas", "tabs", ...
std::string separator_name(char separator);

}  // namespace figlearn::tables
