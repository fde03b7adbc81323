#pragma once

#include "linalg/single.hpp"
#include "model/sparse/imputer_model.hpp"

namespace figlearn {

/// A normal distribution, in units of its node's deviation.
struct CellEstimate {
  double mean = 0;
  double deviation = 1;
};

/// Estimates the cells of a block of rows, each from the factors of its row and the known values of its
/// neighbours, and in a series from the nearest rows before and after that have its node. The imputer must
/// outlive it. Threads may share it.
class BlockFiller {
 public:
  /// `values` has a row for each node, in units of its deviation, with NaN for a gap. `times` rise by whole
  /// steps, and are empty if each row stands alone.
  BlockFiller(const SparseImputer& imputer, SingleMatrix values, Array times);

  /// It makes no use of the cell's own remainder.
  CellEstimate at(Index node, Index row) const { return estimate(node, row, is_series()); }
  /// Of the nodes, in that row.
  double known_share(Index row) const { return known_shares_[row]; }
  /// The nodes whose values in that row are too far out to use.
  const Indices& outliers(Index row) const { return outliers_[row]; }

 private:
  struct Suspect;
  struct Bridge;
  struct BridgeWeights;

  bool is_series() const { return times_.size() > 0; }
  std::vector<Suspect> hide_suspects();
  void find_factors();
  void judge(const std::vector<Suspect>& suspects);
  void tabulate_correlations();
  BridgeWeights bridge_weights(Index node, double since, double until) const;
  Bridge bridge(Index node, Index row, Index before, Index after) const;
  CellEstimate estimate(Index node, Index row, bool in_time) const;

  const SparseImputer& imputer_;
  /// Where each node's neighbours and correlations start.
  std::vector<std::pair<Index, Index>> starts_;
  /// In units of their own deviations, once the factors are found.
  SingleMatrix remainders_;
  Array times_;
  /// Each remainder's with itself, by lag. Empty for one that looks back a single row.
  std::vector<Array> lag_correlations_;
  // For each row.
  Array known_shares_;
  Array spreads_;
  Array series_spreads_;
  Matrix scores_;
  std::vector<Matrix> score_covariances_;
  std::vector<Indices> outliers_;
};

}  // namespace figlearn
