#include "stats/series/lines.hpp"

#include "base/gaps.hpp"

namespace figlearn::series {

Matrix straight_lines(Matrix rows, const Array& times, double longest) {
  Indices last_known(rows.cols(), -1);
  for (Index to = 0; to < rows.rows(); ++to) {
    for (Index j = 0; j < rows.cols(); ++j) {
      if (is_gap(rows(to, j))) continue;
      const Index from = last_known[j];
      last_known[j] = to;
      if (from < 0 || times[to] - times[from] > longest) continue;
      for (Index t = from + 1; t < to; ++t)
        rows(t, j) =
            std::lerp(rows(from, j), rows(to, j), (times[t] - times[from]) / (times[to] - times[from]));
    }
  }
  return rows;
}

}  // namespace figlearn::series
