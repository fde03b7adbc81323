#include "learn/figlearn/tuned/network.hpp"

#include <numeric>

namespace figlearn::wasserstein {
namespace {

/// Writes the weight from unit i to unit o at i * input_stride + o * output_stride.
void pack_layer(const Layer& layer, float* packed, std::size_t input_stride, std::size_t output_stride) {
  for (Index o = 0; o < layer.weights.rows(); ++o) {
    for (Index i = 0; i < layer.weights.cols(); ++i) {
      packed[i * input_stride + o * output_stride] = static_cast<float>(layer.weights(o, i));
    }
    packed[constant_unit * input_stride + o * output_stride] = static_cast<float>(layer.biases[o]);
  }
}

}  // namespace

TunedNetwork::TunedNetwork(const Network& start, std::size_t size, const Kernels& kernels)
    : kernels_(kernels),
      network_(start.size() - 1),
      kept_(network_.weights.size()),
      pieces_(size, network_.depth),
      order_(size),
      gains_(size),
      slopes_(size) {
  const Layer& first = start.front();
  for (Index unit = 0; unit < first.biases.size(); ++unit) {
    kept_[PackedNetwork::input + unit] = static_cast<float>(first.biases[unit]);
    kept_[PackedNetwork::input + packed_units + unit] = static_cast<float>(first.weights(unit, 0));
  }
  for (std::size_t l = 1; l < network_.depth; ++l) {
    pack_layer(start[l], &kept_[PackedNetwork::by_input(l)], packed_units, 1);
  }
  pack_layer(start.back(), &kept_[PackedNetwork::output], 1, 0);
  restore();
  std::iota(order_.begin(), order_.end(), 0);
}

void TunedNetwork::restore() {
  network_.weights = kept_;
  for (std::size_t l = 1; l < network_.depth; ++l) {
    const float* by_input = &kept_[PackedNetwork::by_input(l)];
    float* by_output = &network_.weights_by_output[PackedNetwork::by_output(l)];
    for (std::size_t i = 0; i < packed_units; ++i) {
      for (std::size_t o = 0; o < packed_units; ++o)
        by_output[o * packed_units + i] = by_input[i * packed_units + o];
    }
  }
}

// By insertion, since the order hardly changes between iterations.
void TunedNetwork::sort_order(const Array& eigenvalues) {
  for (std::size_t next = 1; next < order_.size(); ++next) {
    const std::uint32_t index = order_[next];
    std::size_t place = next;
    for (; place > 0 && eigenvalues[order_[place - 1]] > eigenvalues[index]; --place)
      order_[place] = order_[place - 1];
    order_[place] = index;
  }
}

FilterState TunedNetwork::aim_at(const Projection& projection) {
  sort_order(projection.eigenvalues);
  for (std::size_t k = 0; k < order_.size(); ++k) {
    pieces_.eigenvalues[k] = static_cast<float>(projection.eigenvalues[order_[k]]);
    pieces_.wanted[k] = static_cast<float>(projection.wanted[order_[k]]);
  }
  return kernels_.evaluate_network(network_, pieces_);
}

FilterState TunedNetwork::step(double rate) {
  kernels_.step_network(network_, pieces_, static_cast<float>(rate));
  return kernels_.evaluate_network(network_, pieces_);
}

Response TunedNetwork::response() {
  for (std::size_t k = 0; k < order_.size(); ++k) {
    gains_[order_[k]] = pieces_.gains[k];
    slopes_[order_[k]] = pieces_.slopes[k];
  }
  return {gains_, slopes_};
}

}  // namespace figlearn::wasserstein
