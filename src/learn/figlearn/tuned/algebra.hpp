#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

#include "learn/figlearn/profile.hpp"
#include "learn/figlearn/tuned/kernels.hpp"

namespace figlearn::wasserstein {

/// Runs the kernels over whole matrices of one size: in blocks that fit the cache, and on several threads
/// where that pays. The number of threads changes no bit of any result.
class PanelAlgebra {
 public:
  PanelAlgebra(std::size_t size, const Kernels& kernels, std::size_t threads, Profile& profile);

  const Kernels& kernels() const { return kernels_; }

  /// result = leftᵀ right, or += with `adds`.
  void multiply(const PanelMatrix& left, const PanelMatrix& right, PanelMatrix& result,
                bool adds = false) const;
  /// result = basisᵀ (half + halfᵀ) basis, for the cost of one and a half products. `result` may be `half`.
  void change_basis(const PanelMatrix& half, const PanelMatrix& basis, PanelMatrix& result);
  void transpose(const PanelMatrix& source, PanelMatrix& result) const;
  /// Of the move from the trail's end to `matrix`.
  Overlaps overlaps(const PanelMatrix& matrix, const Trail& trail);

  /// A square matrix that `change_basis` overwrites.
  PanelMatrix& scratch() { return scratch_; }

  /// Calls work(panel) for every panel.
  template <typename Work>
  void for_each_panel(const Work& work) const {
    if (threads_ > 1) {
      share_panels([](const void* task, std::size_t panel) { (*static_cast<const Work*>(task))(panel); },
                   &work);
      return;
    }
    for (std::size_t panel = 0; panel < scratch_.panels(); ++panel) work(panel);
  }

  template <typename Job>
  void run(void (*kernel)(const Job&, std::size_t), const Job& job) const {
    for_each_panel([&](std::size_t panel) { kernel(job, panel); });
  }

  template <typename Job>
  double sum(float (*kernel)(const Job&, std::size_t), const Job& job) {
    for_each_panel([&](std::size_t panel) { shares_[panel] = kernel(job, panel); });
    return std::accumulate(shares_.begin(), shares_.end(), 0.0);
  }

 private:
  void share_panels(void (*call)(const void*, std::size_t), const void* task) const;

  const Kernels& kernels_;
  Profile& profile_;
  PanelMatrix scratch_;
  std::size_t threads_;
  std::vector<float> shares_;
  std::vector<Overlaps> overlap_shares_;
};

}  // namespace figlearn::wasserstein
