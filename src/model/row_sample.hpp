#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace figlearn {

/// A bounded random sample of a stream's rows, in the stream's order: all of them while they fit. A row stays
/// while the hash of its number is under a falling bar, so no period in the data can line up with the choice.
class RowSample {
 public:
  RowSample(std::size_t columns, std::size_t capacity);

  void add(std::span<const double> row);

  std::size_t size() const { return hashes_.size(); }
  bool holds_every_row() const { return size() == seen_; }
  std::span<const double> row(std::size_t i) const { return {values_.data() + i * columns_, columns_}; }

 private:
  void thin();

  std::size_t columns_;
  std::size_t capacity_;
  std::size_t seen_ = 0;
  std::uint64_t bar_ = UINT64_MAX;
  std::vector<std::uint64_t> hashes_;
  std::vector<double> values_;
};

}  // namespace figlearn
