#include "model/units.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"

namespace figlearn {
namespace {

/// Standard deviations this many times above or below the median are taken to be in other units.
constexpr double widest_ratio = 20;

Array choose_scales(const Array& variances, Scaling scaling) {
  if (scaling == Scaling::columns || variances.size() == 0) return variances.sqrt();
  Flags stands_alone = are_in_other_units(variances);
  if (scaling == Scaling::common) stands_alone = false;
  const double shared_variance = variances(indices_where(!stands_alone)).mean();
  return stands_alone.select(variances, shared_variance).sqrt();
}

}  // namespace

Scaling scaling_named(std::string_view name) {
  if (name == "auto") return Scaling::automatic;
  if (name == "common") return Scaling::common;
  if (name == "columns") return Scaling::columns;
  throw InputError(fmt::format("the scale must be auto, common or columns, not \"{}\"", name));
}

Columns choose_columns(std::vector<std::string> names, const std::vector<ColumnSummary>& summaries,
                       Scaling scaling) {
  Columns columns;
  columns.names = std::move(names);
  columns.constants = Array::Constant(std::ssize(summaries), gap_value);
  Array means = columns.constants;
  for (std::size_t j = 0; j < summaries.size(); ++j) {
    const ColumnSummary& summary = summaries[j];
    if (summary.count() == 0) continue;
    if (!summary.varies()) {
      columns.constants[j] = summary.first();
      continue;
    }
    if (!(summary.variance() > 1e-280 && summary.variance() < 1e280)) {
      throw InputError("column \"" + columns.names[j] +
                       "\": its standard deviation must lie between 1e-140 and 1e140");
    }
    columns.nodes.push_back(j);
    means[j] = summary.mean();
  }
  columns.mean = means(columns.nodes);
  columns.scale = choose_scales(node_variances(columns, summaries), scaling);
  return columns;
}

Array node_variances(const Columns& columns, const std::vector<ColumnSummary>& summaries) {
  Array variances(std::ssize(columns.nodes));
  std::ranges::transform(columns.nodes, variances.data(), [&](Index j) { return summaries[j].variance(); });
  return variances;
}

Flags are_in_other_units(const Array& variances) {
  Array sorted = variances;
  std::sort(sorted.begin(), sorted.end());
  const Array ratios = (variances / sorted[sorted.size() / 2]).sqrt();
  return ratios > widest_ratio || ratios < 1 / widest_ratio;
}

Moments standard_moments(const Columns& columns, const Moments& moments) {
  const Matrix covariance = gathered(moments.covariance, columns.nodes, columns.nodes);
  return {moments.count, columns.standardised(values_of(moments.mean)),
          by_rows(covariance.array() / outer_view(columns.scale))};
}

}  // namespace figlearn
