#pragma once

#include <vector>

#include "model/series/autoregression.hpp"

namespace figlearn::series {

/// Fits an autoregression by ridge regression with three penalties: none on a node's own past, a light one on
/// its neighbours', and a heavy one on the rest. Generalised cross-validation (Golub, Heath and Wahba, 1979)
/// sets their size, starting from that of the last fit.
class GraphRegression {
 public:
  /// A node's neighbours are those with its greatest `weights`.
  explicit GraphRegression(const Matrix& weights);

  /// `products` is the mean of zzᵀ over so many runs z of order + 1 rows, oldest first.
  Autoregression fit(const Matrix& products, double runs);

 private:
  /// Each node, and then its neighbours.
  std::vector<Indices> near_;
  /// As a power of ten.
  int penalty_ = 0;
};

/// The same model, written with more lags.
Autoregression with_order(Autoregression model, Index order);

}  // namespace figlearn::series
