#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/checkpoint.hpp"
#include "base/monitor.hpp"
#include "base/parameters.hpp"
#include "graph/sparse_graph.hpp"
#include "stats/wide_table.hpp"

namespace figlearn {

/// A cell of a problem's rows.
struct RowCell {
  Index row = 0;
  Index node = 0;
};

/// What a method is given on the sparse path. Every rank is given it at once.
struct SparseProblem {
  const WideTable& table;
  /// Optional, for messages: the columns' names, and each row's place in the user's table, from 0.
  const std::vector<std::string>* names = nullptr;
  const Indices* row_places = nullptr;
  /// As in `EdgeRule`.
  std::optional<double> fdr = std::nullopt;
  std::optional<double> density = std::nullopt;
  /// Optional.
  Checkpoint* checkpoint = nullptr;
};

/// As `Estimate`, and the same on every rank. Its nodes are all the table's columns.
struct SparseEstimate {
  SparseGraph graph;
  std::optional<double> expected_precision = std::nullopt;
  std::optional<double> expected_recall = std::nullopt;
  std::vector<std::string> findings = {};
  std::vector<std::string> warnings = {};
  std::vector<RowCell> gross_errors = {};
  /// Whether the rows follow one another.
  bool is_series = false;
};

/// Whether the user asked for the path "sparse", or "dense".
inline bool asks_for_path(const Parameters& parameters, const std::string& path) {
  return parameters.has("path") && parameters.word("path") == path;
}

/// A method's way to learn with no n × n matrix.
struct SparseMethod {
  /// Whether a graph of this size goes this way. Nothing else chooses by size.
  std::function<bool(Index nodes, const Parameters& parameters)> suits;
  /// Its bits do not depend on the number of ranks or threads.
  std::function<SparseEstimate(const SparseProblem& problem, const Parameters& parameters,
                               StageMonitor& monitor)>
      fit;
  /// On one core, and the bytes of each of so many ranks, beside the table itself.
  std::function<double(Index nodes, Index rows)> seconds;
  std::function<double(Index nodes, Index rows, int ranks)> bytes;
};

}  // namespace figlearn
