#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/folds.hpp"
#include "model/preparation.hpp"
#include "model/series/clock.hpp"

namespace figlearn {

inline constexpr std::string_view default_method = "auto";

struct Learner {
  const Method* method = nullptr;
  Parameters parameters;
  Scaling scaling = Scaling::automatic;
  /// Each fold of the cross-validation may take another fit. At least 1.
  std::size_t most_folds = fold_count;
  /// For a method that is told one. The graph has a node for each of the table's columns.
  std::optional<Filter> filter = std::nullopt;
  std::optional<Matrix> graph = std::nullopt;
  RowOrder order = RowOrder::automatic;
};

/// A model, and what else there is to say of the table.
struct Training {
  Model model;
  /// Among the nodes' values.
  std::size_t gaps = 0;
  /// The nodes that were given a scale of their own, unasked.
  std::vector<std::string> rescaled;
  /// The columns that count as empty although they have a few values.
  std::vector<std::string> nearly_empty;
  series::Clock clock;
};

/// Fits the method to the table in standard units, tunes the estimators, and fits a memory if the rows follow
/// one another. Throws InputError if there is too little to learn from, or too much for the memory.
Training train(const Observations& table, const Learner& learner, StageMonitor& monitor);

}  // namespace figlearn
