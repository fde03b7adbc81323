#include "table/run_sample.hpp"

#include <algorithm>

namespace figlearn {
namespace {

/// Van der Corput's sequence. The numbers for which it is below any bound are evenly spread.
double mirrored_bits(Index number) {
  double sum = 0;
  for (double bit = 0.5; number > 0; number /= 2, bit /= 2) sum += number % 2 == 1 ? bit : 0;
  return sum;
}

}  // namespace

Index sparse_sample_capacity(Index columns) {
  // Budgets.
  constexpr Index most_values = 400'000'000;
  return std::clamp<Index>(most_values / columns, 4000, 20'000) / RunSample::runs * RunSample::runs;
}

std::optional<Index> RunSample::next_slot() {
  const Index row = seen_++;
  if (row % run_length_ == 0) first_slot_ = first_slot_of_run(row / run_length_);
  if (!first_slot_) return std::nullopt;
  const Index slot = *first_slot_ + row % run_length_;
  if (slot == std::ssize(rows_)) rows_.emplace_back();
  rows_[slot] = row;
  return slot;
}

std::optional<Index> RunSample::first_slot_of_run(Index run) {
  const double rank = mirrored_bits(run);
  if (run < runs) return held_[rank] = run * run_length_;
  const auto last = std::prev(held_.end());
  if (last->first < rank) return std::nullopt;
  const Index slot = last->second;
  held_.erase(last);
  return held_[rank] = slot;
}

}  // namespace figlearn
