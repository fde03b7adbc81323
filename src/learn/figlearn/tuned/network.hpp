#pragma once

#include <cstdint>
#include <vector>

#include "learn/figlearn/halves.hpp"
#include "learn/figlearn/start.hpp"
#include "learn/figlearn/tuned/kernels.hpp"

namespace figlearn::wasserstein {

/// PlainNetwork's twin: single precision, and evaluated by its linear pieces. No call allocates.
///
/// While the weights and the eigenvalues stay near where the pieces were found, a step moves only the pieces'
/// lines, by the tangent kernel. The weights then take all those steps at once, and the pieces are renewed.
class TunedNetwork final : public FilterHalf {
 public:
  static constexpr std::size_t max_width = constant_unit;

  /// For spectra of `size` eigenvalues. At a `tolerance` of 0, every step renews the pieces.
  TunedNetwork(const Network& start, std::size_t size, double tolerance, const Kernels& kernels);

  FilterState aim_at(const Projection& projection) override;
  FilterState step(double rate) override;
  Response response() override;
  void keep() override;
  void restore() override;

 private:
  void load_kept_weights();
  void sort_order(const Array& eigenvalues);
  bool have_eigenvalues_strayed() const;
  /// How far the weights may move before the pieces are renewed.
  float reach() const { return trust_ * radius_; }
  FilterState renew();
  /// Also sets the trust by how well the lines foretold the misfit.
  FilterState check_and_renew();

  const Kernels& kernels_;
  float radius_;
  /// From 0 to 1.
  float trust_ = 1;
  /// The steps to take on the weights before the tangent kernel is tried again.
  std::size_t pause_ = 0;
  bool was_restored_ = false;

  PackedNetwork network_;
  Pieces pieces_;
  FilterState state_;
  /// The eigenvalues at which the pieces were found; empty if there are none for these weights.
  Floats found_at_;
  /// Since then: the steps that the weights still owe, their length, and what they did to the misfit.
  std::size_t steps_ = 0;
  float length_ = 0;
  double progress_ = 0;

  /// The kept weights, and the steps that they owed: the sums of their pieces at these eigenvalues.
  Floats kept_;
  Floats kept_at_;
  Floats kept_sums_;
  bool are_pieces_kept_ = false;

  /// The eigenvalues' indices, by ascending value.
  std::vector<std::uint32_t> order_;
  Array gains_;
  Array slopes_;
};

}  // namespace figlearn::wasserstein
