#include "graph/random.hpp"

#include <Random123/philox.h>

#include <algorithm>
#include <numeric>

namespace figlearn {

std::uint64_t Random::bits() {
  const std::size_t place = drawn_ % block_.size();
  if (place == 0) {
    const auto block = r123::Philox4x64()({{drawn_ / block_.size(), 0, 0, 0}}, {{key_[0], key_[1]}});
    std::copy(block.begin(), block.end(), block_.begin());
  }
  ++drawn_;
  return block_[place];
}

std::size_t Random::below(std::size_t count) {
  // Dropping the 2^64 mod count lowest values leaves whole cycles of the remainder.
  const std::uint64_t biased = (0 - std::uint64_t{count}) % count;
  for (;;) {
    if (const std::uint64_t value = bits(); value >= biased) return value % count;
  }
}

std::vector<std::ptrdiff_t> random_order(std::size_t count, Random& random) {
  std::vector<std::ptrdiff_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t i = count; i > 1; --i) std::swap(order[i - 1], order[random.below(i)]);
  return order;
}

}  // namespace figlearn
