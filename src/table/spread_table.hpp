#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "linalg/distributed/layout.hpp"

namespace figlearn {

/// Rows that the first rank reads, and of which each rank keeps its own columns. A row has a numbered slot.
class SpreadTable {
 public:
  /// Puts a whole row in the next free slot, or in place of an earlier row.
  using Store = std::function<void(std::span<const double> row, Index slot)>;

  explicit SpreadTable(const Layout& layout) : layout_(layout) {}

  const Layout& layout() const { return layout_; }
  Index rows() const { return std::ssize(slots_); }
  /// All ranks call this, and the first calls `read`. What that throws is thrown on all.
  void fill(const std::function<void(const Store& store)>& read);

  /// One of this rank's tiles, in these slots.
  Matrix tile(Index tile, const Indices& slots) const;

 private:
  void keep(std::span<const double> own, Index slot);
  /// The first rank gives the others their parts of a block of rows, and says how many there were.
  Index pass_block(Indices slots, std::vector<std::vector<double>> parts);

  Layout layout_;
  std::vector<std::vector<double>> slots_;
};

/// Every rank gets the first one's texts.
void broadcast_texts(const Ranks& ranks, std::vector<std::string>& texts);

/// The bytes that each rank may use, if those of a node share its memory evenly. All ranks call it.
double memory_of_each_rank(const Ranks& ranks);

}  // namespace figlearn
