#include "data/edge_list.hpp"

#include <fmt/ranges.h>

#include "data/scratch.hpp"

namespace figlearn::testing {
namespace {

class EdgeLists : public WithFiles {
 protected:
  std::string edges(std::string_view text) const {
    const EdgeList list = read_edge_list(file(text));
    const Matrix weights = weights_among(list, list.names);
    return fmt::format("{}: {}", fmt::join(list.names, "|"), fmt::join(values_of(weights), " "));
  }
};

TEST_F(EdgeLists, ReadWithOrWithoutHeaderAndWeights) {
  for (const char* text :
       {"a,b,1.5\nb,c,2\n", "Source;Target;Weight\r\na;b;1,5\r\nb;c;2\r\n",
        "# graph\na b 1.5\nb c 2\nc b 2\nc c 9\n", "Roads\n\nweight,kind,from,to\n1.5,x,a,b\n2,y,b,c\n",
        "one\ttwo\tsize\na\tb\t1.5\nb\tc\t2\n"}) {
    EXPECT_EQ(edges(text), "a|b|c: 0 1.5 0 1.5 0 2 0 2 0") << text;
  }
  for (const char* text : {"10,2\n2,1\n", "u,v\n10,2\n2,1\n", "source,target\n10,2\n2,1\n"}) {
    EXPECT_EQ(edges(text), "1|2|10: 0 1 0 1 0 1 0 1 0") << text;
  }
  EXPECT_EQ(edges("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n"),
            "1|2|3: 0 1 0 1 0 0 0 0 0");
}

TEST_F(EdgeLists, NameThePlaceOfAFault) {
  const std::string market = "%%MatrixMarket matrix coordinate real general\n";
  for (const auto& fault : std::vector<std::pair<std::string, std::string>>{
           {"a,b,1\nb,c,-2\n", "row 2: the weight -2 is negative"},
           {"a,b,1\nb,a,2\n", "row 2: the edge between \"b\" and \"a\""},
           {"a,b,1\nb,c,x\n", "row 2, column 3"},
           {"a,b,1\nb,c\n", "row 2, column 3"},
           {"0,1,0,1\n1,0,1,0\n", "row 1: 4 cells"},
           {"source,weight\na,1\n", "both a source and a target"},
           {market + "2 2 2\n2 1 1\n", "ends after 1 of 2"},
           {market + "2 2 1\n3 1 1\n", "row 3: expected two nodes from 1 to 2"},
           {market + "99999999999 99999999999 0\n", "limit"},
       }) {
    EXPECT_THAT(error_of([&] { edges(fault.first); }), HasSubstr(fault.second));
  }
}

TEST_F(EdgeLists, ComeBackAsWrittenInEveryFormat) {
  const Words names{"=1+1", "<b>&\"x\"", "100%0A\nline", "#4, é"};
  Matrix weights = Matrix::Zero(4, 4);
  for (Index i = 0; i < 3; ++i) weights(i, i + 1) = weights(i + 1, i) = 1.0 / (i + 3);
  Matrix scores = weights;
  scores(0, 3) = scores(3, 0) = 0.01;
  for (const char* name : {"e.csv", "e.mtx", "e.GraphML"}) {
    OutputFile output(folder_ / name, Overwrite::refuse);
    write_edges(output, edge_format_of(name), names, scores, weights,
                {{"x", "y"}, {1, 2, 3, 4}, {5, 6, 7, 8}});
    output.commit();
    EdgeList list;
    if (error_of([&] { list = read_edge_list(output.path()); }).find("this build") != std::string::npos)
      GTEST_SKIP();
    EXPECT_EQ(list.names, names) << name;
    EXPECT_TRUE(identical(weights_among(list, list.names), weights)) << name;
  }
  EXPECT_THAT(read_file(folder_ / "e.csv"), HasSubstr("\n\"'=1+1\","));
  EXPECT_THAT(read_file(folder_ / "e.GraphML"), HasSubstr(">&lt;b&gt;&amp;"));
}

TEST_F(EdgeLists, AreLaidOverATablesNodes) {
  const auto among = [&](std::string_view text) {
    return weights_among(read_edge_list(file(text)), {"a", "b", "c"});
  };
  const Matrix expected{{0, 0, 5}, {0, 0, 0}, {5, 0, 0}};
  for (const char* text : {"c,a,5\n", "2,0,5\n", "1,3,5\n"})
    EXPECT_TRUE(identical(among(text), expected)) << text;
  EXPECT_THAT(error_of([&] { among("a,z\n"); }), HasSubstr("\"z\" is not among"));
}

}  // namespace
}  // namespace figlearn::testing
