#include "stats/white_column.hpp"

#include <numeric>

#include "base/gaps.hpp"
#include "base/statistics.hpp"
#include "linalg/functions.hpp"
#include "stats/columns.hpp"

namespace figlearn {
namespace {

/// Returns the deviation that it divided by.
double standardise_values(Array& values) {
  values -= values.mean();
  const double deviation = std::sqrt(values.square().mean());
  if (deviation > 0) values *= 1 / deviation;
  return deviation;
}

double correlation_at(const Array& standard, Index lag) {
  const Index count = standard.size() - lag;
  return (standard.head(count) * standard.tail(count)).sum() / standard.size();
}

/// Jarque and Bera's test, with the bar that `look_normal` sets one column.
bool is_normal_column(const Array& standard, bool is_ordered) {
  constexpr double bar = 60;
  const double count = standard.size();
  const double memory = is_ordered ? std::pow(std::abs(correlation_at(standard, 1)), 3) : 0;
  const double independent = std::max(count * (1 - memory) / (1 + memory), std::min(count, 20.0));
  return independent *
             (squared(standard.cube().mean()) / 6 + squared(standard.square().square().mean() - 3) / 24) <
         bar;
}

/// Levinson's recursion, to the order that a strict BIC chooses. Element k predicts from k values, and is
/// divided by its error's deviation. Its first entry is for the present value.
std::vector<Array> whitening_filters(const Array& standard) {
  constexpr Index longest_memory = 8;
  const double count = standard.size();
  const double price = std::log(count) + 4;  // White columns then get a filter once in a hundred, or less.
  const Index most = std::min(longest_memory, standard.size() / 10);
  Array correlations(most + 1);
  for (Index lag = 0; lag <= most; ++lag) correlations[lag] = correlation_at(standard, lag);
  std::vector<Array> filters{Array::Ones(1)};
  Array filter = filters.front();
  double variance = 1;
  double least_cost = 0;
  Index best = 0;
  for (Index order = 1; order <= most; ++order) {
    const double reflection = (filter * correlations.segment(1, order).reverse()).sum() / variance;
    filter.conservativeResize(order + 1);
    filter[order] = 0;
    filter -= reflection * filter.reverse().eval();
    variance *= 1 - squared(reflection);
    if (!(variance > 1e-9)) break;
    filters.emplace_back(filter / std::sqrt(variance));
    const double cost = count * std::log(variance) + price * order;
    if (cost < least_cost) std::tie(least_cost, best) = std::pair(cost, order);
  }
  filters.resize(best + 1);
  return filters;
}

/// Gaps are closed up, so a column that is read less often has its own memory taken out too.
void remove_memory(Array& values, const Indices& rows, const Indices& run_starts, WhiteColumn& column) {
  const std::vector<Array> filters = whitening_filters(values);
  column.has_memory = filters.size() > 1;
  if (!column.has_memory) return;
  Array white(values.size());
  auto next_run = run_starts.begin();
  for (Index t = 0, order = 0; t < values.size(); ++t, order = std::min(order + 1, std::ssize(filters) - 1)) {
    for (; next_run != run_starts.end() && *next_run <= rows[t]; ++next_run) order = 0;
    white[t] = 0;
    for (Index k = 0; k <= order; ++k) white[t] += filters[order][k] * values[t - k];
  }
  values = std::move(white);
  column.unit *= standardise_values(values) / filters.back()[0];
}

/// Drops the wild values if they are few, and the rest is normal.
bool drop_outliers(Array& values, Indices& rows, bool is_ordered, WhiteColumn& column) {
  constexpr double greatest_share = 0.015;
  const Array errors = values - known_quantile(values, 0.5);
  const double deviation = known_quantile(errors.abs(), 0.5) / normal_median;
  const Flags is_wild = errors.abs() > outlier_level * deviation;
  const Index count = is_wild.count();
  if (count == 0 || count > std::max(greatest_share * values.size(), 1.0) || deviation == 0) return false;
  const Indices tame = indices_where(!is_wild);
  Array rest = values(tame);
  const double unit = standardise_values(rest);
  if (!is_normal_column(rest, is_ordered)) return false;
  for (const Index k : indices_where(is_wild))
    column.outliers.push_back({rows[k], 0, errors[k] * column.unit, std::abs(errors[k]) / deviation});
  for (std::size_t k = 0; k < tame.size(); ++k) rows[k] = rows[tame[k]];
  rows.resize(tame.size());
  values = std::move(rest);
  column.unit *= unit;
  return true;
}

}  // namespace

ColumnWhitener::ColumnWhitener(Index rows, Indices run_starts, Index fewest_values)
    : run_starts_(std::move(run_starts)),
      fewest_values_(fewest_values),
      full_scores_((Array::LinSpaced(rows, 1, rows) / (rows + 1)).unaryExpr(&normal_quantile)) {}

Array ColumnWhitener::scores_of(const Array& values) const {
  const Index count = values.size();
  std::vector<std::pair<double, Index>> sorted(count);
  for (Index t = 0; t < count; ++t) sorted[t] = {values[t], t};
  std::ranges::sort(sorted, {}, &std::pair<double, Index>::first);
  Array scores(count);
  for (Index first = 0, end = 0; first < count; first = end) {
    while (end < count && sorted[end].first == sorted[first].first) ++end;
    // Equal values share the mean of their scores. A shorter column borrows the nearest of a full one's.
    double sum = 0;
    for (Index k = first; k < end; ++k) sum += full_scores_[(2 * k + 1) * full_scores_.size() / (2 * count)];
    for (Index k = first; k < end; ++k) scores[sorted[k].second] = sum / (end - first);
  }
  standardise_values(scores);
  return scores;
}

WhiteColumn ColumnWhitener::without_memory(const Array& column) const {
  WhiteColumn result{column};
  const Indices rows = indices_where(!column.isNaN());
  Array values = column(rows);
  result.unit = standardise_values(values);
  if (!run_starts_.empty()) remove_memory(values, rows, run_starts_, result);
  result.values(rows) = values;
  return result;
}

WhiteColumn ColumnWhitener::operator()(const Array& column) const {
  WhiteColumn result{Array::Constant(column.size(), gap_value)};
  Indices rows = indices_where(!column.isNaN());
  if (std::ssize(rows) < fewest_values_) return result;
  Array values = column(rows);
  const double size = values.abs().maxCoeff();
  if (values.maxCoeff() - values.minCoeff() <= 1e-13 * size) return result;
  values /= size;  // The squares of any finite values then fit.
  result.unit = size * standardise_values(values);
  const bool is_ordered = !run_starts_.empty();
  result.is_scored =
      !is_normal_column(values, is_ordered) && !drop_outliers(values, rows, is_ordered, result);
  if (result.is_scored) values = scores_of(values);
  if (is_ordered) remove_memory(values, rows, run_starts_, result);
  result.values(rows) = values;
  return result;
}

}  // namespace figlearn
