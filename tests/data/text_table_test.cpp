#include <fmt/ranges.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>

#include "data/csv_text.hpp"
#include "data/scratch.hpp"
#include "data/text_file.hpp"

namespace figlearn::testing {
namespace {

using namespace std::string_literals;
class TextTables : public WithFiles {};

TEST_F(TextTables, ReadTheSameHoweverTheyWereSaved) {
  for (const std::string& text : Words{
           "a,b,c\n1.5,-2,3\n1234.5,,6\n",
           "\xEF\xBB\xBF\"a\",\"b\",\"c\"\r\n\"1.5\",\"-2\",\"3\"\r\n\"1,234.5\",\"\",\"6\"",
           "a,b,c\r1.5,-2,3\r1234.5,NA,6\r\x1A",
           "a;b;c\n1,5;-2;3\n1.234,5;n/a;6\n",
           "a,b,c\n\"1,5\",-2,3\n\"1234,5\",,6\n",
           "a\tb\tc\n1,5\t-2\t3\n1\u00A0234,5\t\t6\n",
           "  a     b   c\n  1.5  -2\t 3\n1234.5 NaN  6  \n",
           "a b c\n1,5 -2 3\n1234,5 - 6\n",
           "a, b, c\n1.5, -2, 3\n1234.5, , 6\n",
           "'a','b','c'\n1.5,-2,3\n1234.5,?,6\n",
           "sep=:\na:b:c\n1.5:-2:3\n1234.5::6\n",
           "```\n| a | b | c |\n|---|--:|---|\n| 1.5 | -2 | 3 |\n| 1234.5 | | 6 |\n```\n",
           "a,b,c\n+15e-1,\u22122,0.3D+01\n1'234.5,#N/A,6.\n",
           "a,b,c\n1.5,(2),3\n1234.5,null,6\n",
           "a,b,c,\n1.5,-2,3,\n1234.5,,6\n,,,\n,,\n",
           "a,b,c\n1.5,-2,3,\n\n   \n1234.5,,6,\n",
           "# made by NumPy\n# a b c\n1.5 -2 3\n# 9 9 9\n1234.5 nan 6\n",
           "Readings, north wing\nRows,2\n\na,b,c\n1.5,-2,3\n1234.5,,6\n\nSource: the logger\n",
           "Log,,,\nRows,2,,\n,,,\ndate,a,b,c\n1/31/24,1.5,-2,3\n2/1/24,1234.5,,6\nTotal,1236,-2,9\n",
           ",in,in,out\ndate,a,b,c\n,m,m,s\n31.01.2024,1.5,-2,3\n01.02.2024,1234.5,,6\n",
           "a,b,c\n1.5,-2,3\na,b,c\n1234.5,,6\n",
           ",a,b,c\n0,1.5,-2,3\n1,1234.5,,6\n",
           "\"a\" \"b\" \"c\"\n\"1\" 1.5 -2 3\n\"2\" 1234.5 NA 6\n",
           "Year,Month,a,b,c\n2024,1,1.5,-2,3\n2024,2,1234.5,,6\n",
           "run,a,b,c\n#1,1.5,-2,3\n#2,1234.5,,6\n",
           "day\ta\tb\tc\nDay 1\t1.5\t-2\t3\nDay 2\t1234.5\t\t6\n",
           "a,remark,b,c\n1.5,\"one,\n\"\"two\"\"\",-2,3\n1234.5,x;y;z,,6\n",
       }) {
    std::string found;
    const std::string error = error_of([&] { found = shown(read(text)); });
    EXPECT_EQ(found, "a|b|c: 1.5 -2 3 / 1234.5 nan 6") << text << error;
  }
}

TEST_F(TextTables, TakeANumberTooSmallToHoldAsZero) {
  EXPECT_EQ(shown(read("a,b\n1e-999,2\n3,4\n")), "a|b: 0 2 / 3 4");
}

TEST_F(TextTables, DecodeNames) {
  EXPECT_EQ(read("Z\xFCrich,Gr\xF6\xDF"s + "e\n1,2\n").info.nodes, (Words{"Zürich", "Größe"}));
  EXPECT_THAT(read("Z\xFCrich,b\n1,2\n").info.notes, Contains(HasSubstr("WINDOWS-1252")));
  EXPECT_EQ(shown(read("\xFF\xFE\xE9\0\t\0b\0\r\0\n\0001\0\t\0002\0"s)), "é|b: 1 2");
  EXPECT_EQ(shown(read("\0\xE9\0,\0b\0\n\0001\0,\0002"s)), "é|b: 1 2");
  EXPECT_EQ(read("\xA3\xF3"
                 "d\x9F,b\n1,2\n",
                 with(&TableOptions::encoding, "cp1250"))
                .info.nodes[0],
            "Łódź");
  EXPECT_EQ(read("New\u00A0York,NA\n1,2\n").info.nodes, (Words{"New York", "NA"}));
  EXPECT_THAT(refusal("é,è\n1,2\n3\xFF,4\n"), AllOf(HasSubstr("row 3"), HasSubstr("0xFF")));
  EXPECT_THAT(refusal("\xEB,é,è\n1,2,3\n"), HasSubstr("--encoding"));
}

TEST_F(TextTables, KeepCharactersAndLineEndsThatStraddleAPiece) {
  for (std::size_t length = 65530; length < 65540; ++length) {
    const std::string padding(length, 'x');
    EXPECT_EQ(read_text_file(file(padding + "\r\n€\r"), 1 << 20), padding + "\n€\n");
  }
  EXPECT_THAT(error_of([&] { read_text_file(file("12345"), 4); }), HasSubstr("limit"));
}

TEST_F(TextTables, TellNamesFromNumbers) {
  EXPECT_EQ(shown(read("1,2,3\n4,5,7\n")), "p0|p1|p2: 1 2 3 / 4 5 7");
  EXPECT_EQ(shown(read(",2.5,\n1.5,,3\n")), "p0|p1|p2: nan 2.5 nan / 1.5 nan 3");
  EXPECT_EQ(shown(read("A title\n2024-01-31,1.5,2\n2024-02-01,3,4\n")), "p0|p1: 1.5 2 / 3 4");
  EXPECT_EQ(shown(read("0,1,2\n1.5,2.5,3.5\n")), "0|1|2: 1.5 2.5 3.5");
  EXPECT_EQ(shown(read(",0,1\n0,1.5,2.5\n1,3.5,4.5\n")), "0|1: 1.5 2.5 / 3.5 4.5");
  EXPECT_EQ(shown(read("when,707,305\n2024-01-31,1,2\n")), "707|305: 1 2");
  EXPECT_EQ(shown(read("mast,707,305\n1.5,2.5,3.5\n", with(&TableOptions::header, true))),
            "mast|707|305: 1.5 2.5 3.5");

  const std::string doubtful = "707,305,411\n1.5,2.5,3.5\n";
  EXPECT_THAT(refusal(doubtful), HasSubstr("--header or --no-header"));
  EXPECT_EQ(shown(read(doubtful, with(&TableOptions::header, true))), "707|305|411: 1.5 2.5 3.5");
  EXPECT_EQ(read(doubtful, with(&TableOptions::header, false)).values.rows(), 2);
}

TEST_F(TextTables, LeaveOutAnIndexUnlessKept) {
  std::string text = "k,a\n";
  for (int i = 0; i < 10; ++i) text += fmt::format("{},{}\n", 45000 + i, i * i % 7);
  EXPECT_EQ(read(text).info.nodes, Words{"a"});
  EXPECT_EQ(read(text).labels[9], "45009");
  EXPECT_EQ(read("t" + text.substr(1) + "46000,1\n").info.nodes, Words{"a"});
  EXPECT_EQ(read(text, with(&TableOptions::keep, Words{"k"})).info.nodes, (Words{"k", "a"}));
  EXPECT_EQ(shown(read("a,b,c\n1,2,3\n", with(&TableOptions::ignore, Words{"a", "3"}))), "b: 2");
  EXPECT_THAT(refusal(text, with(&TableOptions::ignore, Words{"z"})), HasSubstr("no such column"));
}

TEST_F(TextTables, KeepALastColumnThatStartsLate) {
  std::string text;
  for (int i = 0; i < 1500; ++i) text += "1.5,2.5,\n";
  EXPECT_EQ(read(text).values.cols(), 2);
  EXPECT_EQ(read(text + "1,2,3\n").values(1500, 2), 3);
  std::string headed = "a,,b\n";
  for (int i = 0; i < 1500; ++i) headed += "1.5,,2.5\n";
  EXPECT_THAT(refusal(headed + "1,2,3\n"), HasSubstr("row 1502, column 2"));
}

TEST_F(TextTables, AskWhereADecimalMarkIsInDoubt) {
  const std::string text = "a\tb\n1,234\t987\n";
  EXPECT_THAT(refusal(text), AllOf(HasSubstr("row 2, column 1"), HasSubstr("--decimal")));
  EXPECT_EQ(shown(read(text, with(&TableOptions::decimal, '.'))), "a|b: 1234 987");
  EXPECT_EQ(shown(read(text, with(&TableOptions::decimal, ','))), "a|b: 1.234 987");
  EXPECT_EQ(shown(read("a;b\n1,234;5,678\n")), "a|b: 1.234 5.678");
  EXPECT_EQ(shown(read("a;b\n1.234;5.678\n")), "a|b: 1.234 5.678");
}

TEST_F(TextTables, AskAboutANumberThatLooksLikeAGap) {
  const std::string text = "a,b\n1,-999\n3,4\n";
  EXPECT_THAT(refusal(text), HasSubstr("--missing=-999"));
  EXPECT_EQ(shown(read(text, with(&TableOptions::missing, Words{"-999.0"}))), "a|b: 1 nan / 3 4");
  EXPECT_EQ(read(text, with(&TableOptions::missing, Words{"none"})).values(0, 1), -999);
  EXPECT_EQ(read("a,b\n-800,-999\n").values(0, 1), -999);
  EXPECT_EQ(shown(read("a,b\n1,M\n3,M\n", with(&TableOptions::missing, Words{"M"}))), "a|b: 1 nan / 3 nan");
}

TEST_F(TextTables, NameThePlaceOfAFault) {
  for (const auto& [text, place] : std::vector<std::pair<std::string, std::string>>{
           {"a,b,c\n1,2,3\n4,5\n", "row 3, column 3: the row has 2 cells"},
           {"a,b,c\n1,2\n4,5,6\n7,8,9\n", "row 2, column 3: the row has 2 cells"},
           {"a,b,c\n1,2,3\n4,5,6,7,8\n", "row 3, column 4: the row has 5 cells"},
           {"a,b\n1,2,3\n4,5,6\n", "row 2, column 3: the row has 3 cells"},
           {"1,2\n4,5,6\n7,8,9\n", "row 1, column 3: the row has 2 cells"},
           {"a,b\n1,2\n3,x\n", "row 3, column 2 (\"b\"): \"x\" is not a number"},
           {"a,b\nx,2\n3,4\n5,6\n", "row 2, column 1 (\"a\"): \"x\" is not a number"},
           {"1.5,x,2\n3,4,5\n6,7,8\n", "row 1, column 2: \"x\" is not a number"},
           {"a,b\n1,2\nx,y\n3,4\n5,6\n", "row 3, column 1"},
           {"a,b\n1,2\nsensor down\n3,4\n", "row 3, column 1: text among the rows"},
           {"date,a,b\n2024-01-30,1,2\n2024-01-3", "row 3, column 2: the row has 1 cell"},
           {"a,b\n1,2\n3,1e999\n", "row 3, column 2 (\"b\"): \"1e999\" is not a finite"},
           {"a;b\n1,5;2,5\n3.5;4,5\n", "row 3, column 1 (\"a\"): \"3.5\" does not fit the decimal comma"},
           {"n,a\n\"x,1\n\"y\",2\n", "row 2, column 1: the quote"},
           {"a,b\n1,2\n3,\x1B[2J\n", "\"\\x1B[2J\""},
           {"a,b,a\n1,2,3\n", "row 1, column 3: the name \"a\" is also that of column 1"},
           {"a,b\n1,2\n\0\0"s, "row 3: a zero byte"},
           {"a,b\nx,y\n", "no column of numbers"},
           {"a,b\n", "no rows of data"},
           {"", "the file is empty"},
           {"PK\3\4", "ZIP archive"},
       }) {
    EXPECT_THAT(refusal(text), AllOf(HasSubstr("t.csv: "), HasSubstr(place))) << text;
  }
}

TEST_F(TextTables, RefuseWhatIsPastTheLimits) {
  std::string wide = "0.5";
  for (int i = 0; i < 10'000; ++i) wide += ",0.5";
  EXPECT_THAT(refusal(wide), HasSubstr("10001 nodes, more than the limit"));
  EXPECT_THAT(refusal("1," + std::string(1'001'000, ',')), HasSubstr("limit of 1001000 cells"));
  EXPECT_THAT(refusal(std::string(33 << 20, '1')), HasSubstr("limit of 32 MiB"));
  EXPECT_THAT(error_of([] { read_table(*open_table("/dev/zero")); }), HasSubstr("not text"));
}

TEST_F(TextTables, TransposeWithNamesAndPlaces) {
  const TableOptions transpose = with(&TableOptions::transpose, true);
  const Table table = read("station,lat,lon,2023,2024\nA,10,20,1.5,2\nB,30,40,3,\n", transpose);
  EXPECT_EQ(shown(table), "A|B: 1.5 3 / 2 nan");
  EXPECT_EQ(table.labels, (Words{"2023", "2024"}));
  EXPECT_THAT(table.info.coordinates.x, ElementsAre(20, 40));
  EXPECT_EQ(shown(read("A,1.5,2\nB,3,4\n", transpose)), "A|B: 1.5 3 / 2 4");
  EXPECT_EQ(shown(read("1.5,2\n3,4\n", transpose)), "p0|p1: 1.5 3 / 2 4");
}

TEST_F(TextTables, AreCutToARegionByTheirCoordinates) {
  TableOptions options;
  options.coordinates = file("node,latitude,longitude\nc,50,350\na,50,40\nb,60,35\nz,0,0\n", "nodes.csv");
  options.region = Region{26, 65, -15, 35};
  const Table table = read("a,b,c\n1,2,3\n", options);
  EXPECT_EQ(shown(table), "b|c: 2 3");
  EXPECT_THAT(table.info.coordinates.x, ElementsAre(35, 350));
  EXPECT_THAT(table.info.coordinates.y, ElementsAre(60, 50));
  options.region = Region{0, 90, 170, -5};
  EXPECT_EQ(shown(read("a,b,c\n1,2,3\n", options)), "c: 3");
}

TEST(CsvText, KeepsFormulasFromRunning) {
  EXPECT_EQ(csv_text("=1+1"), "\"'=1+1\"");
  EXPECT_EQ(csv_text(" @SUM(A1)"), "\"' @SUM(A1)\"");
  EXPECT_EQ(csv_text("-2+3"), "\"'-2+3\"");
  EXPECT_EQ(csv_text("-2.5"), "-2.5");
  EXPECT_EQ(csv_text("a \"b\", c"), "\"a \"\"b\"\", c\"");
  EXPECT_EQ(csv_text("Zürich"), "Zürich");
}

RC_GTEST_FIXTURE_PROP(TextTables, GiveBackAnyNamesAndNumbers, ()) {
  const auto punctuation = rc::gen::container<std::string>(rc::gen::elementOf("=+-@'\",;|#% \t\n"s));
  const Words names{*punctuation + "x", *punctuation + "y", *punctuation + "z"};
  std::string text =
      fmt::format("{},{},{}\n", csv_text("=" + names[0]), csv_text("#" + names[1]), csv_text("'" + names[2]));
  Matrix values(5, 3);
  for (Index i = 0; i < values.rows(); ++i) {
    for (double& value : row_of(values, i))
      value = std::ldexp(*rc::gen::arbitrary<std::int64_t>() | 1, *rc::gen::inRange(-300, 300));
    text += fmt::format("{}\n", fmt::join(row_of(values, i), ","));
  }
  const Table table = read(text, with(&TableOptions::missing, Words{"none"}));
  RC_ASSERT(identical(table.values, values));
  RC_ASSERT(table.info.nodes == (Words{"=" + names[0], "#" + names[1], "'" + names[2]}));
}

}  // namespace
}  // namespace figlearn::testing
