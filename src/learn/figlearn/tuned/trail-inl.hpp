// Passes over a trail of matrices, entry by entry.

#if defined(FIGLEARN_TRAIL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIGLEARN_TRAIL_INL
#undef FIGLEARN_TRAIL_INL
#else
#define FIGLEARN_TRAIL_INL
#endif

#include "learn/figlearn/tuned/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace figlearn::wasserstein::HWY_NAMESPACE {

/// The floats of a lower matrix's panel, from its corner down to the last row that is not padding.
HWY_INLINE std::size_t panel_length(const PanelMatrix& matrix, std::size_t panel) {
  return (matrix.size() - panel * panel_width) * panel_width;
}

inline void find_overlaps(const PanelMatrix& matrix, const Trail& trail, std::size_t panel, float* overlaps) {
  const std::size_t top = panel * panel_width;
  const std::size_t length = panel_length(matrix, panel);
  const float* entries = matrix.at(top, top);
  const float* end = trail.end.at(top, top);
  const float* moves[trail_moves];
  Vec sums[trail_moves];
  Vec squares = all(0);
  for (std::size_t k = 0; k < trail_moves; ++k) {
    moves[k] = trail.moves[k].at(top, top);
    sums[k] = all(0);
  }
  for (std::size_t at = 0; at < length; at += lanes) {
    const Vec move = hn::Sub(load(entries + at), load(end + at));
    squares = hn::MulAdd(move, move, squares);
    HWY_UNROLL(4)
    for (std::size_t k = 0; k < trail_moves; ++k) sums[k] = hn::MulAdd(move, load(moves[k] + at), sums[k]);
  }
  for (std::size_t k = 0; k < trail_moves; ++k) overlaps[k] = sum(sums[k]);
  overlaps[trail_moves] = sum(squares);
}

inline void extend_trail(const TrailExtension& job, std::size_t panel) {
  const std::size_t top = panel * panel_width;
  const std::size_t length = panel_length(job.result, panel);
  const float* end = job.trail.end.at(top, top);
  float* result = job.result.at(top, top);
  const float* moves[trail_moves];
  Vec shares[trail_moves];
  for (std::size_t k = 0; k < trail_moves; ++k) {
    moves[k] = job.trail.moves[k].at(top, top);
    shares[k] = all(job.shares[k]);
  }
  for (std::size_t at = 0; at < length; at += lanes) {
    Vec entry = load(end + at);
    HWY_UNROLL(4)
    for (std::size_t k = 0; k < trail_moves; ++k) entry = hn::MulAdd(shares[k], load(moves[k] + at), entry);
    store(entry, result + at);
  }
}

inline void add_to_trail(const TrailMove& job, std::size_t panel) {
  const std::size_t top = panel * panel_width;
  const std::size_t length = panel_length(job.next, panel);
  const float* next = job.next.at(top, top);
  float* end = job.trail.end.at(top, top);
  float* move = job.trail.moves[job.replaced].at(top, top);
  for (std::size_t at = 0; at < length; at += lanes) {
    const Vec entry = load(next + at);
    store(hn::Sub(entry, load(end + at)), move + at);
    store(entry, end + at);
  }
}

}  // namespace figlearn::wasserstein::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
