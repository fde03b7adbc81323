#include "model/sparse/band_filter.hpp"

#include <numbers>

#include "graph/sparse_laplacian.hpp"
#include "stats/random.hpp"

namespace figlearn {
namespace {

/// The Chebyshev polynomials go up to twice this degree.
constexpr Index half_degree = 48;
constexpr Index moment_count = 2 * half_degree + 1;
constexpr Index signals_a_block = 8;

/// Σ xᵀTₖx over the signals. Since Tⱼ₊ₖ = 2TⱼTₖ - Tₖ₋ⱼ, that takes half as many products.
Array chebyshev_moments(const SparseLaplacian& laplacian, const Matrix& signals) {
  Array moments(moment_count);
  Matrix last;
  laplacian.visit_chebyshev_terms(signals, half_degree, [&](Index k, const Matrix& term) {
    const double square = term.squaredNorm();
    moments[2 * k] = k == 0 ? square : 2 * square - moments[0];
    if (k > 0) {
      const double product = term.cwiseProduct(last).sum();
      moments[2 * k - 1] = k == 1 ? product : 2 * product - moments[1];
    }
    last = term;
  });
  return moments;
}

/// A row of Chebyshev coefficients for each band: Jackson's kernel, which is nowhere negative, about evenly
/// spaced angles, the lowest eigenvalues first. The bands add up to 1.
Matrix band_coefficients(Index bands, Index terms) {
  const double step = std::numbers::pi / (terms + 1.0);
  Matrix coefficients(bands, terms);
  for (Index k = 0; k < terms; ++k) {
    const double damping =
        ((terms - k + 1.0) * std::cos(k * step) + std::sin(k * step) / std::tan(step)) / (terms + 1.0);
    for (Index band = 0; band < bands; ++band) {
      const double angle = std::numbers::pi * (1 - (band + 0.5) / bands);
      coefficients(band, k) = (k == 0 ? 1 : 2) * damping * std::cos(k * angle) / bands;
    }
  }
  return coefficients;
}

/// Gaps count as 0. Rows that have the same share of them lose that share of their covariances twice, and of
/// their variances once.
struct SignalSums {
  /// Each row's moments times the square of its known share, and the fourth powers of those shares.
  Array moments = Array::Zero(moment_count);
  double weight = 0;
  /// What the gaps add to every band, as white noise would.
  double white = 0;
};

SignalSums sum_signals(const SparseLaplacian& laplacian, Matrix signals) {
  SignalSums sums;
  for (auto signal : signals.rowwise()) {
    const double known = (!signal.array().isNaN()).cast<double>().mean();
    signal = signal.array().isNaN().select(0, known * signal);
    sums.weight += std::pow(known, 4);
    sums.white += (1 - known) * signal.squaredNorm() / signal.size();
  }
  sums.moments = chebyshev_moments(laplacian, signals);
  return sums;
}

Matrix random_signs(Index block, Index nodes) {
  Random random(0, block);
  Matrix signs(signals_a_block, nodes);
  for (double& sign : values_of(signs)) sign = (random.bits() & 1) != 0 ? 1 : -1;
  return signs;
}

/// The moments are those of one signal each.
SparseFilter filter_from_moments(const Array& of_signals, const Array& of_noise, double bound) {
  constexpr double fewest_eigenvalues = 0.2;  // in a band. With less it holds only what leaks from others.
  const Index terms = moment_count - 1;
  const Matrix bands = band_coefficients(half_degree, terms);
  // Of xTₖ(x) = (Tₖ₊₁(x) + Tₖ₋₁(x)) / 2.
  Vector moved(terms);
  for (Index k = 0; k < terms; ++k) moved[k] = (of_noise[k + 1] + of_noise[std::abs(k - 1)]) / 2;
  const Array counts = bands * of_noise.head(terms).matrix();
  const Array energies = bands * of_signals.head(terms).matrix();
  const Array eigenvalues = (bound / 2 * (1 + (bands * moved).array() / counts)).max(0);
  Indices kept;
  for (const Index band : indices_where(counts >= std::min(fewest_eigenvalues, counts.maxCoeff()))) {
    if (kept.empty() || eigenvalues[band] > eigenvalues[kept.back()]) kept.push_back(band);
  }
  return {eigenvalues(kept), (energies(kept) / counts(kept)).max(0).sqrt(),
          counts(kept) / counts(kept).sum()};
}

}  // namespace

SparseFilter fit_band_filter(const WideTable& table, const WideSurvey& survey, const SparseGraph& graph,
                             Monitor& monitor) {
  const Ranks& ranks = table.layout.ranks();
  const Columns& columns = survey.columns;
  // On many nodes a band holds many eigenvalues, and so needs few signals. Budget.
  const Index count = std::clamp<Index>(200'000 / graph.nodes / signals_a_block, 2, 6) * signals_a_block;
  Indices rows = sample_runs(std::ssize(survey.rows_with_values), count, count);
  for (Index& row : rows) row = survey.rows_with_values[row];
  const SingleMatrix own = own_standard_columns(table, columns, columns.scale, rows);
  const SparseLaplacian laplacian(graph, Layout(graph.nodes));

  const Index blocks = (std::ssize(rows) + signals_a_block - 1) / signals_a_block;
  std::vector<Matrix> own_blocks;
  for (Index block = 0; block < blocks; ++block) {
    const Index first = block * signals_a_block;
    const SingleMatrix part = own.middleCols(first, std::min(signals_a_block, own.cols() - first));
    const auto taker = static_cast<int>(block % ranks.size());
    const std::vector<float> all = ranks.gather(std::vector(part.data(), part.data() + part.size()), taker);
    if (taker != ranks.rank()) continue;
    const auto of_columns = SingleMatrix::Map(all.data(), table.layout.nodes(), part.cols());
    own_blocks.emplace_back(of_columns(columns.nodes, Eigen::indexing::all).transpose().cast<double>());
  }
  ExactSums signals(moment_count);
  ExactSums noise(moment_count);
  ExactSums weights(2);
  const Index noise_blocks = count / signals_a_block;
  for (Index block = ranks.rank(); block < noise_blocks; block += ranks.size()) {
    monitor.step(static_cast<double>(block) / noise_blocks);
    noise.add(chebyshev_moments(laplacian, random_signs(block, graph.nodes)));
    if (block >= blocks) continue;
    const SignalSums sums = sum_signals(laplacian, std::move(own_blocks[block / ranks.size()]));
    signals.add(sums.moments);
    weights.add(0, sums.weight);
    weights.add(1, sums.white);
  }
  const Array of_noise = noise.total(ranks) / count;
  const Array totals = weights.total(ranks);
  return filter_from_moments((signals.total(ranks) - totals[1] * of_noise) / std::max(totals[0], 1e-7),
                             of_noise, laplacian.bound());
}

}  // namespace figlearn
