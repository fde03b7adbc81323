#include "table/swamping.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/statistics.hpp"
#include "linalg/parallel.hpp"

namespace figlearn {
namespace {

constexpr double swamping_distance = 1e11;  // in ranges of the rest, which then keep four digits or more

/// The column's value that lies so far out, or else a gap.
double swamping_value(const ColumnSummary& column, const Array& sample) {
  std::vector<double> values;
  std::ranges::remove_copy_if(values_of(sample), std::back_inserter(values), is_gap);
  if (values.size() < 20) return gap_value;
  const double low = quantile(values, 0.06);
  const double range = quantile(values, 0.94) - low;
  for (const double value : {column.lowest().value, column.highest().value}) {
    if (range != 0 && std::abs(value - low) >= swamping_distance * range) return value;
  }
  return gap_value;
}

/// The first distinct values stand in for a sample. They may be unlike the later ones, so the mean must also
/// be all the far value's doing.
double swamping_value(const ColumnSummary& column) {
  const double far = swamping_value(column, as_array(column.levels()));
  if (is_gap(far)) return far;
  std::vector<double> levels = column.levels();
  const double usual = quantile(levels, 0.5);
  const double share =
      static_cast<double>((far < usual ? column.lowest() : column.highest()).count) / column.count();
  const double unexplained = column.mean() - std::lerp(usual, far, share);
  return std::abs(unexplained) * swamping_distance < std::abs(far - usual) ? far : gap_value;
}

void refuse_first_swamped(const Observations& table, const Indices& nodes, const Array& values) {
  const Indices swamped = indices_where(!values.isNaN());
  if (swamped.empty()) return;
  throw InputError(
      fmt::format("{0}: column \"{1}\" holds {2}, beside which its other values are lost in rounding; "
                  "mend that cell, or give --missing={2} if it marks a gap",
                  table.name, table.columns[nodes[swamped[0]]], values[swamped[0]]));
}

}  // namespace

void refuse_swamped_columns(const Observations& table, const Survey& survey, const Indices& nodes,
                            const Matrix& sample) {
  Array values(sample.cols());
  in_parallel(values.size(),
              [&](Index i) { values[i] = swamping_value(survey.columns[nodes[i]], sample.col(i)); });
  refuse_first_swamped(table, nodes, values);
}

void refuse_swamped_columns(const Observations& table, const Survey& survey, const Indices& nodes) {
  Array values(std::ssize(nodes));
  std::ranges::transform(nodes, values.data(), [&](Index j) { return swamping_value(survey.columns[j]); });
  refuse_first_swamped(table, nodes, values);
}

}  // namespace figlearn
