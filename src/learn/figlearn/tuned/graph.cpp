#include "learn/figlearn/tuned/graph.hpp"

#include <algorithm>
#include <utility>

#include "graph/laplacian.hpp"
#include "linalg/runtime.hpp"

namespace figlearn::wasserstein {

TunedGraph::TunedGraph(const Matrix& target, const Array& logits, const Settings& settings,
                       const Kernels& kernels, Profile& profile)
    : size_(target.rows()),
      equal_gap_(static_cast<float>(settings.equal_gap)),
      reuse_tolerance_(settings.reuse_tolerance),
      schedule_(settings.adam),
      algebra_(size_, kernels, thread_count(), profile),
      tracker_(size_, settings, algebra_, profile),
      target_(size_, Shape::lower),
      laplacian_(target_),
      kept_(target_),
      projected_(target_),
      weighed_(target_),
      gradient_(target_),
      logits_(target_),
      mean_(target_),
      mean_square_(target_),
      eigenvalues_(size_),
      wanted_(Array::Zero(size_)),
      gains_(target_.padded_size()),
      slopes_(gains_.size()),
      gradient_diagonal_(gains_.size()),
      degree_shares_(target_.panels() * gains_.size()) {
  for (std::size_t i = 0, pair = 0; i < size_; ++i) {
    *target_.at(i, i) = static_cast<float>(target(i, i) / 2);
    for (std::size_t j = i + 1; j < size_; ++j, ++pair) {
      *target_.at(j, i) = static_cast<float>(target(i, j));
      *logits_.at(j, i) = static_cast<float>(logits[pair]);
    }
  }
  // The gradient is zero, so this only builds the first Laplacian.
  advance(settings.adam, laplacian_);
}

Projection TunedGraph::project() {
  if (tracker_.follow(laplacian_)) {
    algebra_.change_basis(target_, tracker_.basis(), projected_);
    for (std::size_t i = 0; i < size_; ++i) wanted_[i] = *projected_.at(i, i);
  }
  std::copy_n(tracker_.eigenvalues().begin(), size_, eigenvalues_.begin());
  return {eigenvalues_, wanted_};
}

double TunedGraph::differentiate(const Response& response) {
  for (std::size_t i = 0; i < size_; ++i) {
    gains_[i] = static_cast<float>(response.gains[i]);
    slopes_[i] = static_cast<float>(response.slopes[i]);
  }
  const double squares =
      algebra_.sum(algebra_.kernels().weigh, {tracker_.in_basis(), projected_, tracker_.eigenvalues().data(),
                                              gains_.data(), slopes_.data(), equal_gap_, weighed_});
  for (std::size_t i = 0; i < size_; ++i)
    *weighed_.at(i, i) = slopes_[i] * (gains_[i] - *projected_.at(i, i));
  const double gradient_squares = algebra_.sum(algebra_.kernels().squares_below, weighed_);
  tracker_.leave_basis(weighed_, reuse_tolerance_ * reuse_tolerance_ * gradient_squares, gradient_);
  for (std::size_t i = 0; i < size_; ++i) gradient_diagonal_[i] = *gradient_.at(i, i);
  return 2 * squares;
}

void TunedGraph::step(bool keep) {
  // To keep L, write the next one over the L kept before.
  advance(schedule_.next(), keep ? kept_ : laplacian_);
  if (keep) std::swap(kept_, laplacian_);
}

void TunedGraph::advance(const AdamSettings& adam, PanelMatrix& next) {
  algebra_.run(algebra_.kernels().step_graph,
               {gradient_, gradient_diagonal_.data(), laplacian_, logits_, mean_, mean_square_, next,
                degree_shares_.data(), static_cast<float>(1 - adam.beta1), static_cast<float>(1 - adam.beta2),
                static_cast<float>(adam.rate), static_cast<float>(adam.epsilon)});
  float* degrees = degree_shares_.data();
  for (std::size_t panel = 1; panel < next.panels(); ++panel) {
    const float* shares = degrees + panel * next.padded_size();
    for (std::size_t i = panel * panel_width; i < next.padded_size(); ++i) degrees[i] += shares[i];
  }
  for (std::size_t i = 0; i < size_; ++i) *next.at(i, i) = degrees[i] / 2;
}

Matrix TunedGraph::kept_weights() const {
  Matrix weights = Matrix::Zero(size_, size_);
  for (std::size_t i = 0; i < size_; ++i) {
    for (std::size_t j = 0; j < i; ++j) set_edge(weights, i, j, -*kept_.at(i, j));
  }
  return weights;
}

}  // namespace figlearn::wasserstein
