#include "learn/auto/sparse/candidate_pairs.hpp"

#include <numeric>

namespace figlearn::automatic {

CandidatePairs::CandidatePairs(const Layout& its_layout, const std::vector<Proposal>& proposals)
    : layout(its_layout), starts(layout.count() + 1) {
  const Ranks& ranks = layout.ranks();
  std::vector<std::vector<Proposal>> turned(ranks.size());
  for (const Proposal& each : proposals)
    turned[layout.owner_of(each.partner)].push_back({each.partner, each.node, each.size});
  std::vector<Proposal> all = ranks.exchange(std::move(turned));
  all.insert(all.end(), proposals.begin(), proposals.end());
  std::ranges::sort(all, {}, [](const Proposal& each) {
    return std::tuple(each.node, each.partner, -each.size, each.lag);
  });

  // Each end tells the other where it lies.
  struct Address {
    Node node;
    Place place;
  };
  std::vector<std::vector<Address>> addresses(ranks.size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    const auto& [node, partner, size, lag] = all[k];
    if (k > 0 && all[k - 1].node == node && all[k - 1].partner == partner) {
      if (lags.back() == 0) lags.back() = lag;
      continue;
    }
    addresses[layout.owner_of(partner)].push_back({partner, {ranks.rank(), static_cast<int>(ends())}});
    ++starts[node - layout.first() + 1];
    partners.push_back(partner);
    sizes.push_back(size);
    lags.push_back(lag);
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Place> places(ends());
  Indices next = starts;
  // They come by the sender's number, as each node's ends do.
  for (const Address& address : ranks.exchange(std::move(addresses)))
    places[next[address.node - layout.first()]++] = address.place;
  mirror_ = std::make_unique<Fetch>(ranks, ends(), places);
}

SingleMatrix CandidatePairs::mirrored(const SingleMatrix& values) const {
  SingleMatrix result(values.rows(), values.cols());
  (*mirror_)(values.data(), result.data(), values.cols());
  return result;
}

}  // namespace figlearn::automatic
