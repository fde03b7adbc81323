#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace figlearn {

/// Standard normal draws from uniform ones, by Marsaglia's polar method.
class PolarMethod {
 public:
  template <typename Source>
  double draw(Source& source) {
    if (spare_) return *std::exchange(spare_, std::nullopt);
    for (;;) {
      const double a = 2 * source.uniform() - 1;
      const double b = 2 * source.uniform() - 1;
      const double square = a * a + b * b;
      if (square <= 0 || square >= 1) continue;
      const double factor = std::sqrt(-2 * std::log(square) / square);
      spare_ = factor * a;
      return factor * b;
    }
  }

 private:
  std::optional<double> spare_;
};

/// A counter-based stream (Philox; Salmon et al., 2011): its draws depend on its two keys alone. The
/// distributions are our own, since the standard library's differ between implementations.
class Random {
 public:
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : key_{seed, stream} {}

  std::uint64_t bits();
  /// In [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double normal() { return polar_.draw(*this); }
  /// Each of 0 ... count - 1 with equal chance.
  std::size_t below(std::size_t count);

 private:
  std::array<std::uint64_t, 2> key_;
  std::array<std::uint64_t, 4> block_{};
  std::uint64_t drawn_ = 0;
  PolarMethod polar_;
};

/// 0 ... count - 1, shuffled.
std::vector<std::ptrdiff_t> random_order(std::size_t count, Random& random);

}  // namespace figlearn
