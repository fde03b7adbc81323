#include "figlearn/figlearn.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "support/files.hpp"

namespace {

constexpr std::size_t ring_nodes = 12;

/// Each node is its own noise plus some of its two neighbours'. One more column is constant.
figlearn::Matrix signals_on_ring(std::size_t rows) {
  std::mt19937 bits(1);
  figlearn::Matrix signals{rows, ring_nodes + 1, std::vector<double>(rows * (ring_nodes + 1), 5)};
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < ring_nodes; ++j) {
      const double noise = static_cast<double>(bits()) / std::mt19937::max() - 0.5;
      signals(i, j) += noise;
      signals(i, (j + 1) % ring_nodes) += 0.3 * noise;
      signals(i, (j + ring_nodes - 1) % ring_nodes) += 0.3 * noise;
    }
  }
  return signals;
}

TEST(Library, ThePapersMethodFindsTheGraphAndNotItsComplement) {
  const figlearn::Matrix edges = figlearn::fit(signals_on_ring(2000), "figlearn").adjacency();
  for (std::size_t j = 0; j < ring_nodes; ++j) {
    EXPECT_EQ(edges(j, (j + 1) % ring_nodes), 1);
    EXPECT_EQ(edges(j, (j + 5) % ring_nodes), 0);
  }
}

TEST(Library, FitsScoresAndImputes) {
  const figlearn::Matrix signals = signals_on_ring(2000);
  const figlearn::Model model = figlearn::fit(signals);
  figlearn::Matrix ring{signals.columns, signals.columns,
                        std::vector<double>(signals.columns * signals.columns)};
  for (std::size_t j = 0; j < ring_nodes; ++j)
    ring(j, (j + 1) % ring_nodes) = ring((j + 1) % ring_nodes, j) = 1;
  EXPECT_EQ(figlearn::score(ring, model.weights(), model.adjacency()).f1, 1);

  figlearn::Matrix rows = signals_on_ring(1);
  rows(0, 3) = rows(0, ring_nodes) = NAN;
  const figlearn::Imputation filled = figlearn::impute(model, rows);
  EXPECT_EQ(filled.values(0, 2), signals(0, 2));
  EXPECT_EQ(filled.values(0, ring_nodes), 5);
  EXPECT_NEAR(filled.values(0, 3), signals(0, 3), 3 * filled.deviations(0, 3));
  // Alone, a node's standard deviation is 0.31.
  EXPECT_LT(filled.deviations(0, 3), 0.25);
}

TEST(Library, LoadsAModelFile) {
  const auto path = figlearn::testing::source_folder() / "tests/formats/model-v1.h5";
  EXPECT_EQ(figlearn::Model::load(path).names().front(), "north");
  EXPECT_THROW(figlearn::Model::load(path.parent_path() / "absent.h5"), std::invalid_argument);
}

TEST(Library, SavesAModelThatLoadsAndFillsAlike) {
  const figlearn::testing::TemporaryFolder folder;
  const std::string path = folder / "model.h5";
  figlearn::Matrix signals = signals_on_ring(300);
  const figlearn::Model model = figlearn::fit(signals);
  model.save(path);
  const figlearn::Model loaded = figlearn::Model::load(path);
  EXPECT_EQ(loaded.weights().values, model.weights().values);
  signals(3, 4) = NAN;
  EXPECT_EQ(figlearn::impute(loaded, signals).values.values, figlearn::impute(model, signals).values.values);

  const figlearn::Model other = figlearn::fit(signals, "correlation");
  EXPECT_THROW(other.save(path), std::invalid_argument);
  EXPECT_EQ(figlearn::Model::load(path).weights().values, model.weights().values);
  other.save(path, true);
  EXPECT_EQ(figlearn::Model::load(path).weights().values, other.weights().values);
}

TEST(Library, ReportsProgressAndStopsWhenTheHookThrows) {
  const figlearn::Matrix signals = signals_on_ring(300);
  std::vector<std::string> stages;
  const figlearn::Model watched =
      figlearn::fit_with_progress(signals, [&](const std::string& stage, double fraction) {
        EXPECT_THAT(fraction, testing::AllOf(testing::Ge(0), testing::Le(1)));
        stages.push_back(stage);
      });
  EXPECT_THAT(stages, testing::Contains("fitting auto"));

  struct Stop {};
  for (std::size_t last = 0; last < stages.size(); last += 1 + stages.size() / 8) {
    std::size_t calls = 0;
    const auto stop = [&](const std::string& /*stage*/, double /*fraction*/) {
      if (calls++ == last) throw Stop();
    };
    EXPECT_THROW(figlearn::fit_with_progress(signals, stop), Stop);
  }
  EXPECT_EQ(figlearn::fit(signals).weights().values, watched.weights().values);
}

