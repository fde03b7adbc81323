#include <gtest/gtest.h>

#include "fuzz/harnesses.hpp"

namespace figlearn::fuzz {
namespace {

/// Runs a harness on each of its seeds, cut off at every few bytes.
void replay_seeds(const char* name, bool (*harness)(std::string_view)) {
  std::size_t accepted = 0;
  for (const auto& seed :
       std::filesystem::directory_iterator(testing::source_folder() / "tests/fuzz/seeds" / name)) {
    const std::string bytes = testing::read_file(seed.path());
    for (std::size_t cut = 0; cut <= bytes.size(); cut += 3) {
      EXPECT_NO_THROW(accepted += harness(bytes.substr(0, bytes.size() - cut)) ? 1 : 0) << seed << cut;
    }
  }
  EXPECT_GT(accepted, 0);
}

TEST(FuzzSeeds, Text) {
  replay_seeds("text", text);
}

TEST(FuzzSeeds, Arrays) {
  replay_seeds("arrays", arrays);
}

TEST(FuzzSeeds, LongTables) {
  replay_seeds("long_tables", long_tables);
}

TEST(FuzzSeeds, Times) {
  replay_seeds("times", times);
}

TEST(FuzzSeeds, Pickles) {
  replay_seeds("pickles", pickles);
}

TEST(FuzzSeeds, ArchivesAndWorkbooks) {
  try {
    read_table(*open_table(saved(zipped({{"t.csv", "a,b\n1,2\n"}}))));
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find("this build cannot") != std::string_view::npos) GTEST_SKIP();
  }
  replay_seeds("archives", archives);
  replay_seeds("workbooks", workbooks);
}

TEST(FuzzSeeds, Edges) {
  replay_seeds("edges", edges);
}

}  // namespace
}  // namespace figlearn::fuzz
