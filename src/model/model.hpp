#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "learn/method.hpp"
#include "model/bounds.hpp"
#include "model/series/memory.hpp"

namespace figlearn {

/// Which of a table's columns are nodes, and their standard units: value = mean + scale * standard value.
struct Columns {
  /// Of every column, nodes or not.
  std::vector<std::string> names;
  /// For every column: the one value of a constant column, and else a gap.
  Array constants;
  /// The column of each node, ascending. The others are empty or constant.
  Indices nodes;
  /// Of each node.
  Array mean;
  Array scale;

  std::vector<std::string> node_names() const;
  std::vector<std::string> empty_names() const;
  std::vector<std::string> constant_names() const;
  /// The nodes' values in a row of the table.
  Array of_nodes(std::span<const double> row) const { return as_array(row)(nodes); }
  /// A graph on the nodes as one on all the columns, of which the others have no edges.
  Matrix among_columns(const Matrix& graph) const;
  /// From a row of the table to the nodes' standard values. Gaps stay gaps.
  Array standardised(std::span<const double> row) const { return (of_nodes(row) - mean) / scale; }
};

/// The first few dozen, and how many more there are.
std::string list_names(const std::vector<std::string>& names);

/// The covariance model_weight * h(L)² + (1 - model_weight) * S + noise * I, in standard units.
struct Mixture {
  double model_weight = 0;
  double noise = 0;
  /// The factor on the conditional standard deviations that makes their 95% intervals hold.
  double spread = 1;
};

/// What cross-validation chose for rows in which about this share of the nodes is known.
struct Tuning {
  double known_share = 0;
  Mixture blend;
  Mixture model;
};

/// All that was learned from a table.
struct Model {
  Columns columns;
  /// The rows that it was learned from.
  std::size_t rows = 0;
  std::string method;
  /// Its filter is always there, in standard units.
  Estimate estimate;
  /// h(L) and S, in standard units.
  Matrix filter_matrix;
  Matrix sample_covariance;
  std::vector<Tuning> tunings;
  /// A model of format 1 has none. It fills as it always did: unbounded, and trusting every value.
  std::optional<Bounds> bounds = std::nullopt;
  /// If its rows followed one another.
  std::optional<series::Memory> memory = std::nullopt;

  const FittedFilter& filter() const { return estimate.filter.value(); }
  std::size_t nodes() const { return columns.nodes.size(); }
};

/// The last two are yardsticks: each column's mean, and the conditional mean under S alone.
enum class Estimator { blend, model, paper, sample, mean };

inline constexpr std::array<std::string_view, 5> estimator_names{"blend", "model", "paper", "sample", "mean"};

inline std::string name_of(Estimator estimator) {
  return std::string(estimator_names.at(static_cast<std::size_t>(estimator)));
}

/// Throws InputError with the likely fix.
Estimator find_estimator(std::string_view name);

}  // namespace figlearn
