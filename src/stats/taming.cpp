#include "stats/taming.hpp"

#include <algorithm>

#include "base/gaps.hpp"
#include "base/statistics.hpp"
#include "linalg/functions.hpp"
#include "stats/columns.hpp"

namespace figlearn {

Matrix tamed(Matrix rows) {
  constexpr Index fewest_to_tell = 10;
  constexpr double widest = 2;  // times the range of the middle four fifths, beyond that range
  for (auto column : rows.colwise()) {
    const Array values = column;
    if ((!values.isNaN()).count() < fewest_to_tell) continue;
    const double low = known_quantile(values, 0.1);
    const double high = known_quantile(values, 0.9);
    const double margin = widest * (high - low);
    if (margin > 0) column = values.isNaN().select(values, values.max(low - margin).min(high + margin));
  }
  return rows;
}

Flags have_normal_bodies(const Matrix& standard) {
  constexpr double least_fit = 0.9;  // A uniform column has 0.97, and a lognormal one 0.8.
  const Array shares = Array::LinSpaced(49, 0.02, 0.98);
  const Array normal = standardised(shares.unaryExpr(&normal_quantile));
  Flags are_normal = column_deviations(standard) < 1e-6;
  for (const Index j : indices_where(!are_normal)) {
    Array values = standard.col(j)(indices_where(!standard.col(j).array().isNaN()));
    std::sort(values.begin(), values.end());
    const Array own = shares.unaryExpr([&](double share) { return values[Index(share * values.size())]; });
    are_normal[j] = squared(((own - own[0]) * normal).mean()) > least_fit * variance_of(own) + 1e-20;
  }
  return are_normal;
}

Matrix without_spikes(Matrix standard) {
  // In deviations: of one value, and of a quarter of a row's.
  constexpr double wild_value = 5;
  constexpr double wild_row = 3.5;
  const Indices normal = indices_where(have_normal_bodies(standard));
  for (auto row : standard.rowwise()) {
    if (known_quantile(row(normal).array().abs(), 0.75) > wild_row) row.setConstant(gap_value);
    for (const Index j : normal) {
      if (std::abs(row[j]) > wild_value) row[j] = gap_value;
    }
  }
  return standard;
}

}  // namespace figlearn
