#include "learn/figlearn/known.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "graph/signals.hpp"
#include "linalg/products.hpp"

namespace figlearn::wasserstein {

KnownGraph::KnownGraph(const Matrix& target, const Matrix& weights) : weights_(weights) {
  Spectrum spectrum = graph_spectrum(weights_);
  eigenvalues_ = std::move(spectrum.values);
  wanted_ = diagonal_in_basis(target, spectrum.vectors);
  off_diagonal_ = std::max(0.0, target.squaredNorm() - wanted_.square().sum());
}

bool is_known_without_graph(const Filter& filter) {
  const Curve narrow = filter.curve(Array{{0, 1, 2}});
  const Curve wide = filter.curve(Array{{0, 3, 7}});
  return narrow.gain(0.5) == wide.gain(0.5) && narrow.gain(1.5) == wide.gain(1.5);
}

KnownFilter::KnownFilter(const Filter& filter, bool fits_gain)
    : curve_(filter.curve(Array{{0, 1}})), fits_gain_(fits_gain) {}

FilterState KnownFilter::aim_at(const Projection& projection) {
  const auto& [eigenvalues, wanted] = projection;
  // A Laplacian's least eigenvalue is 0, where many filters jump. Rounding must move none across it.
  const Array x = (eigenvalues > std::max(eigenvalues.minCoeff(), 0.0)).select(eigenvalues, 0);
  const Array gains = x.unaryExpr(std::cref(curve_.gain));
  const double overlap = (gains * wanted).sum();
  if (fits_gain_ && overlap > 0) factor_ = overlap / gains.square().sum();
  gains_ = factor_ * gains;
  slopes_ = factor_ * x.unaryExpr(std::cref(curve_.slope));
  return state_ = {(gains_ - wanted).square().sum(), gains_.sum()};
}

}  // namespace figlearn::wasserstein
