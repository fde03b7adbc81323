#include <gtest/gtest.h>

#include "model/fill_planning.hpp"
#include "model/sparse/kriging.hpp"
#include "model/sparse_training.hpp"
#include "stats/fill_errors.hpp"
#include "support/signals.hpp"

namespace figlearn::testing {
namespace {

constexpr Index ring_nodes = 200;

/// With the true edges. The first `lone` columns have none, and the ring runs through the others.
SparseModel ring_model(const Matrix& table, bool is_series = false, Node lone = 0) {
  const auto width = static_cast<Node>(table.cols());
  SparseEstimate estimate{.graph = {width, {{lone, lone + 1, 1}, {lone, width - 1, 1}}},
                          .is_series = is_series};
  for (Node i = lone + 1; i + 1 < width; ++i) estimate.graph.pairs.push_back({i, i + 1, 1});
  StageMonitor silent;
  return train_sparse(wide_table_of(table), observations_of(table).columns, estimate, {"table", "true"},
                      silent)
      .model;
}

Matrix ring_precision() {
  return with_ridge(laplacian(ring_graph(ring_nodes)), 0.3);
}

/// Under h = (0.3 + λ)^-½. Each row keeps `memory` times the one before.
Matrix markov_ring_rows(Index rows, std::uint64_t seed, double memory = 0) {
  static const Matrix filter = [] {
    const auto [values, vectors] = graph_spectrum(ring_graph(ring_nodes));
    return compose(vectors, (0.3 + values).rsqrt());
  }();
  Random random(seed);
  Matrix x = white_noise(rows, ring_nodes, random) * filter;
  for (Index t = 1; t < rows; ++t)
    x.row(t) = memory * x.row(t - 1) + std::sqrt(1 - memory * memory) * x.row(t);
  return x;
}

struct SparseFills {
  Matrix values;
  std::vector<Indices> outliers;
  EstimatorError error;
};

SparseFills sparse_fills(const SparseModel& sparse, const Matrix& gaps, const Matrix& truth) {
  Model outline;
  outline.columns = sparse.columns;
  outline.rows = sparse.rows;
  outline.values = sparse.values;
  const Observations table = observations_of(gaps);
  const FillPlan plan = plan_filling(outline, table, {.sparse = &sparse.imputer.value()});
  SparseFills fills{gaps, {}, {}};
  ErrorTally tally;
  fill_table(outline, plan, table, [&](Index t, const FilledRow& row) {
    fills.values.row(t) = row.values;
    fills.outliers.push_back(row.outliers);
    tally.add(values_of(row.known), values_of(row.values), values_of(row.deviations), row_of(truth, t));
  });
  fills.error = tally.result(plan.name());
  return fills;
}

/// Of the conditional mean under the true covariance.
double least_error(const Matrix& covariance, const Matrix& gaps, const Matrix& truth) {
  Gaussian gaussian(covariance);
  ErrorTally tally;
  for (Index t = 0; t < gaps.rows(); ++t) {
    Array row = gaps.row(t);
    Conditional(gaussian, Pattern(row)).fill(row);
    tally.add(row_of(gaps, t), values_of(row), {}, row_of(truth, t));
  }
  return tally.result("").mean;
}

TEST(Kriging, SolvesTheNormalEquationsOfTheObservedNeighbours) {
  const Matrix correlation = markov_covariance(ring_graph(6));
  std::vector<float> packed;
  for (Index a = 1; a < 6; ++a) {
    for (Index b = 0; b < a; ++b) packed.push_back(static_cast<float>(correlation(a, b)));
  }
  const Indices seen{0, 1, 4};
  const Vector values = (Vector(3) << 0.5, -1, 2).finished();
  Kriging kriging(5, packed.data());
  for (Index k = 0; k < 3; ++k) kriging.observe(seen[k], values[k], 1.25);

  const Vector with_node = correlation.col(5)(seen);
  const Vector weights = Gaussian(with_ridge(correlation(seen, seen), 0.25)).precision() * with_node;
  EXPECT_NEAR(kriging.mean(), weights.dot(values), 1e-6);
  EXPECT_NEAR(kriging.variance(), 1 - weights.dot(with_node), 1e-6);
  Vector found = Vector::Zero(5);
  kriging.visit_weights([&](Index place, double weight) { found[place] = weight; });
  EXPECT_LT((found(seen) - weights).norm(), 1e-6);
}

TEST(SparseFilter, FindsAKnownResponseAlsoAcrossGaps) {
  for (const double share : {0.0, 0.2}) {
    const SparseModel model = ring_model(with_gaps(markov_ring_rows(300, 1), share, 2));
    const SparseFilter& filter = model.filter.value();
    const Array ratios = filter.response * model.columns.scale[0] * (0.3 + filter.eigenvalues).sqrt();
    EXPECT_GT(ratios.size(), 30);
    EXPECT_NEAR(ratios.mean(), 1, 0.05) << share;
    EXPECT_LT((ratios - 1).abs().maxCoeff(), 0.3) << share;
    // The mean eigenvalue is the mean degree.
    EXPECT_NEAR((filter.shares * filter.eigenvalues).sum(), 2, 0.05);
  }
}

TEST(SparseImputer, NearsTheTrueConditionalMeanThoughItLearnedAcrossGapsAndAFactor) {
  Random random(3);
  const Matrix loadings = white_noise(1, ring_nodes, random);
  const auto rows = [&](Index count, std::uint64_t seed) -> Matrix {
    return markov_ring_rows(count, seed) + white_noise(count, 1, random) * loadings;
  };
  const SparseModel model = ring_model(with_gaps(rows(800, 4), 0.2, 5));
  const Matrix covariance = Gaussian(ring_precision()).precision() + gram(loadings);
  const Matrix truth = rows(150, 6);
  for (const double share : {0.1, 0.8}) {
    const Matrix gaps = with_gaps(truth, share, 7);
    const EstimatorError error = sparse_fills(model, gaps, truth).error;
    EXPECT_LT(error.mean, (share < 0.5 ? 1.1 : 1.25) * least_error(covariance, gaps, truth)) << share;
    EXPECT_NEAR(error.coverage, 0.95, 0.025) << share;
  }
}

TEST(SparseImputer, IsHonestAboutColumnsThatItSawSeldom) {
  Random random(18);
  const Matrix loadings = white_noise(10, ring_nodes, random) / 2;
  Matrix table = markov_ring_rows(600, 19) + white_noise(600, 10, random) * loadings;
  const Matrix truth = table.bottomRows(100);
  Matrix gaps = truth;
  for (Index j = 0; j < ring_nodes; j += 5) {
    table.col(j).tail(600 - 8 - j / 4).setConstant(gap_value);
    gaps.col(j).setConstant(gap_value);
  }
  const SparseModel model = ring_model(table.topRows(500));
  EXPECT_GT(model.imputer.value().loadings.cols(), 5);
  const EstimatorError error = sparse_fills(model, gaps, truth).error;
  EXPECT_LT(error.mean, truth.array().square().mean());
  EXPECT_GT(error.coverage, 0.9);
}

TEST(SparseImputer, SmoothsASeriesAcrossItsBlocks) {
  constexpr double memory = 0.9;
  const SparseModel model = ring_model(markov_ring_rows(800, 8, memory), true);
  const Matrix truth = markov_ring_rows(2200, 9, memory);
  const EstimatorError error = sparse_fills(model, with_gaps(truth, 0.01, 10), truth).error;
  EXPECT_EQ(error.estimator, "series");
  const double given_all_else = (1 - memory * memory) / (1 + memory * memory) / ring_precision()(0, 0);
  EXPECT_LT(error.mean, 1.15 * given_all_else);
  EXPECT_NEAR(error.coverage, 0.95, 0.025);

  // In a long outage the neighbours must serve, and for an empty row the rows around it.
  Matrix gaps = truth.topRows(600);
  for (Index j = 0; j < ring_nodes; j += 4) gaps.col(j).segment(50, 500).setConstant(gap_value);
  const EstimatorError outage = sparse_fills(model, gaps, truth).error;
  EXPECT_LT(outage.mean, 1.25 / ring_precision()(0, 0));
  EXPECT_NEAR(outage.coverage, 0.95, 0.035);
  gaps = truth.topRows(600);
  for (Index t = 5; t < 595; t += 10) gaps.row(t).setConstant(gap_value);
  const double variance = Gaussian(ring_precision()).precision()(0, 0);
  EXPECT_LT(sparse_fills(model, gaps, truth).error.mean,
            1.15 * variance * given_all_else * ring_precision()(0, 0));

  const Matrix unrelated = markov_ring_rows(100, 11);
  EXPECT_EQ(sparse_fills(model, with_gaps(unrelated, 0.1, 12), unrelated).error.estimator, "blend");
}

TEST(SparseImputer, FillsNothingFromAnOutlier) {
  const SparseModel model = ring_model(markov_ring_rows(300, 13));
  const Matrix truth = markov_ring_rows(1, 14);
  Matrix gaps = truth;
  gaps(0, 10) = gaps(0, 11) = gap_value;
  const double without = sparse_fills(model, gaps, truth).values(0, 10);
  gaps(0, 11) = 1e200;
  const SparseFills fills = sparse_fills(model, gaps, truth);
  EXPECT_NEAR(fills.values(0, 10), without, 1e-5);
  EXPECT_EQ(fills.values(0, 11), 1e200);
  EXPECT_EQ(fills.outliers[0], Indices{11});
}

TEST(SparseImputer, CopesWithFewRowsAndWithEmptyConstantAndRepeatedColumns) {
  const auto widened = [](const Matrix& rows) {
    Matrix table(rows.rows(), 2 + rows.cols());
    table << Matrix::Constant(rows.rows(), 1, gap_value), Matrix::Constant(rows.rows(), 1, 7), rows;
    table.col(3) = table.col(2);
    return table;
  };
  const Matrix truth = widened(markov_ring_rows(100, 15));
  const Matrix gaps = with_gaps(truth, 0.2, 16);
  const double variance = Gaussian(ring_precision()).precision()(0, 0);
  for (const auto& [rows, most_error] : {std::pair{3, 2.5}, {30, 0.85}}) {
    const SparseModel model = ring_model(widened(markov_ring_rows(rows, 17)), true, 2);
    EXPECT_EQ(model.estimate.graph.nodes, ring_nodes);
    EXPECT_EQ(model.estimate.graph.pairs.front().source, 0);
    const SparseFills fills = sparse_fills(model, gaps, truth);
    EXPECT_TRUE(fills.values.col(0).array().isNaN().all());
    EXPECT_TRUE((fills.values.col(1).array() == 7).all());
    EXPECT_TRUE(fills.values.rightCols(ring_nodes).allFinite());
    EXPECT_LT(fills.error.mean, most_error * variance) << rows;
    EXPECT_GT(fills.error.coverage, 0.9) << rows;
  }
}

}  // namespace
}  // namespace figlearn::testing
