#include "learn/auto/classifier.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"

namespace figlearn::automatic {
namespace {

/// A few networks of one shape, whose log odds are averaged.
struct Ensemble {
  Index networks = 0;
  /// For each input its least and greatest values in the training, its mean and its deviation.
  std::span<const float> inputs;
  /// Each has, for each network in turn, a row for each output, which ends in its bias.
  std::array<std::span<const float>, 3> layers;
};

#include "learn/auto/classifier.inc"
#include "learn/auto/sparse/classifier.inc"

using Weights = Eigen::Map<const SingleMatrix>;

/// A column for each case. A network is not trusted beyond what it has seen.
SingleMatrix standard_inputs(const Ensemble& ensemble, Index first, SingleMatrix values) {
  for (Index k = 0; k < values.rows(); ++k) {
    const auto seen = ensemble.inputs.subspan(4 * (first + k), 4);
    values.row(k) = (values.row(k).array().max(seen[0]).min(seen[1]) - seen[2]) / seen[3];
  }
  return values;
}

/// The inputs are each case's `own`, and then those that all share.
SingleMatrix log_odds_of(const Ensemble& ensemble, const SingleMatrix& own, const Vector& shared) {
  if (4 * (own.rows() + shared.size()) != std::ssize(ensemble.inputs))
    throw std::logic_error("the features have changed: run calibration/run.sh");
  const SingleMatrix own_inputs = standard_inputs(ensemble, 0, own);
  const Eigen::VectorXf shared_inputs = standard_inputs(ensemble, own.rows(), shared.cast<float>());
  SingleMatrix sum;
  for (Index network = 0; network < ensemble.networks; ++network) {
    const auto weights_of = [&](Index layer, Index inputs) {
      const Index size = std::ssize(ensemble.layers.at(layer)) / ensemble.networks;
      return Weights(ensemble.layers.at(layer).data() + network * size, size / (inputs + 1), inputs + 1);
    };
    const Weights first = weights_of(0, own.rows() + shared.size());
    SingleMatrix sums = first.leftCols(own.rows()) * own_inputs;
    sums.colwise() += first.middleCols(own.rows(), shared.size()) * shared_inputs + first.rightCols<1>();
    for (const Index layer : {1, 2}) {
      const Weights next = weights_of(layer, sums.rows());
      const SingleMatrix hidden = sums.array().tanh();
      sums = SingleMatrix(next.leftCols(hidden.rows()) * hidden).colwise() + next.rightCols<1>();
    }
    sum = network == 0 ? sums : SingleMatrix(sum + sums);
  }
  return sum / ensemble.networks;
}

}  // namespace

Array edge_probabilities(const Features& features) {
  const SingleMatrix& of_pairs = features.of_pairs;
  Array log_odds(of_pairs.cols());
  in_runs(log_odds.size(), of_pairs.rows(), [&](Index first, Index count) {
    log_odds.segment(first, count) =
        log_odds_of(pair_ensemble, of_pairs.middleCols(first, count), features.of_table)
            .row(0)
            .cast<double>();
  });
  // Degrees hardly grow with a graph, so on more nodes than it has seen the odds fall as they rise in number.
  const double most_nodes_seen = pair_ensemble.inputs[4 * of_pairs.rows() + 1];
  return (log_odds - std::max(0.0, features.of_table[0] - most_nodes_seen)).logistic();
}

Array wide_edge_log_odds(const Features& features) {
  return log_odds_of(wide_ensemble, features.of_pairs, features.of_table).row(0).cast<double>();
}

TableKind table_kind(const Features& features) {
  const SingleMatrix log_odds = log_odds_of(table_ensemble, SingleMatrix(0, 1), features.of_table);
  const Array chances = log_odds.col(0).cast<double>().array().logistic();
  return {chances[0], chances[1], chances[2]};
}

double filter_probability(const Features& features, const Vector& of_filter) {
  return logistic(log_odds_of(filter_ensemble, of_filter.cast<float>(), features.of_table)(0, 0));
}

}  // namespace figlearn::automatic
