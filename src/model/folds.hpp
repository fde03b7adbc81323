#pragma once

#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn {

inline constexpr std::size_t fold_count = 5;

/// The rows of one fold of a cross-validation, by number.
struct Split {
  Indices training;
  Indices validation;
};

/// The first folds, as many as hold out `wanted` rows. Rows go to the folds in turn, in runs of at most
/// `longest_run`.
std::vector<Split> split_rows(std::size_t rows, std::size_t wanted, std::size_t longest_run);

}  // namespace figlearn
