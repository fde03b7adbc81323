#include "model/sparse/factor_fit.hpp"

#include <mutex>

#include "linalg/cholesky.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "model/sparse/normal_equations.hpp"
#include "stats/wide_factors.hpp"

namespace figlearn {
namespace {

/// Calls work(first, count) for each own tile, counting from this rank's first column.
void in_own_tiles(const Layout& layout, const std::function<void(Index, Index)>& work) {
  in_parallel(layout.end_tile() - layout.first_tile(),
              [&](Index k) { work(k * Layout::tile_size, layout.tile_width(layout.first_tile() + k)); });
}

SingleMatrix regress_columns(const Layout& layout, const SingleMatrix& values, const SingleMatrix& scores) {
  SingleMatrix loadings(values.rows(), scores.cols());
  in_own_tiles(layout, [&](Index first, Index count) {
    loadings.middleRows(first, count) = NormalEquations::of(values.middleRows(first, count), scores).solve(1);
  });
  // A column with few values for each factor would fit them too well.
  for (Index i = 0; i < values.rows(); ++i) {
    const auto count = static_cast<double>(1 + (!values.row(i).array().isNaN()).count());
    loadings.row(i) /= static_cast<float>(1 + 2 * std::pow(scores.cols() / count, 2));
  }
  return loadings;
}

SingleMatrix regress_rows(const Layout& layout, const SingleMatrix& values, const SingleMatrix& loadings) {
  constexpr double ridge = 0.1;  // It matters only to a row that is all but empty.
  const Index width = NormalEquations::count_sums(loadings.cols());
  ExactSums sums(values.cols() * width);
  std::mutex adding;
  in_own_tiles(layout, [&](Index first, Index count) {
    const NormalEquations part =
        NormalEquations::of(values.middleRows(first, count).transpose(), loadings.middleRows(first, count));
    const std::scoped_lock lock(adding);
    sums.add(as_array(values_of(part.sums)));
  });
  const Array total = sums.total(layout.ranks());
  return NormalEquations{Matrix::Map(total.data(), values.cols(), width), loadings.cols()}.solve(ridge);
}

}  // namespace

SingleMatrix outstanding_loadings(const Layout& layout, const SingleMatrix& values) {
  constexpr Index most_factors = 16;       // Budget.
  constexpr double height_over_noise = 2;  // A sparse graph's own leading variances seldom reach that.
  const Index most = std::min({most_factors, values.cols() / 10, layout.nodes() / 8});
  if (most == 0) return {values.rows(), 0};
  SingleMatrix unit = values.array().isNaN().select(0, values);
  for (auto column : unit.rowwise()) column.normalize();
  const auto [variances, series] = leading_directions(layout, unit, most);
  // The edge of Marchenko and Pastur's law, for the variance that the earlier directions leave.
  const auto nodes = static_cast<double>(layout.nodes());
  const double edge = std::pow(1 + std::sqrt(nodes / values.cols()), 2);
  Index count = 0;
  for (double left = 1; count < variances.size(); ++count) {
    left -= variances[count] / nodes;
    if (variances[count] < height_over_noise * edge * std::max(left, 1e-3)) break;
  }
  if (count == 0) return {values.rows(), 0};
  const SingleMatrix loadings = regress_columns(
      layout, values, series.topRows(count).transpose() * std::sqrt(static_cast<float>(values.cols())));
  // A direction that rests on few nodes, (Σl²)² / Σl⁴, would tie their remainders so that they say nothing of
  // one another. Neighbourhoods serve those better.
  constexpr double least_reach = 40;
  ExactSums squares(count);
  ExactSums fourths(count);
  for (Index i = 0; i < loadings.rows(); ++i) {
    const Array own = loadings.row(i).cast<double>().array().square();
    squares.add(own);
    fourths.add(own.square());
  }
  const Array sums = squares.total(layout.ranks());
  return loadings(Eigen::indexing::all,
                  indices_where(sums.square() > least_reach * fourths.total(layout.ranks())));
}

FactorFit fit_wide_factors(const Layout& layout, const SingleMatrix& values, SingleMatrix loadings) {
  const Index k = loadings.cols();
  FactorFit fit{std::move(loadings), SingleMatrix(values.cols(), k)};
  if (k == 0) return fit;
  for (Index round = layout.ranks().greatest(values.hasNaN() ? 3 : 1); round > 0; --round) {
    const Matrix scores = regress_rows(layout, values, fit.loadings).cast<double>();
    const Matrix squares = gram(scores) / scores.rows();
    const Matrix whitening = inverse_root(with_ridge(squares, 1e-9 * (1 + squares.trace()))).value();
    fit.scores = Matrix(scores * whitening.transpose()).cast<float>();
    fit.loadings = regress_columns(layout, values, fit.scores);
  }
  // As the scores of rows to fill will be found.
  fit.scores = regress_rows(layout, values, fit.loadings);
  return fit;
}

}  // namespace figlearn
