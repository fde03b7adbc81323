#pragma once

// The parts of a model file that only a sparse model has. Each function writes its part, or reads and checks
// it.

#include "model/sparse/autoregression.hpp"
#include "model/sparse_model.hpp"
#include "store/model_group.hpp"

namespace figlearn {

template <bool IsRead>
void transfer_pairs(const ModelGroup<IsRead>& group, auto& graph, Index n) {
  auto& pairs = graph.pairs;
  const StoredValues nodes{{0, n - 1.0}, hdf5::Stored::short_integer};
  const StoredValues lags{{0, 255}, hdf5::Stored::byte};
  group.number_of_each("source", pairs, &WeightedPair::source, any_size, nodes);
  const Index count = std::ssize(pairs);
  group.number_of_each("target", pairs, &WeightedPair::target, count, nodes);
  group.number_of_each("weight", pairs, &WeightedPair::weight, count, {{-1e38, 1e38}, hdf5::Stored::single});
  group.number_of_each("strength", pairs, &WeightedPair::strength, count, {{-1, 1}, hdf5::Stored::single});
  group.number_of_each("forward_lag", pairs, &WeightedPair::forward_lag, count, lags);
  group.number_of_each("backward_lag", pairs, &WeightedPair::backward_lag, count, lags);
  group.number_of_each("is_edge", pairs, &WeightedPair::is_edge, count, {probability, hdf5::Stored::byte});
  if constexpr (IsRead) graph.nodes = n;
  const auto ends = [](const WeightedPair& pair) { return std::pair(pair.source, pair.target); };
  group.require(
      std::ranges::all_of(pairs, [](const WeightedPair& pair) { return pair.source < pair.target; }),
      "target", "is not always above the source");
  group.require(std::ranges::adjacent_find(pairs, std::greater_equal<>(), ends) == pairs.end(), "source",
                "is out of order, or repeats a pair");
}

void transfer_bands(const auto& group, auto& filter) {
  group.vector("eigenvalues", filter.eigenvalues, any_size, {non_negative});
  group.require(filter.eigenvalues.size() > 0 && std::ranges::is_sorted(values_of(filter.eigenvalues)),
                "eigenvalues", "is empty, or does not rise");
  group.vector("response", filter.response, filter.eigenvalues.size(), {non_negative});
  group.vector("share", filter.shares, filter.eigenvalues.size(), {probability});
}

void transfer_imputer(const auto& group, auto& imputer, Index n) {
  const std::identity itself;
  const StoredValues correlations{{-1, 1}, hdf5::Stored::single};
  group.vector("deviation", imputer.deviations, n, {positive});
  group.matrix("loading", imputer.loadings, n, any_size, {{-1e6, 1e6}});
  group.vector("remainder", imputer.remainders, n, {{1e-6, 1e6}});
  group.number_of_each("size", imputer.sizes, itself, n,
                       {{0, SparseImputer::most_neighbours}, hdf5::Stored::byte});
  Index neighbours = 0;
  Index pairs = 0;
  for (const Index size : imputer.sizes) {
    neighbours += size;
    pairs += count_correlations(size);
  }
  group.number_of_each("neighbour", imputer.neighbours, itself, neighbours,
                       {{0, n - 1.0}, hdf5::Stored::short_integer});
  group.number_of_each("correlation", imputer.correlations, itself, pairs, correlations);
  group.vector("known_share", imputer.known_shares, any_size, {probability});
  const Index shares = imputer.known_shares.size();
  group.require(shares > 0 && std::ranges::is_sorted(values_of(imputer.known_shares)), "known_share",
                "is empty, or does not rise");
  group.vector("spread", imputer.spreads, shares, {positive});
  if (!group.has("autocorrelation", imputer.is_series())) return;
  group.vector("autocorrelation", imputer.autocorrelations, n + imputer.loadings.cols(), {{-0.9999, 0.9999}});
  if (group.has("partial_autocorrelation", imputer.later_partials.size() > 0)) {
    group.matrix("partial_autocorrelation", imputer.later_partials, imputer.autocorrelations.size(), any_size,
                 {{-0.9999, 0.9999}, hdf5::Stored::single});
    group.require(imputer.later_partials.cols() < longest_look_back, "partial_autocorrelation",
                  "has too many lags");
  }
  group.number_of_each("innovation_correlation", imputer.innovation_correlations, itself, pairs,
                       correlations);
  group.vector("series_spread", imputer.series_spreads, shares, {positive});
}

}  // namespace figlearn
