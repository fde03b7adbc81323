#include "data/rewrite_table.hpp"

#include "data/in_memory_table.hpp"
#include "data/scratch.hpp"
#include "support/filled_rows.hpp"

namespace figlearn::testing {
namespace {

class Rewriting : public WithFiles {
 protected:
  /// A gap gets 100 plus its node's place in the model.
  std::string filled(std::string_view text, const Words& model = {"a", "b", "c"},
                     const TableOptions& options = {}) {
    const std::filesystem::path path = file(text);
    reader_ = open_table_for(model, path, options);
    OutputFile output(folder_ / "filled.csv", Overwrite::allow);
    OutputFile deviations(folder_ / "deviations.csv", Overwrite::allow);
    summary_ = rewrite_table(model, path, options, numbered_gaps(*reader_), output, &deviations);
    output.commit();
    deviations.commit();
    return read_file(output.path());
  }

  std::unique_ptr<TableReader> reader_;
  RewriteSummary summary_;
};

TEST_F(Rewriting, ChangesOnlyTheGaps) {
  EXPECT_EQ(filled("c,when,A,count,b,note\n1.50,01/02/24,,007,NA,\"x, y\"\n,02/02/24,,8,2e0,=1+1\n"),
            "c,when,A,count,b,note\n1.50,01/02/24,100,007,101,\"x, y\"\n102,02/02/24,100,8,2e0,\"'=1+1\"\n");
  EXPECT_EQ(summary_.rows, 2);
  EXPECT_EQ(summary_.known, 2);
  EXPECT_EQ(summary_.filled, 4);
}

TEST_F(Rewriting, KeepsRowsThatAreAllGaps) {
  EXPECT_EQ(filled("a,b,c\n,,\n\n,1,\n,,\n"), "a,b,c\n100,101,102\n100,1,102\n100,101,102\n");
  EXPECT_EQ(filled("a\tb\tc\n\t\t\n"), "a,b,c\n100,101,102\n");
  EXPECT_EQ(filled("date,a,b,c\nMay,,,\n,,,\nJune 2,,,\n"),
            "date,a,b,c\nMay,100,101,102\nJune 2,100,101,102\n");
  EXPECT_EQ(filled("date,a,b,c\nMay 1,1,,\nMay 2,,,\n"), "date,a,b,c\nMay 1,1,101,102\nMay 2,100,101,102\n");
}

TEST_F(Rewriting, TellsRowsOfGapsFromRowsThatAreNotData) {
  EXPECT_EQ(filled("a,b,c,note\n1,,,\n,,,\n2,,,\n3,,,odd\n"),
            "a,b,c,note\n1,101,102,\n100,101,102,\n2,101,102,\n3,101,102,odd\n");
  EXPECT_EQ(filled("day,É,b\n,-,-\nMay,,1\nTotal,,1\n", {"é", "b"}), "day,É,b\nMay,100,1\n");
}

TEST_F(Rewriting, WritesPlainCsv) {
  EXPECT_EQ(filled("Title\r\n\r\nday;a;b;c;rain;\r\n1.2.2024;1.234,50;;-;0,5;\r\n"),
            "day,a,b,c,rain\n1.2.2024,1234.50,101,102,0.5\n");
}

TEST_F(Rewriting, MatchesByPositionWhereOneSideHasNoNames) {
  EXPECT_EQ(filled(",,\n,1.5,\n"), "100,101,102\n100,1.5,102\n");
  EXPECT_EQ(filled("x,y\n,1\n", {"p0", "p1"}), "x,y\n100,1\n");
  EXPECT_EQ(filled("p1,p0\n,1\n", {"p0", "p1"}), "p1,p0\n101,1\n");
  EXPECT_EQ(filled(",1.5\n2.5,\n", {"p0", "p1"}), "100,1.5\n2.5,101\n");
  EXPECT_EQ(filled("7,5\n,1\n", {"5", "7"}), "7,5\n101,1\n");
  EXPECT_THAT(error_of([&] { filled("1.5,2.5\n"); }), HasSubstr("2 columns for the model's 3 nodes"));
  EXPECT_THAT(error_of([&] { filled("x,y,z\n1,2,3\n"); }), HasSubstr("none of the model's columns"));
}

TEST_F(Rewriting, NamesTheNodesThatTheTableLacks) {
  EXPECT_EQ(filled("b,a\n,1\n"), "b,a\n101,1\n");
  EXPECT_THAT(reader_->info().notes, Contains(HasSubstr("lacks the model's \"c\"")));
}

TEST_F(Rewriting, RefusesTextInAModelsColumn) {
  EXPECT_THAT(error_of([&] { filled("a,b,c\n1,,\n,oops,\n"); }), HasSubstr("row 3, column 2"));
  EXPECT_THAT(error_of([&] { filled("a,b,c\n,oops,\n1,,\n"); }), HasSubstr("row 2, column 2"));
  EXPECT_THAT(error_of([&] { filled("a,b,c\n1,,\n,\n2,,\n"); }), HasSubstr("row 3, column 3"));
}

TEST_F(Rewriting, KeepsATransposedTableTransposed) {
  EXPECT_EQ(
      filled("node,May,June\nc,1.0,\nz,,5\na,,\n", {"a", "b", "c"}, with(&TableOptions::transpose, true)),
      "node,May,June\nc,1.0,102\nz,,5\na,100,100\n");
}

TEST_F(Rewriting, GivesKnownCellsADeviationToo) {
  EXPECT_EQ(filled("day,a,b,c\n1,5,,\n"), "day,a,b,c\n1,5,101,102\n");
  EXPECT_EQ(read_file(folder_ / "deviations.csv"), "day,a,b,c\n1,0,0.5,0.5\n");
}

TEST_F(Rewriting, RefusesAFileThatHasChangedItsLength) {
  const Words model{"a", "b"};
  const std::vector<double> values{1, 2, 3, 5};
  const InMemoryTable table{"two rows", "matrix", 2, values};
  for (const char* text : {"a,b\n1,2\n", "a,b\n1,2\n3,5\n4,4\n"}) {
    OutputFile output(folder_ / "filled.csv", Overwrite::allow);
    reader_ = open_in_memory(table, {}, model);
    EXPECT_THAT(error_of([&] { rewrite_table(model, file(text), {}, numbered_gaps(*reader_), output); }),
                HasSubstr("changed while it was being read"));
  }
}

TEST_F(Rewriting, FillsNumbersThatMarkGaps) {
  EXPECT_EQ(filled("a,b,c\n-999,1,2\n", {"a", "b", "c"}, with(&TableOptions::missing, Words{"-999"})),
            "a,b,c\n100,1,2\n");
}

}  // namespace
}  // namespace figlearn::testing
