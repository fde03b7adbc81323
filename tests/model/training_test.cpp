#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "learn/registry.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/runtime.hpp"
#include "model/graph_filter.hpp"
#include "model/memory_budget.hpp"
#include "model/tuning.hpp"
#include "tables.hpp"

namespace figlearn::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(Training, NamesEmptyAndConstantColumns) {
  Matrix table = ring_signals(50, 6, 1);
  table.col(1).fill(gap_value);
  for (Index i = 0; i < table.rows(); ++i) table(i, 4) = i % 2 == 0 ? 7 : gap_value;
  const Training training = train_on(table);
  EXPECT_THAT(training.model.columns.node_names(), ElementsAre("c0", "c2", "c3", "c5"));
  EXPECT_THAT(training.model.columns.empty_names(), ElementsAre("c1"));
  EXPECT_THAT(training.model.columns.constant_names(), ElementsAre("c4"));
  EXPECT_EQ(training.remarks.gaps, 0U);
}

TEST(Training, GivesAColumnInOtherUnitsItsOwnScale) {
  Matrix table = ring_signals(400, 10, 2);
  const Matrix graph = train_on(table).model.estimate.adjacency;
  table.col(3) *= 1e6;
  const Training training = train_on(table);
  EXPECT_THAT(training.remarks.rescaled, ElementsAre("c3"));
  EXPECT_NEAR(training.model.sample_covariance.trace(), 10, 1e-9);
  EXPECT_TRUE(identical(training.model.estimate.adjacency, graph));

  Learner common = learner_named("correlation");
  common.scaling = Scaling::common;
  const Array scales = train_on(table, common).model.columns.scale;
  EXPECT_EQ(scales[0], scales[3]);
}

TEST(Training, AFilterAroundTheEdgesAllowsForSignsAndAFactor) {
  constexpr Index n = 60;
  Random random(4);
  Matrix signed_ring = ring_graph(n);
  for (Index i = 0; i < n; i += 2) set_edge(signed_ring, i, i + 1, -1);
  const Matrix loadings = white_noise(1, n, random);
  Matrix covariance = Gaussian(with_ridge(-0.45 * signed_ring, 1)).precision();
  covariance += gram(loadings);
  Estimate estimate;
  estimate.weights = estimate.adjacency = ring_graph(n);
  // The error of a node's fill from all the others, over the least that it can be.
  const auto excess = [&](const FittedFilter& filter) {
    const Matrix found = Gaussian(gram(filter.matrix)).precision();
    const Array errors = diagonal_in_basis(covariance, found) / found.diagonal().array().square();
    return (errors * Gaussian(covariance).precision().diagonal().array()).mean();
  };
  const FittedFilter filter = fit_filter_around_edges(estimate, {2000, Vector::Zero(n), covariance});
  EXPECT_LT(excess(filter), 1.1);
  EXPECT_GT(excess(fit_filter_to_edges(estimate, covariance)), 2);
  EXPECT_GE(filter.graph.minCoeff(), 0);
  EXPECT_TRUE(filter_matrix(filter).isApprox(filter.matrix, 1e-6));

  const Moments of_ring{2000, Vector::Zero(n), markov_covariance(ring_graph(n))};
  EXPECT_TRUE(identical(fit_filter_around_edges(estimate, of_ring).graph, ring_graph(n)));
}

TEST(Training, WarnsOfWhatTheRowsCannotTell) {
  Matrix table = ring_signals(100, 5, 1);
  EXPECT_THAT(train_on(with_gaps(table, 0.2, 2)).model.estimate.warnings, ElementsAre());
  for (Index i = 0; i < table.rows(); ++i) table(i, i < 5 ? 1 : 3) = gap_value;
  EXPECT_THAT(
      train_on(table).model.estimate.warnings,
      ElementsAre(
          HasSubstr("values: c3."),
          HasSubstr("1 of the 10 pairs of nodes never have values in the same row, such as c1 and c3")));
  EXPECT_THAT(train_on(ring_signals(8, 20, 1)).model.estimate.warnings,
              ElementsAre(HasSubstr("8 signals are few for 20 nodes")));
}

TEST(Training, RefusesWhatItCannotLearnFrom) {
  const auto refuses = [](const char* cause) { return ThrowsMessage<InputError>(HasSubstr(cause)); };
  EXPECT_THAT([] { train_on(ring_signals(2, 5, 1)); }, refuses("table: learning needs at least 3 rows"));
  EXPECT_THAT([] { train_on(Matrix::Ones(9, 5)); }, refuses("2 columns whose values vary, and it has 0"));
  EXPECT_THAT([] { train_on(1e200 * ring_signals(9, 5, 1)); }, refuses("column \"c0\""));
  EXPECT_THAT([] { train_on(1e-200 * ring_signals(9, 5, 1)); }, refuses("column \"c0\""));
  EXPECT_THAT([] { train_on(Matrix::Zero(1, 10'001)); }, refuses("the limit is 10000"));
}

TEST(Training, CopesWithTheSmallestAndSparsestTables) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Matrix table =
        with_gaps(ring_signals(3 + seed % 5, 3 + seed % 4, seed), seed % 2 == 0 ? 0 : 0.3, seed);
    try {
      const Model model = train_on(table, learner_named(default_method)).model;
      EXPECT_TRUE(model.filter_matrix.allFinite()) << seed;
      for (const Tuning& tuning : model.tunings) EXPECT_TRUE(std::isfinite(tuning.blend.spread)) << seed;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), HasSubstr("needs at least")) << seed;
    }
  }
}

