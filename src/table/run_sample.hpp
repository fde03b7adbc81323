#pragma once

#include <map>
#include <optional>

#include "linalg/matrix.hpp"

namespace figlearn {

/// The rows that the sparse path keeps of a long table. It depends on no machine, so neither do the edges.
Index sparse_sample_capacity(Index columns);

/// Chooses long runs of a table's rows in one pass, without knowing its length. Each row that it takes gets a
/// slot, which a later run may take over, so that the runs stay spread over all that has been read.
class RunSample {
 public:
  static constexpr Index runs = 32;

  /// A multiple of `runs`.
  explicit RunSample(Index capacity) : run_length_(capacity / runs) {}

  /// Of the next row, or none if it is passed over. New slots come in order from 0.
  std::optional<Index> next_slot();
  /// For each slot, which of the rows it holds, from 0.
  const Indices& rows() const { return rows_; }

 private:
  std::optional<Index> first_slot_of_run(Index run);

  Index run_length_;
  Index seen_ = 0;
  /// The first slot of each run that is held. The last is the first to give way.
  std::map<double, Index> held_;
  std::optional<Index> first_slot_;
  Indices rows_;
};

}  // namespace figlearn
