#include <gtest/gtest.h>

#include "data/scratch.hpp"

namespace figlearn::testing {
namespace {

using namespace std::string_literals;

class Layouts : public WithFiles {
 protected:
  /// Forty rows of a label and two values.
  template <typename Label>
  static std::string labelled(const Label& label) {
    std::string text;
    for (int i = 0; i < 40; ++i) text += fmt::format("{},{}.5,{}.25\n", label(i), i * i % 7, i * 5 % 9);
    return text;
  }

  const std::string dated_ =
      "2024-01-30,1.5,2,3,4\n2024-01-31,5.5,6,7,8\n2024-02-01,1,3,2,5\n2024-02-02,2,1,3,4\n";
};

TEST_F(Layouts, JoinHeaderRowsWhereOneDoesNotTellTheColumnsApart) {
  for (const std::string header : {"site,A,A,B,B\nkind,t,p,t,p\n", ",A,,B,\ndate,t,p,t,p\n",
                                   "Title\n\nsite,A,A,B,B\nkind,t,p,t,p\nwhen,,,,\n"}) {
    const Table table = read(header + dated_);
    EXPECT_EQ(table.info.nodes, (Words{"A t", "A p", "B t", "B p"})) << header;
    EXPECT_EQ(table.labels.front(), "2024-01-30");
  }
  EXPECT_EQ(read("mast,1,1,2,2\nside,l,r,l,r\n" + dated_).info.nodes, (Words{"1 l", "1 r", "2 l", "2 r"}));
  EXPECT_EQ(read("day,T,,M,\n,5,10,5,10\n" + dated_).info.nodes, (Words{"T 5", "T 10", "M 5", "M 10"}));
  EXPECT_EQ(read("side,l,r,l,r\nmast,1,1,2,2\n" + dated_).info.nodes, (Words{"l 1", "r 1", "l 2", "r 2"}));
}

TEST_F(Layouts, InventNoRowFromAHeaderOrAFootnote) {
  for (const std::string& text :
       {"kind,t,t,t,t\nsite,a,b,c,d\nwhen,,,,\n" + dated_, "date,a,b,c,d\nheight,10,12.5,80,3\n" + dated_,
        "date,a,b,c,d\n" + dated_ + "FINISHED\n",
        "date,a,b,c,d\n" + dated_ + ",,,,\nSource: our logger 2,,,,\n"}) {
    const Table table = read_table(*open_table_for({"a", "b", "c", "d"}, file(text)));
    EXPECT_EQ(table.labels, (Words{"2024-01-30", "2024-01-31", "2024-02-01", "2024-02-02"})) << text;
  }
}

TEST_F(Layouts, TakeYearsAndStationsNumbersForNames) {
  EXPECT_EQ(shown(read("Land,Code,2000,2005,2010,2015,2020,Remark\nx,X,7,3,9,4,4,new\ny,Y,1,2,1,8,5,old\n")),
            "2000|2005|2010|2015|2020: 7 3 9 4 4 / 1 2 1 8 5");
  EXPECT_EQ(read("7071,3052,4113\n" + labelled([](int i) { return i * 7 % 43; })).info.nodes,
            (Words{"7071", "3052", "4113"}));
  EXPECT_EQ(read("Land,1990,2010,2015\nx,2040,1950,1999\ny,1800,1,2\n").values.rows(), 2);
  EXPECT_EQ(read("#11\t#12\t#21\n1.5\t2.5\t3\n2\t1\t0\n").info.nodes, (Words{"#11", "#12", "#21"}));
}

TEST_F(Layouts, LeaveOutIndicesButNotRisingMeasurements) {
  const auto nodes = [&](const std::string& heading, const auto& label) {
    return read(heading + ",a,b\n" + labelled(label)).info.nodes.size();
  };
  EXPECT_EQ(nodes("V1", [](int i) { return 200'001 + i / 12 * 100 + i % 12; }), 2);
  EXPECT_EQ(nodes("who", [](int i) { return 500 + 2 * i + i / 3; }), 2);
  EXPECT_EQ(nodes("who", [](int i) { return 500 - i; }), 2);
  EXPECT_EQ(nodes("CaseID", [](int i) { return 1000 + i * 377 % 1009; }), 2);
  EXPECT_EQ(nodes("grid", [](int i) { return 1000 + i * 377 % 1009; }), 3);
  EXPECT_EQ(nodes("meter", [](int i) { return 500 + 90 * i + i * i % 50; }), 3);
  EXPECT_EQ(nodes("cases", [](int i) { return 4 * i + i * i % 3; }), 3);
  EXPECT_EQ(nodes("price index", [](int i) { return 1000 + i * 377 % 1009; }), 3);
  EXPECT_EQ(nodes("height", [](int i) { return 1 + 0.01 * i * i; }), 3);
  std::string totals = "a,b,c\n";
  for (int i = 1; i < 20; ++i) totals += fmt::format("{},{},{}\n", 3 * i + i / 2, i * i, 2 * i + i / 3);
  EXPECT_EQ(read(totals).info.nodes.size(), 3);
}

TEST_F(Layouts, RefuseAMatrixOverPairs) {
  EXPECT_THAT(refusal(",a,b,c\na,1,0.5,0.2\nb,0.5,1,0.1\nc,0.2,0.1,1\n"),
              HasSubstr("same names on both sides"));
  EXPECT_THAT(refusal(",a,b,c\na,1,,\nb,0.5,1,\nc,0.2,0.1,1\n"), HasSubstr("square and symmetric"));
  EXPECT_EQ(refusal("a,b,c\n1,0.5,0.2\n0.4,1,0.1\n0.2,0.1,1\n"), "no error");
}

TEST_F(Layouts, NameAFormatThatIsNotRead) {
  for (const auto& [start, name] :
       std::vector<std::pair<std::string, std::string>>{{"\x73\x02\x01\0\5\0"s, "Stata"},
                                                        {"<stata_dta><header>", "Stata"},
                                                        {"$FL2@(#) SPSS", "SPSS"},
                                                        {"RDX3\nX\n", "R data"},
                                                        {"X\n\0\0\0\3"s, "R data"},
                                                        {"GRIB\0\0\0\2"s, "GRIB"},
                                                        {"PAR1\x15", "Parquet"},
                                                        {"\xD0\xCF\x11\xE0", ".xls"},
                                                        {std::string(257, 'a') + "ustar\0"s, "tar"}}) {
    EXPECT_THAT(refusal(start), AllOf(HasSubstr(name), HasSubstr("; ")));
  }
}

}  // namespace
}  // namespace figlearn::testing
