#include "learn/figlearn/plain/network.hpp"

namespace figlearn::wasserstein {

PlainNetwork::PlainNetwork(Network start)
    : network_(std::move(start)), kept_(network_), values_(network_.size() + 1) {}

FilterState PlainNetwork::aim_at(const Projection& projection) {
  values_.front() = projection.eigenvalues;
  wanted_ = projection.wanted;
  return evaluate();
}

FilterState PlainNetwork::evaluate() {
  for (std::size_t l = 0; l < network_.size(); ++l) {
    Matrix& output = values_[l + 1];
    output.noalias() = values_[l] * network_[l].weights.transpose();
    output.rowwise() += network_[l].biases.transpose();
    if (l + 1 < network_.size()) output = output.cwiseMax(0);
  }
  const Array x = values_.back();
  gains_ = x.max(0) + (-x.abs()).exp().log1p();
  return {(gains_ - wanted_).square().sum(), gains_.sum()};
}

FilterState PlainNetwork::step(double rate) {
  // The misfit's derivative in a layer's output, a row for each eigenvalue.
  Matrix deltas = 2 * (gains_ - wanted_) * Array(values_.back()).logistic();
  for (std::size_t l = network_.size(); l-- > 0;) {
    Layer& layer = network_[l];
    const Matrix in_input = deltas * layer.weights;
    layer.weights.noalias() -= rate * deltas.transpose() * values_[l];
    layer.biases -= rate * deltas.colwise().sum();
    deltas = (values_[l].array() > 0).select(in_input, 0);
  }
  return evaluate();
}

Response PlainNetwork::response() {
  Matrix tangents = Matrix::Ones(gains_.size(), 1);
  for (std::size_t l = 0; l < network_.size(); ++l) {
    if (l > 0) tangents = (values_[l].array() > 0).select(tangents, 0);
    tangents = tangents * network_[l].weights.transpose();
  }
  slopes_ = Array(tangents) * Array(values_.back()).logistic();
  return {gains_, slopes_};
}

}  // namespace figlearn::wasserstein
