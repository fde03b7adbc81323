#pragma once

#include "graph/pairs.hpp"

namespace figlearn {

/// The nodes whose values vary by more than rounding. The others take no part, and get no edges.
struct VaryingNodes {
  Index all;
  Indices kept;

  explicit VaryingNodes(const Array& variances)
      : all(variances.size()), kept(indices_where(variances > 1e-18 * variances.mean())) {}

  Matrix among_all(const Matrix& among_kept) const {
    Matrix graph = Matrix::Zero(all, all);
    graph(kept, kept) = among_kept;
    return graph;
  }
  Matrix graph_of(const Array& pairs) const {
    if (std::ssize(kept) == all) return matrix_of_pairs(pairs, all);
    return among_all(matrix_of_pairs(pairs, std::ssize(kept)));
  }
};

}  // namespace figlearn
