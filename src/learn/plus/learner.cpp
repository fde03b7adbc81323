#include "learn/plus/learner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "learn/edge_choice.hpp"
#include "learn/plus/breakdown.hpp"
#include "learn/plus/filter_fit.hpp"
#include "learn/plus/search.hpp"
#include "learn/plus/sparse/first_links.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"

namespace figlearn::plus {
namespace {

constexpr Index fewest_nodes = 4;  // On fewer, any covariance fits any graph equally well. Derived.
// Where the warnings begin. These are round numbers, and affect no result.
constexpr double doubtful_f1 = 0.75;
constexpr double notable_background = 0.01;

/// Some weights may be negative. A constant added to all of them moves no eigenvector, and keeps the constant
/// vector's eigenvalue the least.
FittedFilter fitted_filter(const Array& weights, const Array& eigenvalues, const Array& variances,
                           double constant_variance, const VaryingNodes& nodes) {
  const double lift = std::max(0.0, 1e-3 * (eigenvalues.maxCoeff() - eigenvalues[0]) - eigenvalues[0]);
  const Index zeros = nodes.all - eigenvalues.size();
  FittedFilter fitted{nodes.graph_of(weights + lift / (eigenvalues.size() + 1)), Array::Zero(nodes.all),
                      Array::Constant(nodes.all, std::sqrt(constant_variance / zeros))};
  fitted.eigenvalues.tail(eigenvalues.size()) = eigenvalues + lift;
  fitted.response.tail(eigenvalues.size()) = variances.sqrt();
  return fitted;
}

/// In the signals' units, and with the sample's cuts undone.
Array restored_variances(const FilterValues& filter, const Sample& sample) {
  Array variances = filter.log_variance.exp();
  Indices by_variance(variances.size());
  std::iota(by_variance.begin(), by_variance.end(), 0);
  std::ranges::stable_sort(by_variance, std::greater<>(), [&](Index a) { return variances[a]; });
  by_variance.resize(sample.cuts.size());
  variances(by_variance) *= sample.cuts;
  return sample.unit * variances;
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

Estimate estimate_of(const SettledGraph& graph, const VaryingNodes& nodes) {
  Estimate estimate = with_chosen_edges(graph.probabilities, choose_edges(graph.probabilities), nodes);
  estimate.filter = fitted_filter(graph.weights, graph.filter.eigenvalues, graph.filter.log_variance.exp(),
                                  graph.constant_variance, nodes);
  estimate.filter->is_settled = true;
  if (std::ssize(nodes.kept) == nodes.all)
    estimate.filter->matrix = by_rows(graph.gain * graph.filter_matrix.cast<double>());
  return estimate;
}

std::optional<FittedFilter> refitted(FittedFilter filter, const Matrix& covariance, double signals) try {
  const Index size = covariance.rows() - 1;
  const Spectrum spectrum = decompose(laplacian(filter.graph));
  const Array variances =
      diagonal_in_basis(covariance, spectrum.vectors).max(1e-12 * covariance.trace() / size);
  const Array eigenvalues = spectrum.values.tail(size);
  const FilterValues values =
      fit_filter_to_known_graph({eigenvalues, variances.tail(size) / variances.mean(), signals},
                                filter_basis(eigenvalues, Array::Zero(size), signals, {}));
  filter.response << std::sqrt(variances[0]), (variances.mean() * values.log_variance.exp()).sqrt();
  filter.matrix = compose(spectrum.vectors, filter.response);
  return filter;
} catch (const Breakdown&) {
  return std::nullopt;
}

GraphSearch::GraphSearch(const Moments& moments, bool weighted, std::function<void()> claim_memory)
    : moments_(moments),
      weighted_(weighted),
      claim_memory_(std::move(claim_memory)),
      nodes_(moments.covariance.diagonal()) {}

GraphFit GraphSearch::fit(Monitor& monitor) {
  const bool has_left = has_tried_shortcut_;
  if (const SettledGraph* graph = shortcut(monitor))
    return {estimate_of(*graph, nodes_), nodes_.graph_of(graph->probabilities), 0, 1};
  if (!has_left) leave_shortcut(monitor);
  return search_in_full(monitor);
}

SettledGraph* GraphSearch::shortcut(Monitor& monitor) {
  if (has_shortcut() && !std::exchange(has_tried_shortcut_, true)) {
    const Matrix& all = moments_.covariance;
    const Matrix part =
        std::ssize(nodes_.kept) < nodes_.all ? gathered(all, nodes_.kept, nodes_.kept) : Matrix();
    settled_ = settle_graph(part.size() > 0 ? part : all, moments_.count - 1, monitor);
  }
  return settled_ ? &*settled_ : nullptr;
}

void GraphSearch::leave_shortcut(Monitor& monitor) const {
  if (nodes_.all < fewest_sparse_nodes) return;
  if (claim_memory_) claim_memory_();
  monitor.start_over();
}

GraphFit GraphSearch::search_in_full(Monitor& monitor) const {
  const bool has_enough = std::ssize(nodes_.kept) >= fewest_nodes && moments_.count >= 2;
  const auto sample = has_enough
                          ? prepare_sample(moments_.covariance(nodes_.kept, nodes_.kept), moments_.count)
                          : std::nullopt;
  if (!sample) {
    return blank_fit(moments_.covariance,
                     fmt::format("The signals tell nothing about a graph: that takes at least {} nodes "
                                 "that vary, and some pairs that differ from others.",
                                 fewest_nodes));
  }
  const auto average = search_models(*sample, weighted_, monitor);
  if (!average) {
    return blank_fit(moments_.covariance,
                     "The fit broke down from every start, so no edges are returned. Try another method.");
  }

  const EdgeChoice choice = choose_edges(average->probabilities);
  Estimate estimate = with_chosen_edges(average->probabilities, choice, nodes_);
  if (weighted_) estimate.weights = nodes_.graph_of(average->real_weights);
  const FittedModel& model = average->model;
  estimate.filter =
      fitted_filter(model.weights, model.filter.eigenvalues, restored_variances(model.filter, *sample),
                    sample->unit * sample->constant_variance, nodes_);
  estimate.warnings = warnings_about(*average, choice, moments_.count);
  const bool misses_hubs =
      has_many_nodes() && !model.filter.rises() &&
      has_faint_hubs(gathered(moments_.covariance, nodes_.kept, nodes_.kept), moments_.count - 1);
  if (misses_hubs) estimate.warnings.emplace_back(hubs_warning);
  return {std::move(estimate), nodes_.graph_of(average->probabilities), average->background_share,
          average->confidence, misses_hubs};
}

}  // namespace figlearn::plus
