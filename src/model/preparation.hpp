#pragma once

#include <string>
#include <vector>

#include "learn/method.hpp"
#include "model/observations.hpp"
#include "model/units.hpp"

namespace figlearn {

inline constexpr std::size_t fewest_training_rows = 3;

/// A monitor of work in stages, each of which counts its own fraction.
class StageMonitor : public Monitor {
 public:
  virtual void begin(const std::string& /*stage*/) {}
  /// In place of `step`, where the end is not known.
  virtual void count_rows(std::size_t /*rows*/) { step(0); }
};

/// A table as a method is handed it: the columns that vary, in standard units.
struct PreparedTable {
  Columns columns;
  Moments moments;
  /// In their order: those that a method with `Reads::rows` asks for, and else a bounded sample. Rows without
  /// a value are left out, so neighbours here need not have been neighbours in time.
  Matrix rows;
  /// Of each of them in the table, from 0, for `Reads::rows`.
  Indices row_places;
  /// Of each node's known values.
  Array variances;
  /// The table's rows, and the gaps among its nodes' values.
  std::size_t length = 0;
  std::size_t gaps = 0;
  /// The nodes that were given a scale of their own, unasked.
  std::vector<std::string> rescaled;
  /// The columns that count as empty although they have a few values.
  std::vector<std::string> nearly_empty;
  Bounds bounds;
  std::vector<std::string> warnings;
};

/// The columns alone, in one pass that does no algebra. It throws as `prepare_table` does.
Columns find_nodes(const Observations& table);

/// Reads a table once, or up to four times if it is too long to keep and has gaps or is wanted in order.
/// Throws InputError if there is too little to learn from.
PreparedTable prepare_table(const Observations& table, Scaling scaling, const Method& method,
                            StageMonitor& monitor);

}  // namespace figlearn
