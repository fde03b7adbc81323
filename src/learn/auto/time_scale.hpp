#pragma once

#include <optional>

#include "base/monitor.hpp"
#include "stats/repeats.hpp"

namespace figlearn::automatic {

/// One account of which nodes move together.
struct Reading {
  Matrix correlation;
  /// Each pair's statistic at the power -½, in standard errors.
  Array root;
};

/// The rows, or their changes over some span, summed up.
struct TimeScale {
  /// `rows` are standard columns, or their changes.
  TimeScale(const Matrix& rows, Index span, bool is_series, bool weighs_rows, Monitor& monitor);

  /// How far the strongest pairs stand out from the bulk.
  double clarity() const;

  /// 0 for the rows themselves.
  Index span = 0;
  /// In the units of the standard columns.
  Matrix covariance;
  /// Of Student's t, if whole rows are far out.
  std::optional<double> degrees_of_freedom;
  /// The independent rows behind each pair, and those of a usual pair.
  Array pair_rows;
  double usual_rows = 0;
  /// For each pair, how much more than a Gaussian's its statistics vary, since its nodes are large together.
  Array tail_inflation;
  /// Each pair's correlation in standard errors, which hold whatever the columns' distributions.
  Array marginal;
  /// How a pair differs between the two halves of a series, in standard errors, or else 1. That is all
  /// chance, so it shows whether those errors hold.
  Array between_halves;
  /// Of the rows as they are, and without their columns' correlations.
  RowKinship kinship;
  RowKinship white_kinship;
  /// Rival readings: one takes all that the nodes share for links, and one takes the widest part for factors.
  Reading whole;
  Reading deflated;
  /// As in `Deflation`.
  Array factor_sizes;
  Array factor_reaches;
  Index constraints = 0;
};

}  // namespace figlearn::automatic
