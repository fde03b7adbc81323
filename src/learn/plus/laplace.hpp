#pragma once

#include "learn/plus/edge_prior.hpp"
#include "learn/plus/filter_basis.hpp"
#include "learn/plus/gaussian_posterior.hpp"
#include "learn/plus/sample.hpp"

namespace figlearn::plus {

/// A graph of real weights, and the filter that was fitted to it.
struct FittedModel {
  Array weights;
  FilterValues filter;
  /// Of each eigenvalue, under the posterior.
  Array eigenvalue_variances;
};

/// Laplace's approximation to the posterior near one graph, under a Gaussian prior.
struct LaplaceFit {
  FittedModel model;
  Cavity cavity;
  /// The cavities' mean precision.
  double information = 0;
  /// From the weights to the Gaussian posterior's mean.
  Array step;
  /// The greatest relative change that the step makes to one eigenvector's covariance with all.
  double covariance_change = 0;
  /// The negative log evidence, but for the part that the cavities leave to the edge prior.
  double cost = 0;
};

/// Whether the step holds the filter fixed, or lets it follow.
enum class FilterInStep { fixed, profiled };

/// Fits the filter to `model.weights`, from the filter in `model` if it has one, and expands the likelihood
/// there. Throws Breakdown.
LaplaceFit laplace_fit(const Sample& sample, const FittedModel& model, const GaussianPrior& prior,
                       const FilterPrior& filter_prior, FilterInStep filter, ConjugateGradients& solver);

}  // namespace figlearn::plus
