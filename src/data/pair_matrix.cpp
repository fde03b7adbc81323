#include "data/pair_matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"

namespace figlearn::tables {

void PairMatrixCheck::add(const TableReader& table, std::span<const double> row) {
  constexpr std::size_t corner_size = 100;
  if (rows_++ >= std::min(corner_size, row.size())) return;
  corner_.emplace_back(row.begin(), row.begin() + std::min(corner_size, row.size()));
  has_same_names_ = has_same_names_ && table.label() == table.info().nodes[rows_ - 1];
}

void PairMatrixCheck::finish(const TableInfo& table) const {
  // Fewer rows, or ones that are nearly all gaps, can be symmetric by chance.
  const std::size_t fewest = has_same_names_ ? 3 : 5;
  if (rows_ != table.nodes.size() || rows_ < fewest) return;
  std::size_t equal = 0;
  for (std::size_t i = 0; i < corner_.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double below = corner_[i][j];
      const double above = corner_[j][i];
      if (std::abs(below - above) > 1e-6 * std::abs(below)) return;
      if (!std::isnan(below + above)) ++equal;
    }
  }
  if (!has_same_names_ && equal < corner_.size()) return;
  throw InputError(fmt::format(
      "{}: it is square and symmetric{}, as a matrix of correlations or of edges is; give the observations "
      "themselves, one a row",
      table.source, has_same_names_ ? ", with the same names on both sides" : ""));
}

}  // namespace figlearn::tables
