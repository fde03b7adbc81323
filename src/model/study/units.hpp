#pragma once

#include <array>

#include "table/study.hpp"

namespace figlearn {

/// What a comparison relabels.
struct Units {
  enum class Kind {
    /// Each group is of one condition.
    groups,
    /// Each group has both, and gives two units in turn.
    pairs,
    rows,
    blocks
  };
  Kind kind = Kind::rows;
  /// Each unit's, in the study.
  std::vector<Indices> rows = {};
  /// 0 or 1.
  std::vector<double> conditions = {};
  /// Each unit's group, by number.
  Indices groups = {};

  bool are_whole_groups() const { return kind == Kind::groups || kind == Kind::pairs; }
  std::string noun() const;
};

/// The study's two conditions, in ascending order. Throws InputError if it has more or fewer.
std::array<std::string, 2> two_conditions(const Study& study);

/// A sentence on a column that seems to name subjects, each of one condition, or none.
std::vector<std::string> forgotten_groups(const Study& study);

/// A unit for each group and condition that the runs hold. Where a few groups have both conditions, or there
/// are no groups, the kind is `rows` and the units are still to be cut. `warnings` hears of groups left out.
Units whole_units(const Study& study, const std::vector<Indices>& runs, const std::string& second_condition,
                  std::vector<std::string>& warnings);

/// Cuts each unit into runs of at least so many rows, or leaves it whole.
Units cut_units(const Units& whole, Index length);

/// Whether a relabelling could give a p of 0.05.
bool are_enough(const Units& units);

/// Throws InputError unless they are enough.
void refuse_few_units(const Study& study, const Units& units, const std::array<std::string, 2>& conditions);

}  // namespace figlearn
