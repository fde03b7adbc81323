#include "graph/signals.hpp"

#include <cmath>

#include "graph/laplacian.hpp"
#include "linalg/products.hpp"

namespace figlearn {

Matrix white_noise(std::size_t samples, std::size_t nodes, Random& random) {
  Matrix noise(samples, nodes);
  for (double& value : values_of(noise)) value = random.normal();
  return noise;
}

Spectrum graph_spectrum(const Matrix& weights, Degrees degrees) {
  Matrix l = laplacian(weights);
  if (degrees == Degrees::absolute) l.diagonal() -= 2 * weights.cwiseMin(0).rowwise().sum();
  Spectrum spectrum = decompose(l);
  spectrum.values = (spectrum.values > 1e-13 * spectrum.values.maxCoeff()).select(spectrum.values, 0);
  return spectrum;
}

Matrix filtered_signals(const Matrix& noise, const Spectrum& graph, const Filter& filter) {
  return noise * compose(graph.vectors, filter.response(graph.values));
}

void add_measurement_noise(Matrix& signals, double level, Random& random) {
  const double deviation = level * signals.norm() / std::sqrt(signals.size());
  for (double& value : values_of(signals)) value += deviation * random.normal();
}

}  // namespace figlearn
