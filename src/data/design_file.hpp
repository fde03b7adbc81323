#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace figlearn {

/// A column that describes the rows and is no node, such as their subject or its age.
struct DesignColumn {
  std::string name;
  /// An empty one is a gap.
  std::vector<std::string> cells;
};

/// "sub-01" of "scans/sub-01.csv.gz", and "run.2" of "run.2.csv".
std::string name_without_extensions(const std::filesystem::path& path);

/// Reads a table whose first column names files, or else a later one. It returns all its columns, each with a
/// cell for each of `files`. The header is the first row that holds one of `headings`, of which the first is
/// the condition's. Throws InputError.
std::vector<DesignColumn> read_design_file(const std::filesystem::path& path,
                                           const std::vector<std::filesystem::path>& files,
                                           const std::vector<std::string>& headings);

}  // namespace figlearn
