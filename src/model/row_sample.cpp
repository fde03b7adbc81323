#include "model/row_sample.hpp"

#include <algorithm>

#include "base/hash.hpp"

namespace figlearn {

RowSample::RowSample(std::size_t columns, std::size_t capacity) : columns_(columns), capacity_(capacity) {
  hashes_.reserve(capacity);
  values_.reserve(capacity * columns);
}

void RowSample::add(std::span<const double> row) {
  const std::uint64_t hash = combine(0, seen_++);
  while (hash <= bar_ && size() == capacity_) thin();
  if (hash > bar_) return;
  hashes_.push_back(hash);
  values_.insert(values_.end(), row.begin(), row.end());
}

void RowSample::thin() {
  bar_ -= bar_ / 4;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    if (hashes_[i] > bar_) continue;
    if (kept < i) std::ranges::copy(row(i), values_.data() + kept * columns_);
    hashes_[kept++] = hashes_[i];
  }
  hashes_.resize(kept);
  values_.resize(kept * columns_);
}

}  // namespace figlearn
