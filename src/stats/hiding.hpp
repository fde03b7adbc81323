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

/// Some rows, and a random order of the nodes. A mask leaves each of the rows its first values in that order.
struct MaskDraw {
  Indices rows;
  Indices nodes;
};

/// The result is one of `parts` that together cost a few milliseconds to fill at a few hundred nodes, however
/// many rows there are.
std::vector<MaskDraw> draw_masks(const Matrix& rows, std::size_t parts, Random& random);

/// Masks the drawn rows so that about `known_share` of the nodes are given.
std::vector<MaskedRows> mask_rows(const Matrix& rows, const std::vector<MaskDraw>& draws, double known_share);

}  // namespace figlearn
