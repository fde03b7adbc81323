#pragma once

#include <set>

#include "store/results.hpp"
#include "sweep/selection.hpp"

namespace figlearn {

/// What a run is to do about the trials that its output holds.
struct Mending {
  /// Each is COLUMN=VALUE, or "stale".
  std::vector<std::string> redo;
  bool accepts_edits = false;
  bool prunes = false;
};

struct Mended {
  std::size_t pruned = 0;
  std::size_t to_redo = 0;
  /// The scores whose stored values other code or other options made, and which are dropped.
  std::vector<std::string> outdated_scores;
  /// The choices of the plan, by axis and place, whose stored trials other code made, with what differs.
  std::map<std::pair<Axis, std::uint32_t>, std::vector<std::string>> stale;
};

/// Removes from the results the trials that are to be pruned or redone, and gives them the plan's choices. A
/// stale choice keeps its stored code, so all trials of a choice are always of one version. Nothing outside
/// the selection is redone. Throws InputError.
Mended mend(Results& results, const Plan& plan, const Selection& selection, const Mending& mending);

/// The trials that the results hold and that a run of the selection would not make again.
std::size_t count_not_remade(const Results& results, const Plan& plan, const Selection& selection);

}  // namespace figlearn
