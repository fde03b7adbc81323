#pragma once

#include <array>
#include <string_view>
#include <utility>
#include <vector>

#include "base/gaps.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

/// Two nodes, the lower first.
using NodePair = std::pair<Index, Index>;

/// A moment at which a series' graph became another.
struct GraphChange {
  /// The first under the new graph, counted from 1.
  Index row = 0;
  /// The least and the greatest that it could well be.
  Index lowest_row = 0;
  Index highest_row = 0;
  /// Each ascending.
  std::vector<NodePair> appeared = {};
  std::vector<NodePair> vanished = {};
  /// The edges of both graphs.
  std::vector<NodePair> stayed = {};
};

inline constexpr std::array<std::pair<std::string_view, std::vector<NodePair> GraphChange::*>, 2>
    changed_edge_lists{{{"appeared", &GraphChange::appeared}, {"vanished", &GraphChange::vanished}}};

/// The pairs that are marked, of flags in the order of graph/pairs.hpp.
std::vector<NodePair> pairs_where(const Flags& marks, Index nodes);

/// All are NaN for a method that does not look for changes.
struct ChangeScores {
  /// Of the changed edges. One is right if its pair and its direction are, and its row is near enough. NaN if
  /// there are none, true or found.
  double f1 = gap_value;
  /// The mean distance in rows from a true change to the nearest that was found. NaN without both.
  double offset = gap_value;
  /// How many were found that are near no true change.
  double false_alarms = gap_value;

  bool exist() const { return !is_gap(false_alarms); }
};

inline constexpr std::array<std::pair<std::string_view, double ChangeScores::*>, 3> change_score_fields{{
    {"change_f1", &ChangeScores::f1},
    {"change_offset", &ChangeScores::offset},
    {"false_alarms", &ChangeScores::false_alarms},
}};

/// How far a change may be from the true row and still count. Stored scores rest on it.
inline constexpr Index change_tolerance = 30;

ChangeScores score_changes(const std::vector<GraphChange>& truth, const std::vector<GraphChange>& found);

}  // namespace figlearn
