// The two small products of a packed network. Both skip the units that are off in every run.

#if defined(FIGLEARN_LAYERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIGLEARN_LAYERS_INL
#undef FIGLEARN_LAYERS_INL
#else
#define FIGLEARN_LAYERS_INL
#endif

#include "learn/figlearn/tuned/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace figlearn::wasserstein::HWY_NAMESPACE {

/// With 16 registers, Clang spills the sums of larger tiles.
inline constexpr std::size_t pass_tile_rows = has_many_registers ? 10 : 4;
inline constexpr std::size_t update_tile_rows = has_many_registers ? 10 : 5;

/// The rows of the next tile, chosen so that the last is not left with too few to hide the latency.
HWY_INLINE std::size_t next_tile_rows(std::size_t left, std::size_t most) {
  if (left <= most) return left;
  return left < 2 * most ? (left + 1) / 2 : most;
}

template <std::size_t rows>
HWY_INLINE void pass_tile(std::size_t wanted, const float* from, const LayerPieces& source,
                          const float* weights, float* to) {
  if constexpr (rows > 1) {
    if (wanted < rows) return pass_tile<rows - 1>(wanted, from, source, weights, to);
  }
  for (std::size_t column = 0; column < packed_units; column += 2 * lanes) {
    Vec sums[rows][2];
    HWY_UNROLL(10)
    for (std::size_t r = 0; r < rows; ++r) sums[r][0] = sums[r][1] = all(0);
    for (std::size_t k = 0; k < source.live_count; ++k) {
      const auto unit = static_cast<std::size_t>(source.live[k]);
      const Vec low = load(weights + unit * packed_units + column);
      const Vec high = load(weights + unit * packed_units + column + lanes);
      HWY_UNROLL(10)
      for (std::size_t r = 0; r < rows; ++r) {
        const Vec scale = all(from[r * packed_units + unit]);
        sums[r][0] = hn::MulAdd(scale, low, sums[r][0]);
        sums[r][1] = hn::MulAdd(scale, high, sums[r][1]);
      }
    }
    HWY_UNROLL(10)
    for (std::size_t r = 0; r < rows; ++r) {
      store(sums[r][0], to + r * packed_units + column);
      store(sums[r][1], to + r * packed_units + column + lanes);
    }
  }
}

/// to = from x weights, where `from` has `count` rows over the units of `source`.
inline void pass_through(const float* from, std::size_t count, const LayerPieces& source,
                         const float* weights, float* to) {
  for (std::size_t row = 0; row < count;) {
    const std::size_t rows = next_tile_rows(count - row, pass_tile_rows);
    pass_tile<pass_tile_rows>(rows, from + row * packed_units, source, weights, to + row * packed_units);
    row += rows;
  }
}

template <std::size_t rows>
HWY_INLINE void update_tile(std::size_t wanted, const std::int32_t* live, const float* left,
                            const float* right, std::size_t count, float* weights) {
  if constexpr (rows > 1) {
    if (wanted < rows) return update_tile<rows - 1>(wanted, live, left, right, count, weights);
  }
  for (std::size_t column = 0; column < packed_units; column += 2 * lanes) {
    Vec sums[rows][2];
    HWY_UNROLL(10)
    for (std::size_t r = 0; r < rows; ++r) sums[r][0] = sums[r][1] = all(0);
    for (std::size_t at = 0; at < count * packed_units; at += packed_units) {
      const Vec low = load(right + at + column);
      const Vec high = load(right + at + column + lanes);
      HWY_UNROLL(10)
      for (std::size_t r = 0; r < rows; ++r) {
        const Vec scale = all((left + at)[live[r]]);
        sums[r][0] = hn::MulAdd(scale, low, sums[r][0]);
        sums[r][1] = hn::MulAdd(scale, high, sums[r][1]);
      }
    }
    HWY_UNROLL(10)
    for (std::size_t r = 0; r < rows; ++r) {
      float* row = weights + static_cast<std::size_t>(live[r]) * packed_units + column;
      store(hn::Add(load(row), sums[r][0]), row);
      store(hn::Add(load(row + lanes), sums[r][1]), row + lanes);
    }
  }
}

/// weights += leftᵀ right, where both have `count` rows and `left` is over the units of `source`.
inline void add_outer_products(const float* left, const float* right, std::size_t count,
                               const LayerPieces& source, float* weights) {
  for (std::size_t k = 0; k < source.live_count;) {
    const std::size_t rows = next_tile_rows(source.live_count - k, update_tile_rows);
    update_tile<update_tile_rows>(rows, source.live.data() + k, left, right, count, weights);
    k += rows;
  }
}

}  // namespace figlearn::wasserstein::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