TEST(Training, UsesTheRowsBeyondTheSampleOfALongTable) {
  const Matrix table = ring_signals(8 * sample_capacity(4), 4, 8);
  const Model model = train_on(with_gaps(table, 0.03, 9)).model;
  const double unit = model.columns.scale[0] * model.columns.scale[0];
  // The sample alone would be off by about 0.006.
  EXPECT_LT(relative_distance(unit * model.sample_covariance, moments_of(table).covariance), 0.001);
}

TEST(Tuning, TrustsWhicheverCovarianceIsRight) {
  const Matrix right = moments_of(ring_signals(20'000, 20, 1)).covariance;
  const Matrix wrong = moments_of(ring_signals(8, 20, 2)).covariance;
  const Matrix rows = ring_signals(500, 20, 3);
  Monitor silent;
  for (const Tuning& tuning : tune({{right, wrong, rows}}, silent)) {
    EXPECT_GE(tuning.blend.model_weight, 0.8);
    EXPECT_NEAR(tuning.model.spread, 1, 0.1);
  }
  for (const Tuning& tuning : tune({{wrong, right, rows}}, silent)) EXPECT_LE(tuning.blend.model_weight, 0.2);
}

TEST(Tuning, FindsTheNoiseThatTheCovarianceLacks) {
  const Matrix clean = moments_of(ring_signals(20'000, 20, 1)).covariance;
  Random random(4);
  const Matrix rows = ring_signals(2000, 20, 3) + std::sqrt(0.1) * white_noise(2000, 20, random);
  Monitor silent;
  for (const Tuning& tuning : tune({{clean, clean, rows}}, silent)) EXPECT_EQ(tuning.model.noise, 0.1);
}

TEST(PredictFromFirst, AgreesWithConditioningOnThem) {
  const Matrix covariance = moments_of(ring_signals(200, 30, 1)).covariance;
  const Matrix rows = ring_signals(7, 30, 2);
  const Indices counts{3, 15, 27};
  const std::vector<Prediction> predictions = predict_from_first(covariance, rows, counts);
  Gaussian gaussian(covariance);
  for (std::size_t k = 0; k < counts.size(); ++k) {
    Array row = Array::Constant(30, gap_value);
    row.head(counts[k]) = 0;
    const Conditional conditional(gaussian, Pattern(row));
    EXPECT_LT(largest_difference(predictions[k].errors + rows.rightCols(30 - counts[k]),
                                 conditional.means(rows.leftCols(counts[k]))),
              1e-9);
    EXPECT_LT(largest_difference(predictions[k].variances, conditional.variances()), 1e-9);
  }
}

TEST(NestedValidation, JudgesMixturesAsSeparateMasksDo) {
  const std::vector<Fold> folds{{moments_of(ring_signals(5000, 50, 1)).covariance,
                                 moments_of(ring_signals(70, 50, 2)).covariance, ring_signals(1000, 50, 3)}};
  use_threads(3);
  CrossValidation masked(folds, false);
  CrossValidation nested(folds, true);
  for (std::size_t share = 0; share < known_shares.size(); ++share) {
    EXPECT_DOUBLE_EQ(nested.known_share(share), masked.known_share(share));
    for (const Mixture mixture : {Mixture{1, 1e-4}, Mixture{0.2, 0.1}}) {
      EXPECT_NEAR(nested.squared_error(share, mixture) / masked.squared_error(share, mixture), 1, 0.03);
      EXPECT_NEAR(nested.spread(share, mixture) / masked.spread(share, mixture), 1, 0.03);
    }
  }
  use_threads(1);
}

TEST(MemoryBudget, ChargesForTheFullSearchOnlyWhenItComesToThat) {
  const Observations table{"wide.csv", std::vector<std::string>(5000), nullptr};
  const Method& method = find_method("auto");
  const Cost cost = method.cost(5000, parse_settings(method.options, {}));
  const MemoryBudget budget(table, cost, 4e9);
  budget.check_rows(2000);
  EXPECT_THAT([&] { budget.check_rows(20'000); },
              ThrowsMessage<InputError>(HasSubstr("wide.csv: 5000 columns need")));
  EXPECT_THAT(
      [&] { budget.check_in_full(); },
      ThrowsMessage<InputError>(HasSubstr("does not suit them, and there are 4.0 GB; about 2411 would fit")));
  EXPECT_THAT([&] { MemoryBudget(table, cost, 1e9); },
              ThrowsMessage<InputError>(HasSubstr("about 1205 would fit, and more if")));

  const Observations fitting{"narrow.csv", std::vector<std::string>(2411), nullptr};
  MemoryBudget(fitting, method.cost(2411, parse_settings(method.options, {})), 4e9).check_in_full();
}

TEST(GraphFilter, RecoversTheFilterOnTheTrueGraph) {
  const Matrix graph = ring_graph(8);
  const Spectrum spectrum = graph_spectrum(graph);
  const Matrix heat = compose(spectrum.vectors, make_filter("heat").response(spectrum.values));
  Estimate estimate;
  estimate.weights = estimate.adjacency = graph;
  EXPECT_LT(relative_distance(filter_matrix(fit_filter_to_edges(estimate, heat * heat)), heat), 1e-12);

  estimate.adjacency = Matrix::Zero(8, 8);
  const Matrix white = std::sqrt(gram(graph + heat).trace() / 8) * Matrix::Identity(8, 8);
  EXPECT_LT(relative_distance(filter_matrix(fit_filter_to_edges(estimate, gram(graph + heat))), white),
            1e-12);
}

}  // namespace
}  // namespace figlearn::testing
