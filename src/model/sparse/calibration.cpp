#include "model/sparse/calibration.hpp"

#include "model/sparse/block_filler.hpp"
#include "stats/fill_errors.hpp"
#include "stats/random.hpp"

namespace figlearn {
namespace {

using ByteDraws = Eigen::Array<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

ByteDraws random_bytes(Index rows, Index columns) {
  ByteDraws draws(rows, columns);
  Random random(0);
  std::uint64_t bits = 0;
  for (Index k = 0; k < draws.size(); ++k, bits >>= 8) {
    if (k % 8 == 0) bits = random.bits();
    draws.data()[k] = static_cast<std::uint8_t>(bits);
  }
  return draws;
}

/// Keeps about a share of the values in those rows, and fills some of the others. Returns the factor on their
/// deviations with which 95% of the intervals hold, or a gap if there were too few.
double spread_needed(const SparseImputer& imputer, const SingleMatrix& truth, const Array& times,
                     const ByteDraws& draws, const Indices& rows, double share) {
  constexpr Index fewest_ratios = 40;
  const Index wanted = std::clamp<Index>(4 * truth.rows(), 2000, 20'000);  // Budget.
  if (rows.empty()) return gap_value;
  const auto is_hidden = [&](Index i, Index t) { return draws(i, t) >= 256 * share; };
  SingleMatrix known = truth;
  for (Index i = 0; i < known.rows(); ++i) {
    for (const Index t : rows) {
      if (is_hidden(i, t)) known(i, t) = std::numeric_limits<float>::quiet_NaN();
    }
  }
  const BlockFiller filler(imputer, std::move(known), times);
  std::vector<double> ratios;
  Random random(1);
  for (Index attempt = 0; attempt < 40 * wanted && std::ssize(ratios) < wanted; ++attempt) {
    const auto i = static_cast<Index>(random.below(truth.rows()));
    const Index t = rows[random.below(rows.size())];
    if (!is_hidden(i, t) || is_gap(truth(i, t))) continue;
    const auto [mean, deviation] = filler.at(i, t);
    ratios.push_back(std::abs(truth(i, t) - mean) / (interval_95 * deviation));
  }
  return std::ssize(ratios) < fewest_ratios ? gap_value : std::clamp(quantile(ratios, 0.95), 0.05, 1e4);
}

/// What so many rows of an autoregression are worth to a correlation (Bartlett, 1935).
double worth_of_rows(Index rows, double autocorrelation) {
  const double square = autocorrelation * autocorrelation;
  return std::max(rows * (1 - square) / (1 + square), 1.0);
}

}  // namespace

void calibrate_intervals(const SingleMatrix& held_out, const Array& times, SparseImputer& imputer) {
  const Array kept = (Array(4) << 0, 0.1, 0.5, 0.9).finished();
  const ByteDraws draws = random_bytes(held_out.rows(), held_out.cols());
  const auto spreads_for = [&](const Indices& rows, const Array& of_rows) -> Array {
    return kept.unaryExpr(
        [&](double share) { return spread_needed(imputer, held_out, of_rows, draws, rows, share); });
  };
  imputer.known_shares = kept * (!held_out.array().isNaN()).cast<double>().mean();
  imputer.spreads = Array::Ones(kept.size());
  const Array alone = spreads_for(indices_where(Flags::Ones(held_out.cols())), {});
  Array spreads = alone.isNaN().select(1, alone);
  // The values of an empty row miss together where factors are strong, so these few rows cannot narrow it.
  spreads[0] = std::max(spreads[0], 1.0);
  if (imputer.is_series()) {
    imputer.series_spreads = imputer.spreads;
    // Rows between two others that stay as they are.
    Indices between;
    for (Index t = 1; t + 1 < times.size(); ++t) {
      if (times[t + 1] - times[t - 1] == 2 && (between.empty() || between.back() < t - 1))
        between.push_back(t);
    }
    const Array in_time = spreads_for(between, times);
    imputer.series_spreads = in_time.isNaN().select(spreads, in_time);
  }
  imputer.spreads = spreads;
}

void allow_for_few_rows(Index rows, SparseImputer& imputer) {
  constexpr double most_chance_edges = 2;  // of a node. Tuned on tables of 30 to 800 rows.
  const auto nodes = static_cast<double>(imputer.sizes.size());
  const double size = imputer.neighbours.size() / nodes;
  // The best of n chance correlations explains about this share of a variance.
  const double by_chance = 2 * std::log(nodes) / rows;
  const Array widening = (1 + std::min(size, most_chance_edges) * by_chance * imputer.known_shares).sqrt();
  imputer.spreads *= widening;
  if (!imputer.is_series()) return;
  imputer.series_spreads *= widening;
  // A fit misses new rows by twice its share of free numbers more than its own (Akaike, 1970).
  const double worth = worth_of_rows(rows, imputer.autocorrelations.abs().mean());
  imputer.spreads *= (1 + 2 * (1 + size * imputer.known_shares) * (1 / worth - 1.0 / rows)).min(4).sqrt();
}

void lean_on_innovations(Index rows, SparseImputer& imputer) {
  constexpr double rows_a_neighbour = 5;  // at which both count alike. A round number.
  for (Index i = 0, entry = 0; i < std::ssize(imputer.sizes); ++i) {
    const double worth = worth_of_rows(rows, imputer.autocorrelations[i]);
    const auto share = static_cast<float>(worth / (worth + rows_a_neighbour * imputer.sizes[i]));
    for (const Index end = entry + count_correlations(imputer.sizes[i]); entry < end; ++entry) {
      imputer.correlations[entry] =
          std::lerp(imputer.innovation_correlations[entry], imputer.correlations[entry], share);
    }
  }
}

}  // namespace figlearn
