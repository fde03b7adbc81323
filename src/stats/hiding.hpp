#pragma once

#include <vector>

#include "linalg/gaussian.hpp"
#include "stats/random.hpp"

namespace figlearn {

// Rows and values that are hidden from a fit, so that they can judge it.

inline constexpr std::size_t fold_count = 5;

/// The rows of one fold of a cross-validation, by number.
struct Split {
  Indices training;
  Indices validation;
};

/// The first folds, as many as hold out `wanted` rows. Rows go to the folds in turn, in runs of at most
/// `longest_run`.
std::vector<Split> split_rows(std::size_t rows, std::size_t wanted, std::size_t longest_run);

/// Validation rows under one mask, which hides some values that are really known.
struct MaskedRows {
  Pattern pattern;
  /// A row for each: its values at the pattern's known places, and at its hidden ones (gaps included).
  Matrix given;
  Matrix truth;
};

/// The row with gaps for all its values but the first `kept` in this order.
Array with_first_values(Array row, const Indices& order, Index kept);

/// Masks the rows so that about `known_share` of the nodes are given. The result is one of `parts` that
/// together cost a few milliseconds to fill at a few hundred nodes, however many rows there are.
std::vector<MaskedRows> mask_rows(const Matrix& rows, double known_share, std::size_t parts, Random& random);

/// Some rows, with their values in a random order of the nodes.
struct OrderedRows {
  Indices nodes;
  Matrix rows;
};

/// As many draws as `mask_rows` would make masks, of rows without gaps.
std::vector<OrderedRows> order_nodes(const Matrix& rows, std::size_t parts, Random& random);

}  // namespace figlearn
