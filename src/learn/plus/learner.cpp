#include "learn/plus/learner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "learn/edge_choice.hpp"
#include "learn/plus/search.hpp"
#include "learn/varying_nodes.hpp"

namespace figlearn::plus {
namespace {

constexpr Index fewest_nodes = 4;  // On fewer, any covariance fits any graph equally well. Derived.
// Where the warnings begin. These are round numbers, and affect no result.
constexpr double doubtful_f1 = 0.75;
constexpr double doubtful_confidence = 0.95;
constexpr double notable_background = 0.01;

/// Some weights are negative. A constant added to all of them moves no eigenvector, and keeps the constant
/// vector's eigenvalue the least.
FittedFilter fitted_filter(const FittedModel& model, const Sample& sample, const VaryingNodes& nodes) {
  const Array& eigenvalues = model.filter.eigenvalues;
  const double lift = std::max(0.0, 1e-3 * (eigenvalues.maxCoeff() - eigenvalues[0]) - eigenvalues[0]);
  Array variances = model.filter.log_variance.exp();
  Indices by_variance(variances.size());
  std::iota(by_variance.begin(), by_variance.end(), 0);
  std::ranges::stable_sort(by_variance, std::greater<>(), [&](Index a) { return variances[a]; });
  by_variance.resize(sample.cuts.size());
  variances(by_variance) *= sample.cuts;

  const Index zeros = nodes.all - eigenvalues.size();
  FittedFilter fitted{nodes.graph_of(model.weights + lift / sample.nodes()), Array::Zero(nodes.all),
                      Array::Constant(nodes.all, std::sqrt(sample.unit * sample.constant_variance / zeros))};
  fitted.eigenvalues.tail(eigenvalues.size()) = eigenvalues + lift;
  fitted.response.tail(eigenvalues.size()) = (sample.unit * variances).sqrt();
  return fitted;
}

std::vector<std::string> warnings_about(const ModelAverage& average, const EdgeChoice& choice,
                                        Index signals) {
  std::vector<std::string> warnings;
  if (choice.expected_f1 < doubtful_f1) {
    warnings.push_back(
        fmt::format("{} signals are too few to tell the edges: expect {:.0f}% of those returned to be real, "
                    "and {:.0f}% of the real ones to be among them.",
                    signals, 100 * choice.expected_precision, 100 * choice.expected_recall));
  }
  if (average.confidence < doubtful_confidence) {
    warnings.emplace_back(
        "The signals do not settle whether the filter rises or falls, and the two give different graphs.");
  }
  if (average.background_share > notable_background) {
    warnings.emplace_back(
        "The model fits badly: no sparse graph explains the signals to within their sampling noise. The "
        "edges are the strongest links, but their probabilities and the expected precision and recall are "
        "too hopeful.");
  }
  return warnings;
}

/// No edges, under a filter that is flat.
GraphFit blank_fit(const Matrix& covariance, std::string warning) {
  const Index n = covariance.rows();
  Estimate estimate;
  estimate.weights = estimate.adjacency = Matrix::Zero(n, n);
  estimate.filter = {estimate.weights, Array::Zero(n), Array::Constant(n, std::sqrt(covariance.trace() / n))};
  estimate.warnings.push_back(std::move(warning));
  return {std::move(estimate), Matrix::Zero(n, n)};
}

}  // namespace

GraphFit fit_graph(const Moments& moments, bool weighted, Monitor& monitor) {
  const VaryingNodes nodes(moments.covariance.diagonal());
  const bool has_enough = std::ssize(nodes.kept) >= fewest_nodes && moments.count >= 2;
  const auto sample =
      has_enough ? prepare_sample(moments.covariance(nodes.kept, nodes.kept), moments.count) : std::nullopt;
  if (!sample) {
    return blank_fit(moments.covariance,
                     fmt::format("The signals tell nothing about a graph: that takes at least {} nodes "
                                 "that vary, and some pairs that differ from others.",
                                 fewest_nodes));
  }
  const auto average = search_models(*sample, weighted, monitor);
  if (!average) {
    return blank_fit(moments.covariance,
                     "The fit broke down from every start, so no edges are returned. Try another method.");
  }

  const EdgeChoice choice = choose_edges(average->probabilities);
  Estimate estimate;
  estimate.weights = nodes.graph_of(weighted ? average->real_weights : average->probabilities);
  estimate.adjacency = nodes.graph_of((average->probabilities >= choice.threshold).cast<double>());
  estimate.filter = fitted_filter(average->model, *sample, nodes);
  estimate.expected_precision = choice.expected_precision;
  estimate.expected_recall = choice.expected_recall;
  estimate.warnings = warnings_about(*average, choice, moments.count);
  return {std::move(estimate), nodes.graph_of(average->probabilities), average->background_share,
          average->confidence};
}

}  // namespace figlearn::plus
