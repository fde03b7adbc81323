#pragma once

#include <cstdint>
#include <vector>

#include "learn/figlearn/halves.hpp"
#include "learn/figlearn/start.hpp"
#include "learn/figlearn/tuned/kernels.hpp"

namespace figlearn::wasserstein {

/// PlainNetwork's twin: single precision, and evaluated by its linear pieces. No call allocates.
class TunedNetwork final : public FilterHalf {
 public:
  static constexpr std::size_t max_width = constant_unit;

  /// For spectra of `size` eigenvalues.
  TunedNetwork(const Network& start, std::size_t size, const Kernels& kernels);

  FilterState aim_at(const Projection& projection) override;
  FilterState step(double rate) override;
  Response response() override;
  void keep() override { kept_ = network_.weights; }
  void restore() override;

 private:
  void sort_order(const Array& eigenvalues);

  const Kernels& kernels_;
  PackedNetwork network_;
  Floats kept_;
  Pieces pieces_;
  /// The eigenvalues' indices, by ascending value.
  std::vector<std::uint32_t> order_;
  Array gains_;
  Array slopes_;
};

}  // namespace figlearn::wasserstein
