#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <random>

#include "base/text.hpp"
#include "data/rewrite_table.hpp"
#include "data/scratch.hpp"

namespace figlearn::testing {
namespace {

class LongTables : public WithFiles {
 protected:
  static std::string day(int t) {
    return fmt::format("{}-{:02}-{:02}", 2000 + t / 336, 1 + t / 28 % 12, 1 + t % 28);
  }

  /// Three stations with numbers, one after the other, and two measurements.
  static std::string by_station(int days) {
    std::string text = "date,stn,warmth,wind\n";
    for (int i = 0; i < 3 * days; ++i)
      text += fmt::format("{},{},{}.5,{}.5\n", day(i % days), 700 + i / days, i % 13, i % 7);
    return text;
  }
};

TEST_F(LongTables, OfThreeColumnsArePivotedUnasked) {
  for (const char* text : {"date,site,v\n2024-01-31,a,1.5\n2024-01-31,b,2\n2024-02-01,b,4\n",
                           "site;v;day\nb;4;01.02.2024\na;1,5;31.01.2024\nb;2;31.01.2024\n",
                           ",t,id,v\n0,9,a,1.5\n1,10,b,4\n2,9,b,2\n3,10,a,NA\n",
                           "1/31/24,a,1.5\n2/1/24,b,4\n1/31/24 0:00,b,2\n"}) {
    EXPECT_EQ(shown(read_table(*open_table_for({"a", "b"}, file(text)))), "a|b: 1.5 2 / nan 4") << text;
    EXPECT_THAT(read(text).info.notes, Contains(HasSubstr("pivoted")));
  }
  EXPECT_EQ(read(by_station(9), with(&TableOptions::ignore, Words{"wind", "701"})).info.nodes,
            (Words{"700", "702"}));
}

TEST_F(LongTables, OfMoreColumnsNeedTheirNames) {
  for (const int days : {20, 1500}) {
    const std::string text = by_station(days);
    EXPECT_THAT(refusal(text), AllOf(HasSubstr("each \"date\" repeats"), HasSubstr("\"date,stn,warmth\"")));
    const Table table = read(text, with(&TableOptions::long_columns, Words{"date", "stn", "4"}));
    EXPECT_EQ(table.values.rows(), days);
    EXPECT_EQ(table.values(1, 2), (2 * days + 1) % 7 + 0.5);
    EXPECT_EQ(read(text, with(&TableOptions::ignore, Words{"stn"})).values.rows(), 3 * days);
  }
  EXPECT_EQ(shown(read("y,m,s,k,v\n2024,10,a,x,1\n2024,9,a,x,2\n2024,9,a,y,3\n",
                       with(&TableOptions::long_columns, Words{"y+m", "s+k", "v"}))),
            "a x|a y: 2 3 / 1 nan");
  EXPECT_THAT(refusal(by_station(9), with(&TableOptions::long_columns, Words{"date", "stn", "rain"})),
              HasSubstr("no such column"));
}

TEST_F(LongTables, AreToldFromWideOnesWhoseDatesRepeat) {
  std::mt19937 engine(1);
  std::string hourly = "date,hour,a,b\n";
  std::string replicates = "date,a,b\n";
  for (int i = 0; i < 600; ++i) {
    hourly += fmt::format("{},{},{},{}\n", day(i / 24), i % 24, engine() % 9, engine() % 90);
    replicates += fmt::format("{},{},{}\n", day(i / 3), engine() % 9, engine() % 90);
  }
  for (const std::string& text : {hourly, replicates}) EXPECT_EQ(read(text).values.rows(), 600);
}

TEST_F(LongTables, KeepANodeCalledMeanAndAFirstValueThatIsAGap) {
  const std::string text =
      "kind,date,v\nlow,2024-01-30,\nmean,2024-01-30,2\nlow,2024-01-31,3\nmean,2024-01-31,4\n";
  EXPECT_EQ(shown(read_table(*open_table_for({"low", "mean"}, file(text)))), "low|mean: nan 2 / 3 4");
}

TEST_F(LongTables, AreSeenWhateverNamesTheirNodes) {
  std::string depths = "date,depth,a,b\n";
  std::string grid = "date,lat,lon,a,b\n";
  for (int i = 0; i < 120; ++i) {
    depths += fmt::format("{},{}.5,{}.1,{}.2\n", day(i / 6), i % 6, i % 7, i % 11);
    grid += fmt::format("{},{}.5,{}.5,{}.1,{}.2\n", day(i / 6), i % 2, i % 3, i % 7, i % 11);
  }
  EXPECT_THAT(refusal(depths), HasSubstr("once for each \"depth\""));
  EXPECT_THAT(refusal(grid), HasSubstr("once for each \"lon+lat\""));
}

TEST_F(LongTables, RefuseTwoValuesOrNoNode) {
  const std::string text = "date,site,v\n2024-01-31,a,1\n2024-01-31,b,2\n";
  EXPECT_THAT(refusal(text + "2024-01-31,a,3\n"), HasSubstr("rows 2 and 4 both hold the value of \"a\""));
  EXPECT_THAT(refusal(text + "2024-02-01,,3\n"), HasSubstr("row 4, column 2"));
}

TEST_F(LongTables, AreFilledInTheirOwnForm) {
  const Words model{"a", "=b"};
  const auto path = file("s,t,v,note\n=b,2,1.50,ok\na,1,NA,\nz,1,,\n=b,1,7,\n");
  const TableOptions options = with(&TableOptions::long_columns, Words{"t", "s", "v"});
  const FilledRows rows = [&](const auto& write) {
    const auto reader = open_table_for(model, path, options);
    for (std::vector<double> known(2); reader->next(known);) {
      const double level = reader->label() == "2" ? 20 : 10;
      write({known, std::vector{level, level + 1}, {}});
    }
  };
  OutputFile output(folder_ / "filled.csv", Overwrite::allow);
  const RewriteSummary summary = rewrite_table(model, path, options, rows, output);
  output.commit();
  EXPECT_EQ(read_file(output.path()),
            "s,t,v,note\n\"'=b\",2,1.50,ok\na,1,10,\nz,1,,\n\"'=b\",1,7,\na,2,20,\n");
  EXPECT_EQ(summary.filled, 2);
}

RC_GTEST_FIXTURE_PROP(LongTables, GiveTheWideTableInAnyOrder, (unsigned seed)) {
  std::mt19937 engine(seed);
  std::string wide = "date,a,b,c\n";
  Words lines;
  for (int t = 0; t < 40; ++t) {
    wide += day(t);
    for (const char node : {'a', 'b', 'c'}) {
      const std::string value =
          node != 'a' && t > 0 && engine() % 4 == 0 ? "" : std::to_string(engine() % 50);
      wide += "," + value;
      if (!value.empty()) lines.push_back(fmt::format("{},{},{}", day(t), node, value));
    }
    wide += '\n';
  }
  std::shuffle(lines.begin(), lines.end(), engine);
  const Table pivoted =
      read_table(*open_table_for({"a", "b", "c"}, file("date,site,v\n" + join(lines, "\n"))));
  RC_ASSERT(shown(pivoted) == shown(read(wide)));
}

}  // namespace
}  // namespace figlearn::testing
