#include "graph/paper_streams.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "graph/laplacian.hpp"
#include "stats/random.hpp"

namespace figlearn {
namespace {

/// The state that Matsumoto and Nishimura's `init_by_array` makes of a key of one word.
struct ArraySeed {
  using result_type = std::uint32_t;
  std::uint32_t key;

  template <typename Iterator>
  void generate(Iterator first, Iterator /*last*/) const {
    constexpr std::uint32_t size = std::mt19937::state_size;
    std::array<std::uint32_t, size> state{19650218};
    const auto folded = [&](std::uint32_t i) { return state[i - 1] ^ (state[i - 1] >> 30); };
    for (std::uint32_t i = 1; i < size; ++i) state[i] = 1812433253 * folded(i) + i;
    std::uint32_t i = 1;
    const auto advance = [&] {
      if (++i < size) return;
      state[0] = state[size - 1];
      i = 1;
    };
    for (std::uint32_t k = 0; k < size; ++k, advance()) state[i] = (state[i] ^ (folded(i) * 1664525)) + key;
    for (std::uint32_t k = 1; k < size; ++k, advance()) state[i] = (state[i] ^ (folded(i) * 1566083941)) - i;
    state[0] = 0x80000000;
    std::copy(state.begin(), state.end(), first);
  }
};

struct Twister {
  std::mt19937 engine;

  double uniform() {
    const auto high = static_cast<double>(engine() >> 5);
    const auto low = static_cast<double>(engine() >> 6);
    return (high * 0x1p26 + low) * 0x1p-53;
  }
};

void draw_block(Matrix& graph, std::size_t first, std::size_t size, double chance, Twister& twister) {
  for (std::size_t i = first; i < first + size; ++i) {
    for (std::size_t j = i + 1; j < first + size; ++j) {
      if (twister.uniform() < chance) set_edge(graph, i, j);
    }
  }
}

/// Jumps from edge to edge by geometric gaps.
void draw_between_blocks(Matrix& graph, std::size_t size, double chance, Twister& twister) {
  if (chance == 0) return;
  const auto pairs = static_cast<double>(size * size);
  for (double place = -1;;) {
    place += 1 + std::floor(std::log(twister.uniform()) / std::log1p(-chance));
    if (!(place < pairs)) return;
    const auto pair = static_cast<std::size_t>(place);
    set_edge(graph, pair / size, size + pair % size);
  }
}

}  // namespace

Matrix paper_graph(std::size_t nodes, double p_in, double p_out, std::uint32_t repeat) {
  ArraySeed seed{repeat};
  Twister twister{std::mt19937(seed)};
  const std::size_t half = nodes / 2;
  Matrix graph = Matrix::Zero(nodes, nodes);
  draw_block(graph, 0, half, p_in, twister);
  twister.uniform();
  draw_between_blocks(graph, half, p_out, twister);
  draw_block(graph, half, half, p_in, twister);
  return graph;
}

Matrix paper_noise(std::size_t samples, std::size_t nodes) {
  Twister twister{std::mt19937(42)};
  PolarMethod polar;
  Matrix noise(samples, nodes);
  for (double& value : values_of(noise)) value = polar.draw(twister);
  return noise;
}

}  // namespace figlearn
