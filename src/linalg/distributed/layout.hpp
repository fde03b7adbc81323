#pragma once

#include <cstdint>

#include "linalg/distributed/ranks.hpp"

namespace figlearn {

/// A node's number, where there are lists of millions.
using Node = std::int32_t;

/// How nodes are shared among ranks. Each rank owns a run of whole tiles, and may own none. Work is cut along
/// the tiles, which are the same on any number of ranks, so its rounding is the same too.
class Layout {
 public:
  static constexpr Index tile_size = 512;

  explicit Layout(Index nodes, const Ranks& ranks = {}) : ranks_(ranks), nodes_(nodes) {}

  const Ranks& ranks() const { return ranks_; }
  Index nodes() const { return nodes_; }
  Index tiles() const { return (nodes_ + tile_size - 1) / tile_size; }
  Index tile_start(Index tile) const { return std::min(tile * tile_size, nodes_); }
  Index tile_width(Index tile) const { return tile_start(tile + 1) - tile_start(tile); }

  Index first_tile_of(int rank) const { return (rank * tiles() + ranks_.size() - 1) / ranks_.size(); }
  Index first_node_of(int rank) const { return tile_start(first_tile_of(rank)); }
  int owner_of(Index node) const { return static_cast<int>(node / tile_size * ranks_.size() / tiles()); }

  // This rank's own.
  Index first_tile() const { return first_tile_of(ranks_.rank()); }
  Index end_tile() const { return first_tile_of(ranks_.rank() + 1); }
  Index first() const { return tile_start(first_tile()); }
  Index count() const { return tile_start(end_tile()) - first(); }

 private:
  Ranks ranks_;
  Index nodes_;
};

}  // namespace figlearn
