#include <gmock/gmock.h>

#include "support/files.hpp"
#include "support/signals.hpp"
#include "table/table_source.hpp"

namespace figlearn::testing {
namespace {

using LabelledRows = std::vector<std::pair<std::vector<double>, std::string>>;

LabelledRows rows_in(const Observations& table) {
  LabelledRows all;
  table.rows([&](std::span<const double> row) {
    all.emplace_back(std::vector(row.begin(), row.end()), table.label());
  });
  return all;
}

TEST(TableSource, NeedsItsFileForOnePassAlone) {
  const TemporaryFolder folder;
  write_file(folder / "a.csv", "day,a,b\n2024-01-01,1,2\n2024-01-02,3,5\n2024-01-03,2,4\n");
  TableSource source(folder / "a.csv", {});
  StageMonitor silent;
  const LabelledRows expected{{{1, 2}, "2024-01-01"}, {{3, 5}, "2024-01-02"}, {{2, 4}, "2024-01-03"}};
  EXPECT_EQ(rows_in(source.observations(silent)), expected);
  std::filesystem::remove(folder / "a.csv");
  EXPECT_EQ(rows_in(source.observations(silent)), expected);
}

TEST(TableSource, ReadsAgainWhatItHasNoRoomFor) {
  const Matrix values = Matrix::Random(1200, 1000);
  const InMemoryTable table{"wide", "matrix", 1000, values_of(values)};
  TableSource source(table, {});
  StageMonitor silent;
  for (int pass = 0; pass < 2; ++pass)
    EXPECT_TRUE(identical(HeldTable(source.observations(silent), 2000).values, values));
}

TEST(RowSpool, GivesBackWhatWentToItsFileAndSaysWhenThatIsFull) {
  const Matrix values = Matrix::Random(1500, 1000);
  const auto label_of = [](Index t) { return std::string(t % 19, static_cast<char>(t)); };
  RowSpool roomy(1000, [] { return 1e9; });
  RowSpool small(1000, [] { return 1e6; });
  Index taken = 0;
  while (small.add(row_of(values, taken), "")) ASSERT_LT(++taken, values.rows());
  for (Index t = 0; t < values.rows(); ++t) ASSERT_TRUE(roomy.add(row_of(values, t), label_of(t)));
  Index t = 0;
  roomy.replay([&](std::span<const double> row, std::string_view label) {
    EXPECT_TRUE(std::ranges::equal(row, row_of(values, t)));
    EXPECT_EQ(label, label_of(t++));
  });
  EXPECT_EQ(t, values.rows());
}

}  // namespace
}  // namespace figlearn::testing
