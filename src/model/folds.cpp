#include "model/folds.hpp"

#include <algorithm>

namespace figlearn {

std::vector<Split> split_rows(std::size_t rows, std::size_t wanted, std::size_t longest_run) {
  const std::size_t folds = std::min(fold_count, rows);
  const std::size_t runs = folds * ((rows + longest_run * folds - 1) / (longest_run * folds));
  std::vector<Split> splits;
  std::size_t held_out = 0;
  while (splits.size() < folds && held_out < wanted) {
    Split split;
    for (std::size_t i = 0; i < rows; ++i) {
      (i * runs / rows % folds == splits.size() ? split.validation : split.training).push_back(i);
    }
    held_out += split.validation.size();
    splits.push_back(std::move(split));
  }
  return splits;
}

}  // namespace figlearn
