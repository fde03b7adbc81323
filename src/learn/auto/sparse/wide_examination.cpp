#include "learn/auto/sparse/wide_examination.hpp"

#include "base/gaps.hpp"
#include "base/hash.hpp"
#include "learn/auto/diagnosis.hpp"
#include "linalg/distributed/halo.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "stats/columns.hpp"
#include "stats/white_column.hpp"
#include "stats/wide_factors.hpp"

namespace figlearn::automatic {
namespace {

/// Brings a node's row to length 1, and returns the length that it had. Rounding errors alone count as
/// nothing.
double normalise_node(WideExamination& examination, Index k) {
  const float length = examination.columns.row(k).norm();
  examination.columns.row(k) *= length > 1e-4F ? 1 / length : 0;
  examination.units[k] *= length;
  return length;
}

/// Returns each row's count of values.
Array whiten_columns(const WideTable& table, const ColumnWhitener& whiten, WideExamination& result,
                     Monitor& monitor) {
  constexpr double most_deviations = 6;
  const Layout& layout = table.layout;
  ExactSums of_rows(table.rows);
  ExactSums of_nodes(3);
  for (Index tile = layout.first_tile(); tile < layout.end_tile(); ++tile) {
    const Index first = layout.tile_start(tile) - layout.first();
    monitor.step(static_cast<double>(first) / layout.count());
    const Matrix values = table.tile(tile);
    std::vector<WhiteColumn> white(values.cols());
    in_parallel(values.cols(), [&](Index j) { white[j] = whiten(values.col(j)); });
    for (Index k = first; WhiteColumn & column : white) {
      const Array is_known = known_marks(column.values);
      result.counts[k] = is_known.sum();
      result.units[k] = column.unit;
      const Array cut = (is_known > 0).select(column.values.max(-most_deviations).min(most_deviations), 0);
      const double count = std::max(result.counts[k], 1.0);
      // Only a gap may be exactly 0.
      result.columns.row(k) = (is_known * (cut - cut.sum() / count + 1e-12) / std::sqrt(count)).cast<float>();
      normalise_node(result, k);
      of_rows.add(is_known);
      of_nodes.add(
          Eigen::Array3d(column.unit > 0 ? 1 : 0, column.is_scored ? 1 : 0, column.has_memory ? 1 : 0));
      for (Outlier& cell : column.outliers) cell.node = layout.first() + k;
      result.outliers.insert(result.outliers.end(), column.outliers.begin(), column.outliers.end());
      ++k;
    }
  }
  result.outliers = layout.ranks().gather(std::move(result.outliers));
  const Array totals = of_nodes.total(layout.ranks());
  result.varying_nodes = std::lround(totals[0]);
  result.scored_share = totals[1] / std::max(totals[0], 1.0);
  result.memory_share = totals[2] / std::max(totals[0], 1.0);
  return of_rows.total(layout.ranks());
}

/// By least squares over each column's own values. What is left may have another memory than the whole had.
void remove_factors(const SingleMatrix& factors, const ColumnWhitener& whiten, WideExamination& result) {
  const Matrix series = factors.transpose().cast<double>();
  in_parallel(result.columns.rows(), [&](Index k) {
    if (result.units[k] == 0) return;
    auto column = result.columns.row(k);
    const Vector values = (column.array() == 0).select(gap_value, column.cast<double>());
    const Vector loadings = result.counts[k] < column.size()
                                ? Vector(least_squares(series, values, 1e-3))
                                : Vector(series.transpose() * Vector(column.cast<double>()));
    const Array rest = values - series * loadings;
    result.own_shares[k] = rest.isNaN().select(0, rest.square()).sum();
    const WhiteColumn white = whiten.without_memory(rest);
    column = white.values.isNaN().select(0, white.unit * white.values).cast<float>();
    normalise_node(result, k);
  });
}

/// Among so many nodes each row shows its own size. Dividing by it is what a fit of Student's t would do, but
/// a quiet row is not blown up.
void even_rows(const Layout& layout, const Array& counts, WideExamination& result) {
  ExactSums squares(counts.size());
  for (Index k = 0; k < layout.count(); ++k)
    squares.add(result.columns.row(k).array().square().cast<double>() * result.counts[k]);
  // A row of a few values says little of its size.
  constexpr double prior_values = 30;
  const Array sizes = (squares.total(layout.ranks()) + prior_values) / (counts + prior_values);
  result.row_spread = std::sqrt(variance_of(sizes.log())) / 2;
  const Eigen::RowVectorXf weights = (1.25 / (sizes + known_quantile(sizes, 0.5) / 4)).sqrt().cast<float>();
  in_parallel(layout.count(), [&](Index k) {
    result.columns.row(k).array() *= weights.array();
    normalise_node(result, k);
  });
}

}  // namespace

WideExamination examine_wide(const WideTable& table, FactorRule rule, Monitor& monitor) {
  const Layout& layout = table.layout;
  const Index count = layout.count();
  WideExamination result{SingleMatrix(count, table.rows), Array(count), Array(count), Array::Ones(count)};
  Portion whitening(monitor, 0, 0.6);
  const ColumnWhitener whiten(table.rows, table.is_ordered ? table.run_starts : Indices(), fewest_rows);
  const Array counts = whiten_columns(table, whiten, result, whitening);
  const double rows = (counts > 0).count();
  if (result.varying_nodes < 2) return result;
  result.gap_share = 1 - counts.sum() / rows / result.varying_nodes;
  const SingleMatrix factors = hidden_factors(layout, result.columns, rule);
  result.factors = factors.rows();
  result.free_rows = rows - 1 - result.factors;
  if (result.factors > 0) remove_factors(factors, whiten, result);
  even_rows(layout, counts, result);
  return result;
}

double effective_rows(const Layout& layout, const SingleMatrix& columns, double free_rows) {
  constexpr Index wanted_pairs = 20'000;  // Their median is then within 1%.
  const Index nodes = layout.nodes();
  const Index each = std::min(nodes, 1 + wanted_pairs / nodes);
  std::vector<Node> others(layout.count() * each);
  for (Index k = 0; k < std::ssize(others); ++k)
    others[k] = static_cast<Node>(combine(0, layout.first() * each + k) % nodes);
  Array sizes(others.size());
  Monitor silent;
  visit_with_halo(
      layout, columns, [&](Index k) { return std::span(others).subspan(k * each, each); },
      [&](Index k, const ValuesOf& values_of) {
        for (Index place = k * each; place < (k + 1) * each; ++place) {
          const Eigen::RowVectorXf other = Eigen::RowVectorXf::Map(values_of(others[place]), columns.cols());
          const float size = std::abs(other.dot(columns.row(k)));
          sizes[place] = size > 0 && others[place] != layout.first() + k ? size : gap_value;
        }
      },
      silent);
  const double usual = known_quantile(layout.ranks().gather(sizes), 0.5);
  return std::min(free_rows, 1 + squared(normal_median / std::max(usual, 1e-9)));
}

}  // namespace figlearn::automatic
