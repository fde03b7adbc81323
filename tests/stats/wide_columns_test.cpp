#include <gmock/gmock.h>

#include "linalg/eigensolver.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"
#include "stats/random.hpp"
#include "stats/white_column.hpp"
#include "stats/wide_factors.hpp"

namespace figlearn {
namespace {

Matrix normal_draws(Index rows, Index columns, std::uint64_t seed) {
  Random random(seed);
  return Matrix::NullaryExpr(rows, columns, [&] { return random.normal(); });
}

SingleMatrix as_unit_rows(const Matrix& rows) {
  return (standard_columns(rows).transpose() / std::sqrt(rows.rows())).cast<float>();
}

double correlation_between(const Array& a, const Array& b) {
  Matrix both(a.size(), 2);
  both << a, b;
  return gram(zero_filled(standard_columns(both)))(0, 1) / a.size();
}

TEST(WideFactors, AreTheLeadingEigenvectorsOfTheRowsProducts) {
  const Matrix causes = normal_draws(80, 2, 1);
  const SingleMatrix columns = as_unit_rows(causes * normal_draws(2, 600, 2) + normal_draws(80, 600, 3));
  const Spectrum spectrum = decompose(gram(columns.cast<double>()));
  const Directions directions = leading_directions(Layout(600), columns, 5);
  EXPECT_NEAR(directions.variances[1], spectrum.values[78], 1e-2);
  const Matrix factors = hidden_factors(Layout(600), columns).cast<double>();
  ASSERT_EQ(factors.rows(), 2);
  EXPECT_NEAR(Matrix(factors * spectrum.vectors.rightCols(2)).squaredNorm(), 2, 1e-4);
}

TEST(WideFactors, AreNeitherNoiseNorAHub) {
  Matrix rows = normal_draws(80, 600, 4);
  EXPECT_EQ(hidden_factors(Layout(600), as_unit_rows(rows)).rows(), 0);
  rows.rightCols(300).colwise() += Vector(rows.col(0));
  EXPECT_EQ(hidden_factors(Layout(600), as_unit_rows(rows)).rows(), 0);
  EXPECT_EQ(hidden_factors(Layout(599), as_unit_rows(rows.rightCols(599))).rows(), 1);
}

TEST(WhiteColumn, IsTheInnovationOfAnAutoregressionInItsUnits) {
  const Array shocks = 3 * normal_draws(2000, 1, 5);
  Array series = shocks;
  for (Index t = 2; t < series.size(); ++t) series[t] += 1.2 * series[t - 1] - 0.5 * series[t - 2];
  const WhiteColumn white = ColumnWhitener(2000, {0}, 8)(series + 100);
  EXPECT_GT(correlation_between(white.values, shocks), 0.995);
  EXPECT_NEAR(white.unit, 3, 0.15);
  EXPECT_FALSE(ColumnWhitener(2000, {}, 8)(series).has_memory);
}

TEST(WhiteColumn, UndoesSkewAndSetsAsideAWildValue) {
  const ColumnWhitener whiten(500, {0}, 8);
  const Array normal = normal_draws(500, 1, 6);
  EXPECT_GT(correlation_between(whiten((2 * normal).exp()).values, normal), 0.995);
  Array spoiled = normal;
  spoiled[7] = 1e6;
  const WhiteColumn white = whiten(spoiled);
  ASSERT_EQ(white.outliers.size(), 1U);
  EXPECT_EQ(white.outliers[0].row, 7);
  EXPECT_GT(correlation_between(white.values, normal), 0.995);
  EXPECT_TRUE(whiten(Array::Constant(500, 0.1)).values.isNaN().all());
}

}  // namespace
}  // namespace figlearn
