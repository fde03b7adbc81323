#include <gmock/gmock.h>

#include "source/breaks.hpp"
#include "stats/outliers.hpp"
#include "support/signals.hpp"

namespace figlearn::testing {
namespace {

TEST(Outliers, AreToldFromAVolatileRowAndFromAStepThatLasts) {
  Random random(3, 1);
  Monitor silent;
  Matrix noise = white_noise(600, 10, random);
  noise.row(300) *= 12;
  add_autocorrelation(noise, 0.95);
  Matrix rows = heat_on(ring_graph(10), noise);
  rows.col(7).tail(100).array() += 4;
  // Each is within three deviations of its column, and far from its neighbours.
  for (const Index t : {0, 100, 599}) rows(t, 2) += 2;
  std::vector<std::pair<Index, Index>> found;
  for (const Outlier& cell : mask_outliers(rows, true, 6, silent)) {
    found.emplace_back(cell.row, cell.node);
    EXPECT_NEAR(cell.error, 2, 0.8);
  }
  EXPECT_EQ(found, (decltype(found){{0, 2}, {100, 2}, {599, 2}}));
  EXPECT_EQ(rows.array().isNaN().count(), 3);
}

TEST(Outliers, LeaveRareEventsAlone) {
  Random random(4, 1);
  Monitor silent;
  Matrix rows = white_noise(500, 6, random);
  rows.col(0).setZero();
  for (const Index row : {17, 230, 400}) rows(row, 0) = 10;
  EXPECT_TRUE(mask_outliers(rows, false, 6, silent).empty());
}

TEST(Outliers, AreNoValidCountsOrAnswersButAreAMistypedOne) {
  Random random(5, 1);
  Monitor silent;
  Matrix rows = (1.2 * white_noise(2000, 6, random).array() - 2).exp().floor();
  rows.col(0) = (white_noise(2000, 1, random).array() > 2.4).cast<double>();
  EXPECT_TRUE(mask_outliers(rows, false, 6, silent).empty());
  rows(50, 3) = 4000;
  EXPECT_EQ(mask_outliers(rows, false, 6, silent).size(), 1);
}

TEST(OutlierRun, IsWhatAColumnJumpsIntoAndOutOf) {
  const Matrix column = Vector{{0, 1, 50, gap_value, 51, 0, 1, 80, 81}};
  EXPECT_EQ(outlier_run_at(column, 2, 0, 10), (Indices{2, 4}));
  EXPECT_TRUE(outlier_run_at(column, 2, 0, 60).empty());
  EXPECT_TRUE(outlier_run_at(column.bottomRows(4), 2, 0, 10).empty()) << "a step that lasts";
}

}  // namespace
}  // namespace figlearn::testing
