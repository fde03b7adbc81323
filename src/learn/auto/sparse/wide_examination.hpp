#pragma once

#include "base/monitor.hpp"
#include "linalg/single.hpp"
#include "stats/outliers.hpp"
#include "stats/wide_factors.hpp"
#include "stats/wide_table.hpp"

namespace figlearn::automatic {

/// A wide table without all that belongs to single columns or to the whole: units, skew, outliers, memory,
/// hidden factors and far rows.
struct WideExamination {
  /// A row of length 1 for each own node, or of zeros if it does not vary. A gap is 0.
  SingleMatrix columns;
  /// Of each own node: its deviation in its own units, its count of values, and the share of its variance
  /// that the factors left.
  Array units;
  Array counts;
  Array own_shares;

  // The rest is the same on every rank.
  std::vector<Outlier> outliers = {};
  Index varying_nodes = 0;
  Index factors = 0;
  /// The rows that have a value, less those that the mean and the factors take.
  double free_rows = 0;
  /// Among the nodes that vary.
  double scored_share = 0;
  double memory_share = 0;
  double gap_share = 0;
  /// The deviation of the logarithms of the rows' sizes, before they were evened out.
  double row_spread = 0;
};

WideExamination examine_wide(const WideTable& table, FactorRule rule, Monitor& monitor);

/// The rows that are as good as independent, by how the correlations of nodes that were paired at random
/// scatter. It allows for whatever ties the rows together. `columns` are as above.
double effective_rows(const Layout& layout, const SingleMatrix& columns, double free_rows);

}  // namespace figlearn::automatic
