#include "stats/partner_screen.hpp"

#include <gmock/gmock.h>

#include <map>

#include "stats/random.hpp"

namespace figlearn {
namespace {

constexpr Index screened_nodes = 2 * Layout::tile_size + 70;

/// Whole numbers, whose products have no rounding and many ties.
SingleMatrix tied_columns(std::uint64_t seed) {
  Random random(seed);
  return SingleMatrix::NullaryExpr(screened_nodes, 6,
                                   [&] { return static_cast<float>(random.below(7)) - 3; });
}

/// The plain twin.
std::vector<Partner> partners_by_sorting(const SingleMatrix& columns, Node node, const Screening& screening) {
  std::vector<Partner> all;
  for (Node other = 0; other < columns.rows(); ++other) {
    float sum = 0;
    for (Index t = screening.lag; t < columns.cols(); ++t)
      sum += columns(node, t) * columns(other, t - screening.lag);
    if (other != node && std::abs(sum) >= screening.least_size) all.push_back({other, std::abs(sum)});
  }
  std::ranges::stable_sort(all, std::greater<>(), &Partner::size);
  all.resize(std::min<std::size_t>(all.size(), screening.most_partners));
  return all;
}

class KeptInMemory : public Checkpoint {
 public:
  std::vector<char> load(const std::string& stage) override { return kept_[stage]; }
  bool is_due(bool /*ends_stage*/) override { return true; }
  void save(const std::string& stage, std::span<const char> bytes) override {
    kept_[stage].assign(bytes.begin(), bytes.end());
    if (++saves == 2) throw std::runtime_error("stopped");
  }

  int saves = 0;

 private:
  std::map<std::string, std::vector<char>> kept_;
};

TEST(PartnerScreen, FindsWhatSortingAllPairsFinds) {
  const SingleMatrix columns = tied_columns(1);
  Monitor silent;
  for (const Index lag : {0, 2}) {
    const Screening screening{.most_partners = 5, .least_size = 20, .lag = lag};
    const PartnerLists lists = screen_partners(Layout(screened_nodes), columns, screening, silent);
    for (Node node = 0; node < screened_nodes; node += 7)
      ASSERT_EQ(lists[node], partners_by_sorting(columns, node, screening)) << node << " at lag " << lag;
  }
}

TEST(PartnerScreen, GoesOnFromACheckpointOfTheSameColumnsOnly) {
  const Layout layout(screened_nodes);
  Monitor silent;
  for (const auto& [seed, saves] : {std::pair(1, 3), {2, 5}}) {
    KeptInMemory checkpoint;
    const Screening kept{.most_partners = 5, .checkpoint = &checkpoint};
    EXPECT_THROW(screen_partners(layout, tied_columns(1), kept, silent), std::runtime_error);
    EXPECT_EQ(screen_partners(layout, tied_columns(seed), kept, silent),
              screen_partners(layout, tied_columns(seed), {.most_partners = 5}, silent));
    EXPECT_EQ(checkpoint.saves, saves);
  }
}

}  // namespace
}  // namespace figlearn