TEST(Library, UsesTheOrderOfTheRowsAsItIsTold) {
  figlearn::Matrix series = signals_on_ring(600);
  for (std::size_t i = 1; i < series.rows; ++i) {
    for (std::size_t j = 0; j < ring_nodes; ++j) series(i, j) += 0.95 * (series(i - 1, j) - 5);
  }
  const figlearn::Model model = figlearn::fit_with_order(series, "time");
  for (std::size_t j = 0; j < ring_nodes; ++j) series(400, j) = NAN;
  const auto deviation = [&](const char* order) {
    return figlearn::impute_with_order(model, series, order).deviations(400, 0);
  };
  EXPECT_LT(deviation("time"), deviation("none") / 2);
  EXPECT_THROW(figlearn::impute_with_order(figlearn::fit_with_order(series, "none"), series, "time"),
               std::invalid_argument);
}

TEST(Library, GivesTheDetailsOfTheMethodsThatHaveSigns) {
  figlearn::Matrix signals = signals_on_ring(500);
  for (std::size_t i = 0; i < signals.rows; ++i) signals(i, 2) *= -1;
  const figlearn::Model model = figlearn::fit(signals);
  EXPECT_GT(model.strengths()(0, 1), 0.2);
  EXPECT_LT(model.strengths()(1, 2), -0.2);
  EXPECT_THAT(model.lags().values, testing::Each(0));
  EXPECT_THAT(model.findings(), testing::Contains(testing::HasSubstr("2 edges are negative")));
  EXPECT_LT(figlearn::fit(signals, "correlation", {"sign=absolute"}).strengths()(1, 2), -0.2);
  EXPECT_EQ(figlearn::fit(signals, "cgl").strengths().rows, 0);
}

TEST(Library, ListsTheEdgesOfItsMatricesOnEitherPath) {
  figlearn::Matrix signals = signals_on_ring(1000);
  for (std::size_t i = 0; i < signals.rows; ++i) std::swap(signals(i, 0), signals(i, ring_nodes));
  for (std::size_t i = 1; i < signals.rows; ++i) signals(i, 2) += signals(i - 1, 8);
  for (const char* path : {"path=dense", "path=sparse"}) {
    const figlearn::Model model = figlearn::fit(signals, "auto", {path});
    const std::size_t n = signals.columns;
    figlearn::Matrix adjacency{n, n, std::vector<double>(n * n)};
    for (const figlearn::Model::Edge& edge : model.edges()) {
      adjacency(edge.source, edge.target) = adjacency(edge.target, edge.source) = 1;
      EXPECT_EQ(edge.weight, model.weights()(edge.target, edge.source));
      EXPECT_EQ(edge.strength, model.strengths()(edge.target, edge.source));
      EXPECT_EQ(edge.forward_lag, model.lags()(edge.source, edge.target));
      EXPECT_EQ(edge.backward_lag, model.lags()(edge.target, edge.source));
    }
    EXPECT_EQ(adjacency.values, model.adjacency().values) << path;
    EXPECT_EQ(adjacency(1, ring_nodes), 1) << path;
    EXPECT_EQ(model.lags()(8, 2), 1) << path;
  }
}

TEST(Library, PastTheDenseLimitGivesEdgesAndNoMatrix) {
  constexpr std::size_t rows = 40;
  constexpr std::size_t columns = 10'001;
  const figlearn::Matrix ring = signals_on_ring(rows);
  figlearn::Matrix signals{rows, columns, std::vector<double>(rows * columns, 1)};
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < ring_nodes; ++j) signals(i, j) = ring(i, j);
    signals(i, columns - 1) = ring(i, 0) + 0.3 * ring(rows - 1 - i, 6);
  }
  figlearn::FitOptions options;
  options.graph_only = true;
  const figlearn::Model model = figlearn::fit_with_options(signals, options);
  EXPECT_THAT(model.edges(), testing::Contains(testing::Field(&figlearn::Model::Edge::target, columns - 1)));
  EXPECT_THAT([&] { model.weights(); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("edges()")));
  EXPECT_THROW(figlearn::impute(model, signals), std::invalid_argument);
}

