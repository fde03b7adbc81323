#pragma once

#include "base/checkpoint.hpp"
#include "base/monitor.hpp"
#include "linalg/distributed/layout.hpp"
#include "linalg/single.hpp"

namespace figlearn {

struct Partner {
  Node node = 0;
  /// Of its correlation.
  float size = 0;

  bool operator==(const Partner&) const = default;
};

/// For each own node, the strongest first.
using PartnerLists = std::vector<std::vector<Partner>>;

struct Screening {
  Index most_partners = 0;
  float least_size = 0;
  /// The rows by which a partner leads the node.
  Index lag = 0;
  /// With a lag: only every so many tiles give partners.
  Index stride = 1;
  /// Optional, with the name under which it keeps this screening.
  Checkpoint* checkpoint = nullptr;
  std::string stage = {};
};

/// Each node's most correlated partners among all. `columns` has a row of length 1 for each own node. Each
/// tile in turn is sent to all ranks, which multiply it by theirs. With no lag, two tiles meet only once.
PartnerLists screen_partners(const Layout& layout, const SingleMatrix& columns, const Screening& screening,
                             Monitor& monitor);

}  // namespace figlearn
