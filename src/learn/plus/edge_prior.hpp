#pragma once

#include <functional>

#include "linalg/matrix.hpp"

namespace figlearn::plus {

/// Each weight's Gaussian posterior with its own prior divided out: what the data and the other pairs say of
/// it.
struct Cavity {
  Array mean;
  Array variance;
};

/// A spike and a slab. A weight is drawn near `base` or, with probability `density`, near `base + height`. In
/// an unweighted graph both variances are zero. A filter absorbs any base and height.
struct EdgePrior {
  double base = 0;
  double height = 1;
  /// At most ½, which is what tells a graph from its complement.
  double density = 0.2;
  /// Among pairs that are not edges: structure in the signals that no sparse graph explains.
  double background_variance = 0;
  double edge_variance = 0;
};

/// The posterior of each weight, given its cavity.
struct EdgePosterior {
  Array probability;
  Array mean;
  /// The mean if the pair is an edge.
  Array mean_if_edge;
  double mean_variance = 0;
  /// log Π ∫ prior(w) exp(-(w - mean)² / (2 variance)) dw
  double log_evidence = 0;
};

EdgePosterior edge_posterior(const Cavity& cavity, const EdgePrior& prior);

/// The cost, for each pair, of a variance as great as height². Without it the two levels would blur into one
/// Gaussian wherever the data are weak.
struct VariancePenalties {
  double background = 0;
  double edge = 0;

  double of(const EdgePrior& prior, Index pairs) const;
};

/// Steps of expectation-maximisation in the levels and their variances, and in the density if the cavities
/// are narrow enough to count edges.
EdgePrior refine_edge_prior(const Cavity& cavity, EdgePrior prior, const VariancePenalties& penalties,
                            int steps);

/// A prior with sharp levels, averaged over a grid of densities by their evidence and `log_prior`.
/// `precision` is the current guess at 1 / the weights' variance.
EdgePrior average_over_densities(const Cavity& cavity, Index nodes, double precision,
                                 const std::function<double(const EdgePrior&)>& log_prior);

}  // namespace figlearn::plus
