#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <optional>

namespace figlearn {

/// What a cell such as "<0.4" says of its value.
struct Limit {
  double value = 0;
  bool is_upper = true;
};

// A limit travels in a NaN's spare bits, to 11 digits. So it is a gap to all code that does not ask.
inline constexpr std::uint64_t limit_tag = 0x7FFE;

inline double gap_with(const Limit& limit) {
  const std::uint64_t tag = limit_tag | (limit.is_upper ? 1 : 0);
  return std::bit_cast<double>(tag << 48 | std::bit_cast<std::uint64_t>(limit.value) >> 16);
}

inline std::optional<Limit> limit_of(double cell) {
  const auto bits = std::bit_cast<std::uint64_t>(cell);
  // Other programs' NaNs may have all bits set, which would make the limit a NaN too.
  const auto value = std::bit_cast<double>(bits << 16);
  if (bits >> 49 != limit_tag >> 1 || !std::isfinite(value)) return std::nullopt;
  return Limit{value, (bits >> 48 & 1) != 0};
}

}  // namespace figlearn
