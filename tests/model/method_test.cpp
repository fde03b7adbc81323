// What a method that is made at run time is handed, and what it must hand back.
#include <gmock/gmock.h>

#include "table/summary.hpp"
#include "tables.hpp"

namespace figlearn::testing {
namespace {

/// The rows that each fit was given.
using Seen = std::vector<std::optional<Matrix>>;

/// It holds the graph that it answers with.
Method recording_method(Reads reads, const Matrix& graph, Seen& seen) {
  const auto fit = [graph, &seen](const Problem& problem, const Parameters&, Monitor&) {
    seen.push_back(problem.rows != nullptr ? std::optional(*problem.rows) : std::nullopt);
    Estimate estimate;
    estimate.weights = estimate.adjacency = graph;
    return estimate;
  };
  const auto cost = [](std::size_t, const Parameters&) { return Cost{}; };
  return {.name = "recorder", .help = "", .options = {}, .fit = fit, .cost = cost, .reads = reads};
}

Estimate run_on(const Method& method, const Matrix* rows) {
  const Moments moments = moments_of(ring_signals(30, 4, 1));
  Monitor silent;
  return run_method(method, {.moments = moments, .rows = rows}, {}, silent);
}

/// With gaps, but no row of gaps alone.
Matrix table_with_gaps(Index rows, double share) {
  Matrix table = 3 * ring_signals(rows, 4, 1).array() + 10;
  table.rightCols(3) = with_gaps(table.rightCols(3), share, 2);
  return table;
}

/// So that gaps compare equal.
Matrix with_gaps_marked(const Matrix& table) {
  return table.array().isNaN().select(-999, table);
}

TEST(Method, GetsTheRowsOnlyIfItReadsThem) {
  const Matrix table = table_with_gaps(30, 0.2);
  Seen seen;
  const Estimate estimate = run_on(recording_method(Reads::rows, ring_graph(4), seen), &table);
  run_on(recording_method(Reads::moments, ring_graph(4), seen), &table);
  EXPECT_TRUE(identical(estimate.adjacency, ring_graph(4)));
  ASSERT_EQ(seen.size(), 2U);
  EXPECT_TRUE(identical(with_gaps_marked(seen[0].value()), with_gaps_marked(table)));
  EXPECT_FALSE(seen[1].has_value());
  EXPECT_THROW(run_on(recording_method(Reads::rows, ring_graph(4), seen), nullptr), std::logic_error);
}

TEST(Method, IsTrainedOnEveryRowInOrderHoweverLongTheTable) {
  for (const Index rows : {Index{50}, static_cast<Index>(sample_capacity(4)) + 1000}) {
    for (const double gap_share : {0.0, 0.1}) {
      SCOPED_TRACE(::testing::Message() << rows << " rows, " << gap_share << " gaps");
      const Matrix table = table_with_gaps(rows, gap_share);
      Seen seen;
      const Method method = recording_method(Reads::rows, ring_graph(4), seen);
      const Columns columns = train_on(table, {&method, {}}).model.columns;
      const Matrix restored = (seen.at(0).value() * columns.scale.matrix().asDiagonal()).rowwise() +
                              columns.mean.matrix().transpose();
      EXPECT_LT(largest_difference(with_gaps_marked(restored), with_gaps_marked(table)), 1e-12);
    }
  }
}

TEST(Method, IsTrainedWithoutRowsIfItReadsMoments) {
  Seen seen;
  const Method method = recording_method(Reads::moments, ring_graph(4), seen);
  train_on(table_with_gaps(50, 0.1), {&method, {}});
  EXPECT_GT(seen.size(), 1U) << "the folds are fitted too";
  for (const auto& rows : seen) EXPECT_FALSE(rows.has_value());
}

TEST(Method, IsRefusedAGraphOfTheWrongSize) {
  const auto is_refused = ::testing::ThrowsMessage<std::runtime_error>(::testing::HasSubstr("another size"));
  Seen seen;
  for (const Matrix& graph : std::vector<Matrix>{{}, ring_graph(5), Matrix::Zero(4, 3), Matrix::Zero(3, 4)}) {
    EXPECT_THAT([&] { run_on(recording_method(Reads::moments, graph, seen), nullptr); }, is_refused);
  }
  Method forgetful = recording_method(Reads::moments, ring_graph(4), seen);
  forgetful.fit = [fit = forgetful.fit](const Problem& problem, const Parameters& parameters,
                                        Monitor& monitor) {
    Estimate estimate = fit(problem, parameters, monitor);
    estimate.adjacency = Matrix();
    return estimate;
  };
  EXPECT_THAT([&] { run_on(forgetful, nullptr); }, is_refused);
}

}  // namespace
}  // namespace figlearn::testing
