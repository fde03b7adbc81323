#include "learn/figlearn/start.hpp"

#include <cmath>
#include <random>

#include "graph/laplacian.hpp"

namespace figlearn::wasserstein {
namespace {

/// In [-1, 1), from two outputs.
double draw_double(std::mt19937& engine) {
  const std::uint64_t high = engine();
  const std::uint64_t low = engine();
  return static_cast<double>((high << 32 | low) % (std::uint64_t{1} << 53)) * 0x1p-52 - 1;
}

/// In [-1, 1), from one output.
double draw_single(std::mt19937& engine) {
  return static_cast<double>(engine() % (1U << 24)) * 0x1p-23 - 1;
}

Layer draw_layer(std::size_t inputs, std::size_t outputs, std::mt19937& engine) {
  const double bound = 1 / std::sqrt(static_cast<double>(inputs));
  Layer layer{Matrix(outputs, inputs), Vector(outputs)};
  for (double& weight : values_of(layer.weights)) weight = bound * draw_single(engine);
  for (double& bias : layer.biases) bias = bound * draw_single(engine);
  return layer;
}

}  // namespace

Start draw_start(std::size_t nodes, const Settings& settings) {
  std::mt19937 engine(settings.start_seed);
  Start start{Array(count_pairs(nodes)), {}};
  for (double& logit : start.logits) logit = settings.start_range * draw_double(engine);
  for (std::size_t l = 0; l <= settings.layers; ++l) {
    start.network.push_back(
        draw_layer(l == 0 ? 1 : settings.width, l == settings.layers ? 1 : settings.width, engine));
  }
  return start;
}

}  // namespace figlearn::wasserstein
