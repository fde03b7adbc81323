#pragma once

#include <map>
#include <string>
#include <vector>

#include "data/design_file.hpp"
#include "data/table.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

/// Watches a table's rows for a column that sorts them into groups with levels of their own: one that was
/// left out, or a node that numbers subjects. Its memory does not grow with the rows.
class HiddenGroups {
 public:
  /// The columns in `declared` have a role already.
  explicit HiddenGroups(const TableInfo& table, const std::vector<std::string>& declared = {});

  /// The row that the reader has just read.
  void add(std::span<const double> row, const TableReader& reader);
  /// A sentence on the column that explains the most, or none.
  std::vector<std::string> warnings() const;
  /// Adds the cell of the last row to each of the columns that are still in question, and drops the others.
  void record(std::vector<DesignColumn>& columns) const;

 private:
  struct Sums {
    Array counts;
    Array values;
    Array squares;
  };
  struct Suspect {
    std::string name;
    /// Among the nodes, or else among the columns that were left out.
    std::size_t place = 0;
    bool is_node = false;
    /// Nothing but its values can tell that it numbers groups: each must make one run.
    bool needs_runs = false;
    std::string last = {};
    std::map<std::string, Sums> groups = {};
  };

  bool stays_suspect(Suspect& suspect, std::span<const double> row, const TableReader& reader,
                     const Array& values) const;
  double explained_share(const Suspect& suspect) const;

  /// The nodes whose levels are watched, and the first value of each.
  Indices watched_;
  Array origins_;
  std::vector<Suspect> suspects_;
};

}  // namespace figlearn
