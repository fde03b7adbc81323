// Highway includes this file again for each instruction set.
// Scalable vectors cannot be kept in the arrays of a tile; machines that have them use NEON. The bits below
// HWY_AVX3 are later forms of AVX-512, which add nothing that these kernels use.
#define HWY_DISABLED_TARGETS \
  ((HWY_AVX3 - 1) | HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#include "learn/figlearn/tuned/kernels.hpp"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "learn/figlearn/tuned/kernels.cpp"
#include <hwy/foreach_target.h>

#include "learn/figlearn/tuned/pairs-inl.hpp"
#include "learn/figlearn/tuned/pieces-inl.hpp"
#include "learn/figlearn/tuned/products-inl.hpp"
#include "learn/figlearn/tuned/tangent-inl.hpp"
#include "learn/figlearn/tuned/trail-inl.hpp"

namespace figlearn::wasserstein::HWY_NAMESPACE {

constexpr const char* name = HWY_TARGET == HWY_AVX3   ? "AVX-512"
                             : HWY_TARGET == HWY_AVX2 ? "AVX2"
                             : HWY_TARGET == HWY_SSE4 ? "SSE4"
                             : HWY_TARGET == HWY_NEON ? "NEON"
                                                      : "scalar";

void add_kernels(std::vector<Kernels>& list) {
  list.push_back({name, multiply, transpose, add_mirrored, squares_below, turn, weigh, step_graph,
                  find_overlaps, extend_trail, add_to_trail, find_pieces, apply_lines, add_pulls,
                  find_sensitivities, step_weights, find_tangent, move_lines});
}

}  // namespace figlearn::wasserstein::HWY_NAMESPACE

#if HWY_ONCE
namespace figlearn::wasserstein {

const std::vector<Kernels>& available_kernels() {
  static const std::vector<Kernels> kernels = [] {
    using Entry = std::pair<std::int64_t, void (*)(std::vector<Kernels>&)>;
    const std::array<Entry, 5> built{{{HWY_AVX3, HWY_CHOOSE_AVX3(add_kernels)},
                                      {HWY_AVX2, HWY_CHOOSE_AVX2(add_kernels)},
                                      {HWY_SSE4, HWY_CHOOSE_SSE4(add_kernels)},
                                      {HWY_NEON, HWY_CHOOSE_NEON(add_kernels)},
                                      {HWY_SCALAR | HWY_EMU128, HWY_CHOOSE_FALLBACK(add_kernels)}}};
    std::vector<Kernels> list;
    for (const auto& [target, add] : built) {
      if ((hwy::SupportedTargets() & HWY_TARGETS & target) != 0) add(list);
    }
    // A newer Highway builds no fallback below what every such processor has, which then stands for it.
    if (list.empty() || list.back().instruction_set != std::string_view(HWY_STATIC_DISPATCH(name)))
      HWY_STATIC_DISPATCH(add_kernels)(list);
    return list;
  }();
  return kernels;
}

}  // namespace figlearn::wasserstein
#endif
