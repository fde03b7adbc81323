#pragma once

#include <functional>

#include "linalg/matrix.hpp"

namespace figlearn {

/// Calls work(k) for each k below `count`, on the threads of a fit. The calls must not depend on one another,
/// nor use PETSc or a Monitor. Inside them BLAS has one thread, and so has this function.
void in_parallel(Index count, const std::function<void(Index)>& work);

/// The same for runs of the `count` items, of which each has `size` values. The runs depend on those two
/// alone, and little work makes one run.
void in_runs(Index count, Index size, const std::function<void(Index first, Index length)>& work);

/// An expression that holds entry by entry, computed in runs of rows.
template <typename Result = Matrix, typename Expression>
Result by_rows(const Expression& expression) {
  Result result(expression.rows(), expression.cols());
  in_runs(result.rows(), result.cols(), [&](Index first, Index length) {
    result.middleRows(first, length) = expression.middleRows(first, length);
  });
  return result;
}

/// Copies the upper triangle into the lower, in tiles that stay in the cache.
template <typename Dense>
void mirror_upper(Dense& a) {
  constexpr Index tile = 32;
  in_runs(a.rows(), a.cols(), [&](Index top, Index length) {
    for (Index left = 0; left < top + length; left += tile) {
      for (Index i = top; i < top + length; ++i) {
        for (Index j = left; j < std::min(left + tile, i); ++j) a(i, j) = a(j, i);
      }
    }
  });
}

}  // namespace figlearn
