#include "learn/figlearn/tuned/algebra.hpp"

#include <algorithm>

#include "learn/figlearn/tuned/denormals.hpp"

namespace figlearn::wasserstein {
namespace {

// A block of the right factor, 384 kB, stays in the second-level cache while all panels of the left pass by.
constexpr std::size_t block_terms = 256;
constexpr std::size_t block_columns = 384;
/// With fewer, waking a thread takes longer than its share of the work.
constexpr std::size_t least_panels_a_thread = 4;

}  // namespace

PanelAlgebra::PanelAlgebra(std::size_t size, const Kernels& kernels, std::size_t threads, Profile& profile)
    : kernels_(kernels),
      profile_(profile),
      scratch_(size, Shape::square),
      threads_(std::min(threads, scratch_.panels() / least_panels_a_thread)),
      shares_(scratch_.panels()),
      overlap_shares_(scratch_.panels()) {}

void PanelAlgebra::multiply(const PanelMatrix& left, const PanelMatrix& right, PanelMatrix& result,
                            bool adds) const {
  const std::size_t size = result.size();
  profile_.add_products(left.is_lower() || result.is_lower() ? 0.5 : 1);
  // Rows are computed in pairs, so a factor needs an even number of columns.
  const std::size_t columns = round_up(size, 2);
  for (std::size_t column = 0; column < columns; column += block_columns) {
    for (std::size_t term = 0; term < size; term += block_terms) {
      run(kernels_.multiply, {left, right, result, column, std::min(column + block_columns, columns), term,
                              std::min(term + block_terms, size), adds});
    }
  }
}

void PanelAlgebra::change_basis(const PanelMatrix& half, const PanelMatrix& basis, PanelMatrix& result) {
  multiply(half, basis, scratch_);
  multiply(basis, scratch_, result);
  multiply(scratch_, basis, result, /*adds=*/true);
}

void PanelAlgebra::transpose(const PanelMatrix& source, PanelMatrix& result) const {
  for_each_panel([&](std::size_t panel) { kernels_.transpose(source, result, panel); });
}

Overlaps PanelAlgebra::overlaps(const PanelMatrix& matrix, const Trail& trail) {
  for_each_panel([&](std::size_t panel) {
    kernels_.find_overlaps(matrix, trail, panel, overlap_shares_[panel].data());
  });
  Overlaps total = Overlaps::Zero();
  for (const Overlaps& share : overlap_shares_) total += share;
  return total;
}

void PanelAlgebra::share_panels(void (*call)(const void*, std::size_t), const void* task) const {
  const std::size_t panels = scratch_.panels();
#pragma omp parallel num_threads(static_cast <int>(threads_))
  {
    const FlushDenormals flush;
#pragma omp for schedule(dynamic) nowait
    for (std::size_t panel = 0; panel < panels; ++panel) call(task, panel);
  }
}

}  // namespace figlearn::wasserstein
