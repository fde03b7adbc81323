#pragma once

#include "model/study/adjustment.hpp"
#include "model/study/group_model.hpp"
#include "table/wide_reading.hpp"

namespace figlearn {

/// As `StudyTable`, on the sparse path: each rank adjusts its own tiles, and each group is a run of rows.
class WideStudy {
 public:
  /// All ranks call it, and only the first gives the study. Throws InputError on all.
  WideStudy(const Study* study, const Layout& layout, const RoomCheck& check_room, StageMonitor& monitor);

  const ChosenRows& chosen() const { return chosen_; }
  bool has_groups() const { return has_groups_; }

  // The chosen rows of one of this rank's tiles. The covariates serve the graph, and fills do without them.
  Matrix for_graph(Index tile) const;
  Matrix for_fills(Index tile) const;
  Matrix as_given(Index tile) const { return given_.tile(tile, chosen_.slots); }

  // These are complete on the first rank.
  const WideReading& reading() const { return reading_; }
  const AdjustmentRemarks& remarks() const { return remarks_; }
  const GroupModel& groups() const { return groups_; }

 private:
  struct Tile {
    Levels levels;
    /// All the study's rows, in its order.
    Matrix for_graph;
    Flags is_spent;
    Flags is_mostly_one_value;
    /// The rows that have a value after the covariates have been taken out.
    Flags is_adjusted;
  };

  void describe(const Study& study);
  void share_design();
  Tile adjusted_tile(Index tile) const;
  void check_adjustment(const Study* study);
  void gather_levels();
  void choose_rows();
  const Tile& own(Index tile) const { return tiles_[tile - given_.layout().first_tile()]; }

  SpreadTable given_;
  Indices every_row_;
  bool has_groups_ = false;
  std::vector<Indices> rows_of_groups_;
  Matrix covariates_;
  std::vector<Tile> tiles_;
  ChosenRows chosen_;
  WideReading reading_;
  AdjustmentRemarks remarks_;
  GroupModel groups_;
};

}  // namespace figlearn
