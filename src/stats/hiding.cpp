#include "stats/hiding.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "stats/rows.hpp"

namespace figlearn {
namespace {

struct MaskBudget {
  Index masks;
  Index rows_per_mask;
};

/// A mask costs a factorisation, and a row only a solve. But rows with gaps cannot share a mask's pattern.
MaskBudget mask_budget(const Matrix& rows, std::size_t parts) {
  const auto n = static_cast<double>(rows.cols());
  const bool has_gaps = rows.hasNaN();
  // Among very many nodes, one draw of the known ones is much like another.
  const double fewest = std::clamp(2500 / n, 1.0, 5.0);
  const double masks =
      has_gaps ? std::clamp(2e9 / (n * n * n), 60.0, 1000.0) : std::clamp(5e8 / (n * n * n), fewest, 300.0);
  const double rows_per_mask = has_gaps ? 1 : std::clamp(5e7 / (n * n), 300.0, 4000.0) / masks;
  return {std::lround(std::ceil(masks / parts)),
          std::min(rows.rows(), std::lround(std::ceil(rows_per_mask)))};
}

}  // namespace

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

Array with_first_values(Array row, const Indices& order, Index kept) {
  for (const Index j : order) {
    if (!is_gap(row[j]) && --kept < 0) row[j] = gap_value;
  }
  return row;
}

std::vector<MaskDraw> draw_masks(const Matrix& rows, std::size_t parts, Random& random) {
  const MaskBudget budget = mask_budget(rows, parts);
  const Indices row_order = random_order(rows.rows(), random);
  std::vector<MaskDraw> draws(budget.masks);
  Index next = 0;
  for (MaskDraw& draw : draws) {
    draw = {Indices(budget.rows_per_mask), random_order(rows.cols(), random)};
    for (Index& i : draw.rows) i = row_order[next++ % rows.rows()];
  }
  return draws;
}

std::vector<MaskedRows> mask_rows(const Matrix& rows, const std::vector<MaskDraw>& draws,
                                  double known_share) {
  const double wanted = std::max(1.0, std::round(known_share * rows.cols()));
  const auto comes_first = [](const Pattern& a, const Pattern& b) { return a.known < b.known; };
  std::map<Pattern, Indices, decltype(comes_first)> rows_of_pattern;
  for (const MaskDraw& draw : draws) {
    for (const Index i : draw.rows) {
      const auto kept = static_cast<Index>(std::min(wanted, 0.9 * count_values(row_of(rows, i))));
      rows_of_pattern[Pattern(with_first_values(rows.row(i), draw.nodes, kept))].push_back(i);
    }
  }

  std::vector<MaskedRows> masked;
  masked.reserve(rows_of_pattern.size());
  for (const auto& [pattern, chosen] : rows_of_pattern) {
    masked.push_back({pattern, rows(chosen, pattern.known), rows(chosen, pattern.hidden)});
  }
  return masked;
}

}  // namespace figlearn
