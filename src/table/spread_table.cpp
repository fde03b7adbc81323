#include "table/spread_table.hpp"

#include <algorithm>
#include <exception>
#include <utility>

#include "base/limits.hpp"

namespace figlearn {

void SpreadTable::fill(const std::function<void(const Store&)>& read) {
  constexpr Index block_values = 1 << 19;
  const Ranks& ranks = layout_.ranks();
  std::exception_ptr fault;
  if (ranks.is_first()) {
    Indices slots;
    std::vector<std::vector<double>> parts(ranks.size());
    const auto pass = [&] {
      return pass_block(std::exchange(slots, {}), std::exchange(parts, decltype(parts)(ranks.size())));
    };
    try {
      read([&](std::span<const double> row, Index slot) {
        keep(row.first(layout_.count()), slot);
        slots.push_back(slot);
        for (int rank = 1; rank < ranks.size(); ++rank) {
          parts[rank].insert(parts[rank].end(), row.begin() + layout_.first_node_of(rank),
                             row.begin() + layout_.first_node_of(rank + 1));
        }
        if (std::ssize(slots) * layout_.nodes() >= block_values) pass();
      });
    } catch (const std::exception&) {
      fault = std::current_exception();
      slots.clear();
    }
    if (pass() > 0) pass();
  } else {
    while (pass_block({}, std::vector<std::vector<double>>(ranks.size())) > 0) continue;
  }
  ranks.fail_together([&] {
    if (fault) std::rethrow_exception(fault);
  });
}

Index SpreadTable::pass_block(Indices slots, std::vector<std::vector<double>> parts) {
  const Ranks& ranks = layout_.ranks();
  ranks.broadcast(slots);
  if (slots.empty()) return 0;
  const std::vector<double> values = ranks.exchange(std::move(parts));
  for (Index k = 0; k < std::ssize(slots) && !ranks.is_first(); ++k)
    keep(std::span(values).subspan(k * layout_.count(), layout_.count()), slots[k]);
  return std::ssize(slots);
}

void SpreadTable::keep(std::span<const double> own, Index slot) {
  if (slot == std::ssize(slots_)) slots_.emplace_back();
  slots_.at(slot).assign(own.begin(), own.end());
}

Matrix SpreadTable::tile(Index tile, const Indices& slots) const {
  const Index offset = layout_.tile_start(tile) - layout_.first();
  Matrix rows(std::ssize(slots), layout_.tile_width(tile));
  for (Index t = 0; t < rows.rows(); ++t)
    std::copy_n(slots_[slots[t]].begin() + offset, rows.cols(), row_of(rows, t).begin());
  return rows;
}

void broadcast_texts(const Ranks& ranks, std::vector<std::string>& texts) {
  std::vector<char> bytes;
  std::vector<std::size_t> sizes;
  for (const std::string& text : texts) {
    bytes.insert(bytes.end(), text.begin(), text.end());
    sizes.push_back(text.size());
  }
  ranks.broadcast(bytes);
  ranks.broadcast(sizes);
  if (ranks.is_first()) return;
  texts.clear();
  const char* next = bytes.data();
  for (const std::size_t size : sizes) texts.emplace_back(std::exchange(next, next + size), size);
}

double memory_of_each_rank(const Ranks& ranks) {
  if (ranks.size() == 1) return memory_limit();
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(ranks.communicator(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  const double own = std::min(memory_limit(), node_memory_limit() / Ranks(node).size());
  MPI_Comm_free(&node);
  return -static_cast<double>(ranks.greatest(-static_cast<Index>(own)));
}

}  // namespace figlearn