TEST(Library, ThrowsStandardExceptionsForBadInput) {
  figlearn::Matrix signals = signals_on_ring(20);
  const figlearn::Model model = figlearn::fit(signals, "correlation");
  EXPECT_THROW(figlearn::fit({}), std::invalid_argument);
  EXPECT_THROW(figlearn::fit({2, 2, {1, 2, 3}}), std::invalid_argument);
  EXPECT_THROW(figlearn::fit(signals, "figlaern"), std::invalid_argument);
  EXPECT_THROW(figlearn::fit(signals, "figlearn", {"iterations=-1"}), std::invalid_argument);
  EXPECT_THROW(figlearn::impute(model, {1, 2, {1, 2}}), std::invalid_argument);
  EXPECT_THROW(figlearn::impute(model, signals, "best"), std::invalid_argument);
  EXPECT_THROW(figlearn::score({2, 2, {0, 1, 0, 0}}, {2, 2, {0, 1, 1, 0}}, {2, 2, {0, 1, 1, 0}}),
               std::invalid_argument);
  signals(3, 4) = INFINITY;
  EXPECT_THAT([&] { figlearn::fit(signals); },
              testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("signals(3, 4)")));
}

TEST(Library, RefusesAMarkOfGapsUntilItIsNamed) {
  figlearn::Matrix marked = signals_on_ring(300);
  figlearn::Matrix with_gaps = marked;
  for (std::size_t i = 0; i < marked.rows; i += 7) {
    marked(i, i % ring_nodes) = -9999;
    with_gaps(i, i % ring_nodes) = NAN;
  }
  EXPECT_THAT([&] { figlearn::fit(marked); },
              testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("options.table.missing")));
  figlearn::FitOptions options;
  options.table.missing = {"-9999"};
  const figlearn::Model model = figlearn::fit_with_options(marked, options);
  EXPECT_EQ(model.weights().values, figlearn::fit(with_gaps).weights().values);
  EXPECT_EQ(figlearn::impute_with_options(model, marked, {.table = options.table}).values.values,
            figlearn::impute(model, with_gaps).values.values);
}

TEST(Library, LeavesLongRunsEmptyUnlessTheCallersHeaderLacksThatOption) {
  figlearn::Matrix signals = signals_on_ring(300);
  const figlearn::Model model = figlearn::fit(signals, "correlation");
  signals(4, 0) = signals(5, 0) = signals(5, 1) = NAN;
  figlearn::ImputeOptions options;
  options.max_gap = 1;
  const figlearn::Matrix filled = figlearn::impute_with_options(model, signals, options).values;
  EXPECT_TRUE(std::isnan(filled(4, 0)) && !std::isnan(filled(5, 1)));
  options.version = 1;
  EXPECT_FALSE(std::isnan(figlearn::impute_with_options(model, signals, options).values(4, 0)));
}

TEST(Library, WithoutOptionsTakesAFarZeroForReal) {
  figlearn::Matrix signals = signals_on_ring(300);
  for (double& value : signals.values) value += 100;
  for (std::size_t i = 0; i < signals.rows; i += 7) signals(i, 0) = 0;
  EXPECT_THROW(figlearn::fit_with_options(signals, {}), std::invalid_argument);
  EXPECT_EQ(figlearn::impute(figlearn::fit(signals), signals).values.values, signals.values);
}

TEST(Library, TakesNamesAndAKnownGraph) {
  const figlearn::Matrix signals{5, 3, {1, 2, 4, 3, 1, 0, 2, 2, 5, 7, 1, 1, 0, 3, 2}};
  figlearn::FitOptions options;
  options.table.names = {"a", "b", "c"};
  options.graph = {3, 3, {0, 1, 0, 1, 0, 0, 0, 0, 0}};
  options.settings = {"iterations=5"};
  const figlearn::Model model = figlearn::fit_with_options(signals, options);
  EXPECT_EQ(model.names(), options.table.names);
  EXPECT_EQ(model.adjacency().values, options.graph.values);
  figlearn::ImputeOptions reversed;
  reversed.table.names = {"c", "b", "a"};
  EXPECT_THAT(figlearn::impute_with_options(model, {1, 3, {4, 2, 1}}, reversed).values.values,
              testing::ElementsAre(1, 2, 4));

  options.table.names = {"a", "a", "c"};
  EXPECT_THROW(figlearn::fit_with_options(signals, options), std::invalid_argument);
  options.table = {{}, {"2024-01-01"}, {}};
  EXPECT_THROW(figlearn::fit_with_options(signals, options), std::invalid_argument);
}

TEST(Library, ListsOnlyMethodsThatNeedNothingButSignals) {
  EXPECT_THAT(figlearn::method_names(), testing::Contains("figlearn"));
  EXPECT_THAT(figlearn::method_names(), testing::Not(testing::Contains("figlearn-known-graph")));
}

}  // namespace
