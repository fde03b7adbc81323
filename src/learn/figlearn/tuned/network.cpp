#include "learn/figlearn/tuned/network.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace figlearn::wasserstein {
namespace {

/// As a share of the tolerance: how far the weights may move, and the eigenvalues as a share of their range.
constexpr double radius_share = 0.5;
/// The lines may miss the misfit by this share of what their steps did to it, and by rounding.
constexpr double foretold_share = 0.2;
constexpr double misfit_rounding = 1e-5;
constexpr float trust_growth = 1.2F;
constexpr float least_trust = 0.03F;
/// A tangent kernel that serves fewer steps has cost more than it saved.
constexpr std::size_t fewest_tangent_steps = 3;
constexpr std::size_t tangent_pause = 20;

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

TunedNetwork::TunedNetwork(const Network& start, std::size_t size, double tolerance, const Kernels& kernels)
    : kernels_(kernels),
      radius_(static_cast<float>(radius_share * tolerance)),
      network_(start.size() - 1),
      pieces_(size, network_.depth),
      kept_(network_.weights.size()),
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
  load_kept_weights();
  for (Floats* room : {&found_at_, &kept_at_}) room->reserve(pieces_.eigenvalues.size());
  kept_sums_.reserve(pieces_.sums.size());
  std::iota(order_.begin(), order_.end(), 0);
}

void TunedNetwork::keep() {
  if (!are_pieces_kept_) {
    kept_ = network_.weights;
    kept_at_ = found_at_;
    are_pieces_kept_ = true;
  }
  const std::size_t owed = steps_ > 0 ? 2 * pieces_.layers.back().count : 0;
  kept_sums_.assign(pieces_.sums.data(), pieces_.sums.data() + owed);
}

void TunedNetwork::load_kept_weights() {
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

void TunedNetwork::restore() {
  load_kept_weights();
  if (!kept_sums_.empty()) {
    pieces_.eigenvalues = kept_at_;
    kernels_.find_pieces(network_, pieces_);
    kernels_.find_sensitivities(network_, pieces_);
    std::ranges::copy(kept_sums_, pieces_.sums.begin());
    kernels_.step_weights(network_, pieces_);
  }
  was_restored_ = true;
  found_at_.clear();
  steps_ = 0;
  are_pieces_kept_ = false;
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
  const bool is_stale = found_at_.empty() || length_ > reach() || have_eigenvalues_strayed();
  if (is_stale && steps_ == 0) return renew();
  state_ = kernels_.apply_lines(pieces_);
  return is_stale ? check_and_renew() : state_;
}

bool TunedNetwork::have_eigenvalues_strayed() const {
  const auto size = static_cast<Index>(pieces_.size);
  const auto then = Eigen::ArrayXf::Map(found_at_.data(), size);
  const auto now = Eigen::ArrayXf::Map(pieces_.eigenvalues.data(), size);
  // Stale pieces make a jump at the next renewal, which a strict guard would refuse again and again.
  const float share = was_restored_ ? reach() : radius_;
  return (now - then).abs().maxCoeff() > share * (then[size - 1] - then[0]);
}

FilterState TunedNetwork::step(double rate) {
  kernels_.add_pulls(pieces_, static_cast<float>(rate));
  if (++steps_ == 1) kernels_.find_sensitivities(network_, pieces_);
  if (pause_ > 0) {
    --pause_;
    return renew();
  }
  if (radius_ == 0 || pieces_.layers.back().count > most_tangent_runs) return renew();

  if (steps_ == 1) kernels_.find_tangent(pieces_);
  length_ = std::sqrt(std::abs(kernels_.move_lines(pieces_)));
  const double before = state_.misfit;
  state_ = kernels_.apply_lines(pieces_);
  progress_ += std::abs(before - state_.misfit);
  // A renewal here makes a jump that the guard would blame on this step, so it waits for `aim_at` if it can.
  return length_ <= 2 * reach() ? state_ : check_and_renew();
}

// A unit that switches is not in the tangent kernel, and in some fits one does at nearly every step.
FilterState TunedNetwork::check_and_renew() {
  if (steps_ < fewest_tangent_steps && length_ > reach()) pause_ = tangent_pause;
  const double foretold = state_.misfit;
  const double allowance = foretold_share * progress_ + misfit_rounding * foretold;
  const bool is_close = std::abs(renew().misfit - foretold) <= allowance;
  trust_ = std::clamp(is_close ? trust_growth * trust_ : trust_ / 2, least_trust, 1.0F);
  return state_;
}

FilterState TunedNetwork::renew() {
  if (steps_ > 0) kernels_.step_weights(network_, pieces_);
  kernels_.find_pieces(network_, pieces_);
  found_at_ = pieces_.eigenvalues;
  steps_ = 0;
  length_ = 0;
  progress_ = 0;
  are_pieces_kept_ = false;
  return state_ = kernels_.apply_lines(pieces_);
}

Response TunedNetwork::response() {
  for (std::size_t k = 0; k < order_.size(); ++k) {
    gains_[order_[k]] = pieces_.gains[k];
    slopes_[order_[k]] = pieces_.slopes[k];
  }
  return {gains_, slopes_};
}

}  // namespace figlearn::wasserstein
