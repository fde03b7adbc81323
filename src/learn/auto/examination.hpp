#pragma once

#include <optional>

#include "learn/auto/time_scale.hpp"
#include "stats/granger.hpp"
#include "stats/lag_screen.hpp"
#include "stats/outliers.hpp"

namespace figlearn::automatic {

/// All that is read from the rows themselves. It decides nothing about the graph.
struct Examination {
  /// With their errors in the units of the rows.
  std::vector<Outlier> outliers;
  /// Each node's deviation, without the outliers.
  Array deviations;
  /// The share of the columns' normal scores in what is read, beside their values. 0 if they are normal.
  double score_weight = 0;
  /// The share of the cells that equal their column's median, if the columns are not normal.
  double tied_share = 0;
  /// How often each column's values occur on average.
  Array ties;
  /// `Reading::root` of the values alone, and of the scores alone, for one row.
  Array value_root;
  Array score_root;
  /// Zero if the columns are normal, which curved links would hardly leave them.
  Matrix curvature;

  bool is_series = false;
  double autocorrelation = 0;
  double independent_rows = 0;
  /// In rows, of the cycles that were taken out along with a straight trend; and the share of the variance.
  std::vector<double> periods;
  double course_share = 0;
  /// From the slowest to the fastest. Rows that are no series have one.
  std::vector<TimeScale> time_scales;
  /// The one at which the links stand out most.
  std::size_t clearest = 0;

  /// All zero if the rows are no series and no lag stands out, so that their order then changes nothing.
  LagScreen screen;
  GrangerTests granger;
  /// 1 where an effect at a lag stands clear of chance, and else 0.
  ArrayXX is_lagged;

  Index nodes() const { return deviations.size(); }
  /// Where many values are equal, as with rare events, a row that is far out is the news, and keeps its
  /// weight.
  bool weighs_rows() const { return tied_share < 0.25; }
  const TimeScale& main() const { return time_scales[clearest]; }
};

/// Every column must vary. `reach` is the longest lag to look for.
Examination examine(const Matrix& rows, Index reach, Monitor& monitor);

}  // namespace figlearn::automatic
