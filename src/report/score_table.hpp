#pragma once

#include "report/summary_grid.hpp"

namespace figlearn {

/// What `table` is asked for, in the user's own words. Each is as the flag of its name.
struct TableRequest {
  std::vector<std::string> by;
  std::string across;
  std::string balance;
  std::vector<std::string> only;
  std::vector<std::string> scores;
  std::string versus;
  std::string tune;
  std::string tune_by;
  std::vector<std::string> per;
  bool with_ranks = false;
  bool with_chance = false;
  bool with_marks = false;
  bool with_short_names = false;
  GridStyle style;
};

struct ScoreTable {
  Grid grid;
  /// What must not go unread, although a grid for programs has no place for notes.
  std::vector<std::string> warnings;
};

/// Throws InputError with the flag and the likely fix.
ScoreTable make_table(const Results& results, const TableRequest& request);

}  // namespace figlearn
