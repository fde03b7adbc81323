#include "report/page.hpp"

#include <gmock/gmock.h>

#include "made_up_sweep.hpp"
#include "report/kept_data.hpp"
#include "report/model_data.hpp"
#include "report/page_data.hpp"
#include "report/page_template.hpp"
#include "report/sweep_data.hpp"

namespace figlearn {
namespace {

using testing::made_up_choice;
using testing::made_up_plan;
using testing::made_up_results;

constexpr std::size_t most_page_bytes = 5'000'000;

/// In [0, 1), with all its digits.
double scrambled(std::uint64_t number) {
  return static_cast<double>(combine(0, number)) * 0x1p-64;
}

Matrix scrambled_matrix(Index size) {
  Matrix matrix(size, size);
  std::uint64_t count = 0;
  for (double& value : values_of(matrix)) value = scrambled(++count);
  return matrix;
}

TEST(PageData, BlocksAverageThePairsAlone) {
  Matrix matrix = Matrix::Zero(4, 4);
  matrix(0, 1) = matrix(1, 0) = 3;
  matrix(0, 2) = matrix(2, 0) = 4;
  const Json data = matrix_data(matrix, 2);
  EXPECT_EQ(data["top"], 3);
  EXPECT_EQ(data["levels"], Json({99, 33, 0}));
}

TEST(PageData, AThinnedCurveKeepsItsSpikeAndItsEnds) {
  Array loss = Array::Ones(100'000);
  loss[54'320] = 7;
  const Json data = loss_data(loss);
  EXPECT_LT(data["x"].size(), 400U);
  EXPECT_EQ(data["x"].front(), 1);
  EXPECT_EQ(data["x"].back(), 100'000);
  EXPECT_THAT(data["y"].get<std::vector<double>>(), ::testing::Contains(7));
}

TEST(PageData, AnOptionHasATrendOnlyWhereItVariesAmongNamesakes) {
  Plan plan = made_up_plan(1);
  plan.axes[filter_axis].push_back(made_up_choice("highpass", {{"scale", 0.5}}));
  plan.axes[method_axis] = {made_up_choice("a", {{"rate", 1}}), made_up_choice("a", {{"rate", 2}}),
                            made_up_choice("b", {{"rate", 3}})};
  const Results results = made_up_results(plan, [](Record&) {});
  const Json trends = sweep_data(TrialSet(results))["sweep"]["parts"][0]["trends"];
  ASSERT_EQ(trends.size(), 2U);
  EXPECT_EQ(trends[0]["parameter"], "nodes");
  EXPECT_EQ(trends[1]["parameter"], "method.rate");
  EXPECT_EQ(trends[1]["levels"], Json({1, 2}));
  EXPECT_EQ(trends[1]["series"], Json::array({"a"}));
}

TEST(PageData, TwoCommandsAreNoNamesakes) {
  Plan plan = made_up_plan(1);
  plan.axes[method_axis].clear();
  for (const std::string program : {"one", "other"}) {
    for (int penalty = 0; penalty < 10; ++penalty) {
      Choice& method = plan.axes[method_axis].emplace_back(made_up_choice(program, {{"penalty", penalty}}));
      method.label = std::exchange(method.name, "command");
      method.parameters.set("command", program);
    }
  }
  const Results results = made_up_results(plan, [](Record&) {});
  const Json part = sweep_data(TrialSet(results))["sweep"]["parts"][0];
  EXPECT_EQ(part["spread"]["series"], Json::array({"one", "other"}));
  ASSERT_EQ(part["trends"].size(), 2U);
  EXPECT_EQ(part["trends"][1]["series"], Json::array({"one", "other"}));
}

TEST(Page, AMillionTrialsOfEveryKindStaySmall) {
  if (!page_template()) GTEST_SKIP() << "built without Vega";
  Plan plan;
  plan.repeats = 1;
  for (double k = 0; k < 100; ++k) {
    plan.axes[graph_axis].push_back(made_up_choice("sbm", {{"nodes", 200 + k}, {"p_in", k / 100}}));
    plan.axes[signals_axis].push_back(made_up_choice("", {{"samples", 1 + k}, {"noise", k / 7}}));
    if (k >= 10) continue;
    plan.axes[filter_axis].push_back(made_up_choice("heat", {{"scale", k}}));
    plan.axes[method_axis].push_back(made_up_choice("figlearn", {{"rate", k}}));
  }
  const Matrix weights = scrambled_matrix(200);
  const Array curve = as_array(values_of(weights).first(3000));
  std::uint64_t count = 0;
  const Results results = made_up_results(plan, [&](Record& record) {
    record.seconds = scrambled(++count);
    for (const auto& field : score_fields) record.scores.*field.second = record.seconds;
    if (count % 100 == 0) record.error = "reason " + std::to_string(count);
    if (count % 30'000 == 1) record.kept = {weights, weights, weights, curve, curve, curve, curve, curve};
  });
  ASSERT_EQ(results.rows().size(), 1'000'000U);
  EXPECT_LT(sweep_page(TrialSet(results), "million").size(), most_page_bytes);
}

TEST(Page, AThousandDataSetsStaySmall) {
  if (!page_template()) GTEST_SKIP() << "built without Vega";
  Plan plan;
  plan.repeats = 1;
  for (int k = 0; k < 1000; ++k) {
    Choice& dataset =
        plan.axes[graph_axis].emplace_back(made_up_choice("dataset", {{"nodes", 100}, {"length", k}}));
    const std::string path = std::string(200, 'x') + std::to_string(k);
    dataset.parameters.set("path", path).set("group", path).set("checksum", format_id(dataset.key));
    if (k < 12) plan.axes[method_axis].push_back(made_up_choice("method " + std::to_string(k)));
  }
  plan.axes[filter_axis] = {Choice()};
  plan.axes[signals_axis] = {made_up_choice("recorded", {{"samples", 500}})};
  const Matrix weights = scrambled_matrix(100);
  std::uint64_t count = 0;
  const Results results = made_up_results(plan, [&](Record& record) {
    record.expected_precision = record.seconds = scrambled(++count);
    for (const auto& field : score_fields) record.scores.*field.second = record.seconds;
    if (record.trial.choices[graph_axis] % 15 == 0)
      record.kept = {weights, weights, weights, {}, {}, {}, {}, {}};
  });
  const std::string page = sweep_page(TrialSet(results), "thousand");
  EXPECT_LT(page.size(), most_page_bytes);
  EXPECT_NE(page.find("\"trends\":[]"), std::string::npos);
}

TEST(PageData, TheAreaUnderAPrecisionRecallCurveIsTheAveragePrecision) {
  for (const Index nodes : {12, 90}) {
    const Matrix draws = scrambled_matrix(nodes);
    const Matrix truth = -(draws.array() > 0.7).cast<double>();
    // Rounding makes ties.
    const Matrix weights = (2 * nodes * (draws + draws.transpose()).array()).round();
    const Results results = made_up_results(made_up_plan(1), [&](Record& record) {
      record.kept = {truth, weights, weights, {}, {}, {}, {}, {}};
    });
    const Json curve = precision_recall_data(TrialSet(results), 100'000)["inputs"][0]["curves"][0];
    const auto recalls = curve["x"].get<std::vector<double>>();
    double area = 0;
    for (std::size_t k = 0; k < recalls.size(); ++k)
      area += (recalls[k] - (k > 0 ? recalls[k - 1] : 0)) * curve["y"][k].get<double>();
    EXPECT_LE(recalls.size(), 81U);
    EXPECT_NEAR(area, score_graph(truth, weights, weights).average_precision, 1e-3);
  }
}

TEST(Page, ALargeDenseGraphStaysSmall) {
  if (!page_template()) GTEST_SKIP() << "built without Vega";
  constexpr Index nodes = 2000;
  ModelFile file;
  for (Index node = 0; node < nodes; ++node) {
    file.model.columns.names.push_back("station " + std::to_string(node));
    file.model.columns.nodes.push_back(node);
  }
  file.model.estimate.weights = scrambled_matrix(nodes);
  file.model.estimate.adjacency = Matrix::Ones(nodes, nodes);
  const std::string page = model_page(file, "large");
  EXPECT_LT(page.size(), most_page_bytes);
  EXPECT_NE(page.find("\"edge_count\":1999000"), std::string::npos);
}

TEST(Page, OfASparseModelStaysSmallAndShowsTheNeighbourhoodOfItsHub) {
  if (!page_template()) GTEST_SKIP() << "built without Vega";
  constexpr Node nodes = 100'000;
  constexpr Node hub = 50'000;
  ModelFile file;
  SparseModel& model = file.sparse.emplace();
  SparseGraph& path = model.estimate.graph = {nodes};
  for (Node node = 0; node < nodes; ++node) {
    model.columns.names.push_back("station " + std::to_string(node));
    model.columns.nodes.push_back(node);
    if (node + 1 < nodes) path.pairs.push_back({node, node + 1, 1, node == 7 ? -0.9F : 0.3F});
    if (node + 2 < nodes) path.pairs.push_back({node, node + 2, 0.25F, 0.1F, 0, 0, node == hub});
    if (node == hub) path.pairs.push_back({node, node + 3, 0.25F, 0.1F});
  }
  EXPECT_LT(model_page(file, "wide").size(), 2'000'000U);
  const Json shown = model_data(file)["model"];
  EXPECT_EQ(shown["sparse"]["degrees"]["edges"], Json({0, 2, nodes - 5, 2, 1}));
  EXPECT_EQ(shown["sparse"]["hubs"]["rows"][0]["cells"][0][0], "station 50000");
  EXPECT_EQ(shown["strongest"]["rows"][0]["cells"][0][0], "station 7");
  EXPECT_EQ(shown["graph"]["names"].size(), 1500U);
  EXPECT_EQ(shown["graph"]["edge_count"], 1501);

  // On this map the hub's nearest nodes are five or more apart along the path.
  file.axes = {"x", "y"};
  file.coordinates.setZero(nodes, 2);
  for (Node node = 0; node < nodes; ++node)
    file.coordinates(node, 0) = node % 100 == 0 ? 0 : node % 10 == 5 ? 1 : 2;
  const Json on_map = model_data(file)["model"]["graph"];
  EXPECT_EQ(on_map["names"].back(), "station 99900");
  EXPECT_EQ(on_map["edge_count"], 0);
}

}  // namespace
}  // namespace figlearn
