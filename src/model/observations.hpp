#pragma once

#include <string>
#include <vector>

#include "model/rows.hpp"

namespace figlearn {

/// A table whose rows are observations. Some may have no value.
struct Observations {
  /// What messages call it.
  std::string name;
  std::vector<std::string> columns;
  RowSource rows;
  /// Optional: the date or label of the row being given, or "".
  std::function<std::string()> label = nullptr;

  std::string row_label() const { return label ? label() : ""; }
};

/// The first rows of a table, in memory.
class HeldTable {
 public:
  HeldTable() = default;
  HeldTable(const Observations& table, Index most_rows);

  /// This object must outlive them.
  Observations observations();

  Matrix values;
  std::vector<std::string> labels;

 private:
  Index current_ = 0;
};

}  // namespace figlearn
