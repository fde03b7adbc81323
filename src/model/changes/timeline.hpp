#pragma once

#include <string>
#include <vector>

#include "graph/changes.hpp"

namespace figlearn {

/// What a search for changes found.
struct Timeline {
  /// All the table's rows, with the empty ones.
  Index rows = 0;
  bool newest_first = false;
  /// In the order of time.
  std::vector<GraphChange> changes = {};
  /// Whole sentences about what the search could not see.
  std::vector<std::string> warnings = {};
};

}  // namespace figlearn
