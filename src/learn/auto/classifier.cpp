#include "learn/auto/classifier.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "linalg/parallel.hpp"

namespace figlearn::automatic {
namespace {

#include "learn/auto/classifier.inc"

constexpr Index pairs_at_once = 4096;  // Bounds the memory.

/// A layer's row for each output ends in its bias. The inputs are a column for each pair.
Matrix through_layer(std::span<const double> layers, Index network, const Matrix& inputs) {
  const Index width = inputs.rows() + 1;
  const Index size = std::ssize(layers) / networks;
  const Eigen::Map<const Matrix> weights(layers.data() + network * size, size / width, width);
  return Matrix(weights.leftCols(inputs.rows()) * inputs).colwise() + weights.col(inputs.rows());
}

/// tanh, by way of the function that Eigen vectorises.
Matrix activated(const Matrix& sums) {
  return 2 * (2 * sums.array()).logistic() - 1;
}

/// The network is not trusted beyond what it has seen.
Matrix standard_inputs(Matrix features) {
  for (Index k = 0; k < features.rows(); ++k) {
    auto row = features.row(k).array();
    row = (row.max(least_inputs.at(k)).min(greatest_inputs.at(k)) - input_means.at(k)) / input_scales.at(k);
  }
  return features;
}

}  // namespace

Array edge_probabilities(const Features& features) {
  const Matrix& of_pairs = features.of_pairs;
  const auto& of_table = features.of_table;
  if (of_pairs.rows() + of_table.size() != std::ssize(input_means))
    throw std::logic_error("the features have changed: run calibration/run.sh");
  Array log_odds = Array::Zero(of_pairs.cols());
  in_parallel((log_odds.size() + pairs_at_once - 1) / pairs_at_once, [&](Index run) {
    const Index first = run * pairs_at_once;
    const Index count = std::min(pairs_at_once, log_odds.size() - first);
    Matrix inputs(input_means.size(), count);
    inputs << of_pairs.middleCols(first, count), of_table.replicate(1, count);
    inputs = standard_inputs(std::move(inputs));
    for (Index k = 0; k < networks; ++k) {
      const Matrix hidden = activated(through_layer(first_layers, k, inputs));
      const Array own =
          through_layer(last_layers, k, activated(through_layer(second_layers, k, hidden))).row(0);
      log_odds.segment(first, count) += own / networks;
    }
  });
  // Degrees hardly grow with a graph, so on more nodes than it has seen the odds fall as they rise in number.
  return (log_odds - std::max(0.0, of_table[0] - greatest_inputs.at(of_pairs.rows()))).logistic();
}

}  // namespace figlearn::automatic
