#include "stats/random.hpp"

#include <numeric>

namespace figlearn {
namespace {

/// Philox4x64 with ten rounds, at a counter whose other three words are zero.
std::array<std::uint64_t, 4> philox(std::uint64_t counter, std::array<std::uint64_t, 2> key) {
  __extension__ using Wide = unsigned __int128;
  const auto high = [](Wide x) { return static_cast<std::uint64_t>(x >> 64); };
  const auto low = [](Wide x) { return static_cast<std::uint64_t>(x); };
  std::array<std::uint64_t, 4> words{counter, 0, 0, 0};
  for (int round = 0; round < 10; ++round) {
    const Wide first = Wide{0xD2E7470EE14C6C93} * words[0];
    const Wide second = Wide{0xCA5A826395121157} * words[2];
    words = {high(second) ^ words[1] ^ key[0], low(second), high(first) ^ words[3] ^ key[1], low(first)};
    key = {key[0] + 0x9E3779B97F4A7C15, key[1] + 0xBB67AE8584CAA73B};
  }
  return words;
}

}  // namespace

std::uint64_t Random::bits() {
  const std::size_t place = drawn_ % block_.size();
  if (place == 0) block_ = philox(drawn_ / block_.size(), key_);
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
