#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "graph/laplacian.hpp"
#include "graph/models/model.hpp"
#include "graph/signals.hpp"
#include "learn/figlearn/target.hpp"
#include "learn/figlearn/tuned/kernels.hpp"
#include "linalg/functions.hpp"
#include "linalg/moments.hpp"
#include "linalg/products.hpp"
#include "support/matrices.hpp"

namespace figlearn::wasserstein {

using testing::identical;
using testing::largest_difference;

inline Matrix random_symmetric(Index size, Random& random) {
  const Matrix noise = white_noise(size, size, random);
  return 0.5 * (noise + noise.transpose());
}

inline Array random_array(Index size, double low, double high, Random& random) {
  Array values(size);
  for (double& value : values) value = low + (high - low) * random.uniform();
  return values;
}

/// A graph and the moments of signals on it.
struct Case {
  Matrix graph;
  Filter filter;
  Moments moments;

  Matrix target() const { return covariance_root(moments.covariance, 0); }
};

inline Case draw_case(std::size_t nodes, std::size_t samples, std::string_view filter = "heat",
                      double p = 0.4) {
  Random random(nodes, samples);
  Case drawn{draw_graph("erdos-renyi", {"nodes=" + std::to_string(nodes), "p=" + std::to_string(p)}, random),
             make_filter(filter),
             {}};
  drawn.moments = moments_of(
      filtered_signals(white_noise(samples, nodes, random), graph_spectrum(drawn.graph), drawn.filter));
  return drawn;
}

/// Runs a test once for each instruction set that the machine has.
class OnEachInstructionSet : public ::testing::TestWithParam<std::size_t> {
 public:
  static auto indices() { return ::testing::Range(std::size_t{0}, available_kernels().size()); }

  static std::string name(const ::testing::TestParamInfo<std::size_t>& info) {
    std::string text = available_kernels()[info.param].instruction_set;
    std::erase(text, '-');
    return text;
  }

 protected:
  static const Kernels& kernels() { return available_kernels()[GetParam()]; }
};

}  // namespace figlearn::wasserstein
