#pragma once

#include <cmath>

#include "graph/models/model.hpp"
#include "graph/signals.hpp"
#include "linalg/moments.hpp"
#include "support/matrices.hpp"

namespace figlearn::plus {

using testing::identical;
using testing::largest_difference;

struct DrawnProblem {
  Matrix truth;
  Matrix signals;

  Moments moments() const { return moments_of(signals); }
};

inline DrawnProblem signals_on(Matrix truth, const Filter& filter, std::size_t count, Random& random) {
  Matrix signals = filtered_signals(white_noise(count, truth.rows(), random), graph_spectrum(truth), filter);
  return {std::move(truth), std::move(signals)};
}

inline DrawnProblem draw_problem(std::string_view model, const std::vector<std::string>& settings,
                                 const Filter& filter, std::size_t count, std::uint64_t seed) {
  Random random(seed, 6);
  return signals_on(draw_graph(model, settings, random), filter, count, random);
}

}  // namespace figlearn::plus
