#pragma once

#include <memory>

#include "linalg/distributed/fetch.hpp"
#include "linalg/single.hpp"
#include "stats/partner_screen.hpp"

namespace figlearn::automatic {

/// A node that a screening found for another.
struct Proposal {
  Node node = 0;
  Node partner = 0;
  float size = 0;
  /// After which the partner may act on the node, or 0.
  std::uint8_t lag = 0;
};

/// The pairs that may be edges. Each has two *ends*, which lie with the ranks of its two nodes. A node's ends
/// follow one another, by the partner's number.
class CandidatePairs {
 public:
  /// From proposals for own nodes. It needs the layout for as long as it lives.
  CandidatePairs(const Layout& its_layout, const std::vector<Proposal>& proposals);

  Index ends() const { return std::ssize(partners); }
  Index degree(Index k) const { return starts[k + 1] - starts[k]; }
  Node node_of(Index end) const {
    return static_cast<Node>(layout.first() + (std::ranges::upper_bound(starts, end) - starts.begin()) - 1);
  }
  /// Own node k's part of what there is for each end.
  auto of_node(auto& values, Index k) const { return std::span(values.data() + starts[k], degree(k)); }

  /// `values` has a row for each end. Returns the row of its other end.
  SingleMatrix mirrored(const SingleMatrix& values) const;

  const Layout& layout;
  Indices starts;
  /// For each end: the other node, the greatest size that was proposed for the pair, and the likeliest lag.
  std::vector<Node> partners;
  std::vector<float> sizes;
  std::vector<std::uint8_t> lags;

 private:
  std::unique_ptr<Fetch> mirror_;
};

}  // namespace figlearn::automatic
