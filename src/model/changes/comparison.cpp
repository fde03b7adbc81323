#include "model/changes/comparison.hpp"

#include <algorithm>

#include "graph/pairs.hpp"
#include "linalg/eigensolver.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"
#include "model/changes/scan.hpp"
#include "stats/columns.hpp"
#include "stats/student.hpp"

namespace figlearn::changes {
namespace {

/// Each pair's link, read from the power -p of the correlations. At p = 1 it is the partial correlation, and
/// near 0 the entry of the logarithm. Under a filter of a graph, some such power is nearly sparse.
Array links_at(const Spectrum& correlation, double p) {
  constexpr double ridge = 0.003;  // About the noise that taking out the level and volatility adds. Tuned.
  const Matrix power = compose(correlation.vectors, (correlation.values.max(0) + ridge).pow(-p));
  return -pairs_of(correlation_of(power)) / p;
}

Spectrum correlation_spectrum(Matrix covariance) {
  covariance.diagonal() = covariance.diagonal().cwiseMax(1e-6);  // A jackknife may leave none. Guard.
  return decompose(correlation_of(covariance));
}

/// The residuals on one side of a cut.
class Side {
 public:
  Side(const Matrix& rows, Monitor& monitor)
      : fit_(fit_student(rows, monitor)),
        spectrum_(correlation_spectrum(fit_.covariance)),
        known_shares_(pairs_of(shared_rows(rows)) / rows.rows()) {}

  double rows() const { return fit_.rows.rows(); }
  Array links(double p) const { return links_at(spectrum_, p); }

  /// By a jackknife over runs of rows, so that it counts whatever autocorrelation, tails and drift are left.
  Array link_variances(double p, Monitor& monitor) const {
    constexpr Index runs = 20;          // Budget.
    constexpr double two_errors = 1.6;  // of a variance from so many runs, as a factor. Derived.
    const Index length = fit_.rows.rows();
    const Matrix whole = gram(fit_.rows) / length;
    const Array centre = links(p);
    Array own = Array::Zero(centre.size());
    for (Index k = 0; k < runs; ++k) {
      monitor.step(0);
      const Index first = k * length / runs;
      const Index count = (k + 1) * length / runs - first;
      const Matrix pull = (gram(fit_.rows.middleRows(first, count)) / count - whole) / (runs - 1);
      own +=
          (links_at(correlation_spectrum(fit_.covariance - pull), p) - centre).square() * (runs - 1) / runs;
    }
    // A pair has what its two nodes have in general, unless it is plainly noisier.
    const Index n = whole.rows();
    const Array of_nodes = degrees_of_pairs(own, n) / (n - 1);
    const Array usual = pairs_of(outer_products(of_nodes)) / (of_nodes.mean() + 1e-300);
    // A filled gap is quiet but tells nothing. A pair that is seldom known has no link to speak of at all.
    const Array unseen = (1 - known_shares_) / (known_shares_ * length + 1e-3);
    return (usual.max(own / two_errors) / known_shares_.max(0.01).square()).max(unseen).max(1e-12);
  }

 private:
  StudentFit fit_;
  Spectrum spectrum_;
  Array known_shares_;
};

/// The power whose links are most concentrated in few pairs.
double sparsest_power(const Side& before, const Side& after) {
  // From a filter that is straight in L, by way of the heat kernel, to a Markov field.
  const Array powers{{-0.5, 0.01, 0.25, 0.5, 0.75, 1.0}};
  const Array spreads = powers.unaryExpr([&](double p) {
    const Vector links = before.rows() * before.links(p) + after.rows() * after.links(p);
    return links.lpNorm<1>() / (links.norm() + 1e-300);
  });
  Index best = 0;
  spreads.minCoeff(&best);
  return powers[best];
}

/// Up to a constant.
Array log_normal(const Array& errors, const Array& variances) {
  return -(errors.square() / variances + variances.log()) / 2;
}

Array log_of_sum(const Array& log_a, const Array& log_b) {
  return log_a.max(log_b) + (1 + (-(log_a - log_b).abs()).exp()).log();
}

/// The links of a graph as a mixture: those of edges lie about plus or minus one size, and the others about
/// 0.
class LinkMixture {
 public:
  /// By expectation-maximisation, from the links that are both clear and among the larger.
  LinkMixture(const Array& links, const Array& noise, Index nodes) {
    constexpr int steps = 15;              // Budget.
    constexpr double clear = 4;            // in standard errors: no edges are supposed to be fainter. Tuned.
    constexpr double least_spread = 0.15;  // of the edges' sizes, as a share of their mean. Tuned.
    const Array sizes = links.abs();
    // That of a pair that is seldom known is vast, and it must not count.
    const double usual_noise = known_quantile(noise, 0.5);
    const Array trust = (2 * usual_noise / noise).min(1).square();
    const double large = known_quantile(sizes, 1 - 1.0 / nodes);
    Array is_edge = (sizes > (clear * noise.sqrt()).max(0.3 * large)).cast<double>();
    for (int step = 0; step < steps; ++step) {
      const Array edges = trust * is_edge;
      const auto mean = [](const Array& x, const Array& w) { return (w * x).sum() / (w.sum() + 1e-9); };
      share_ = (edges.sum() + 0.5) / (trust.sum() + 1);
      positive_share_ = ((links > 0).select(edges, 0).sum() + 0.5) / (edges.sum() + 1);
      size_ = std::max(mean(sizes, edges), clear * std::sqrt(usual_noise));
      edge_variance_ = std::max(mean((sizes - size_).square() - noise, edges), squared(least_spread * size_));
      other_variance_ = std::max(mean(links.square() - noise, trust - edges), 0.0);
      is_edge = (as_edge(links, noise) - as_other(links, noise) + logit(share_)).logistic();
    }
  }

  double share() const { return share_; }
  double other_variance() const { return other_variance_; }

  // Log likelihoods.
  Array as_edge(const Array& links, const Array& noise) const {
    return log_of_sum(std::log(positive_share_) + log_normal(links - size_, noise + edge_variance_),
                      std::log1p(-positive_share_) + log_normal(links + size_, noise + edge_variance_));
  }
  Array as_other(const Array& links, const Array& noise) const {
    return log_normal(links, noise + other_variance_);
  }

 private:
  double share_ = 0;
  double positive_share_ = 0;
  double size_ = 0;
  double edge_variance_ = 0;
  double other_variance_ = 0;
};

/// No power is exactly sparse, so a large shift leaks into the other pairs of its two nodes. This is the
/// variance that each pair gets from that.
Array leaked_variances(const Array& shifts, const Array& noise, Index nodes) {
  constexpr double leak = 0.15;  // as a share of the shift, under a steep heat kernel. Tuned.
  constexpr double clear = 5;    // in standard errors, for a shift to be real. Derived.
  const Array squares = (shifts.square() > clear * clear * noise).select(shifts.square(), 0);
  return leak * leak * (pair_sums(degrees_of_pairs(squares, nodes)) - 2 * squares).max(0);
}

Comparison compare_links(const Matrix& before, const Matrix& after, Monitor& monitor) {
  constexpr double edges_expected = 3;  // to appear, and as many to vanish. A prior.
  // An edge that stays still grows or shrinks by about this share when its nodes gain or lose others. Tuned.
  constexpr double drift = 0.2;
  const Side earlier(before, monitor);
  const Side later(after, monitor);
  const double power = sparsest_power(earlier, later);
  const Array a = earlier.links(power);
  const Array b = later.links(power);
  Array noise_a = earlier.link_variances(power, monitor);
  Array noise_b = later.link_variances(power, monitor);
  const double inflation = squared(bulk_spread((b - a) / (noise_a + noise_b).sqrt()));
  noise_a *= inflation;
  noise_b *= inflation;

  // A pair that did not change has one link, which both sides measure.
  const Array noise = 1 / (1 / noise_a + 1 / noise_b);
  const Array links = (a / noise_a + b / noise_b) * noise;
  const LinkMixture mixture(links, noise, before.cols());
  const Array shift_noise = noise_a + noise_b + leaked_variances(b - a, noise_a + noise_b, before.cols());
  const Array never = std::log1p(-mixture.share()) + mixture.as_other(links, noise) +
                      log_normal(b - a, shift_noise + mixture.other_variance());
  const Array stayed = std::log(mixture.share()) + mixture.as_edge(links, noise) +
                       log_normal(b - a, shift_noise + (drift * links).square());
  const double prior_odds = std::min(edges_expected / a.size(), 0.1);
  const Array appeared = std::log(prior_odds) + mixture.as_other(a, noise_a) + mixture.as_edge(b, noise_b);
  const Array vanished = std::log(prior_odds) + mixture.as_edge(a, noise_a) + mixture.as_other(b, noise_b);

  const Array unchanged = log_of_sum(never, stayed);
  const Array total = log_of_sum(unchanged, log_of_sum(appeared, vanished));
  return {(total - unchanged - std::log1p(2 * prior_odds)).sum(), (appeared - total).exp(),
          (vanished - total).exp(), (stayed - total).exp()};
}

Flags are_well_known(const Matrix& rows) {
  // Of the usual node's values. With fewer, the fit across the gaps does not settle in its few steps.
  // Derived.
  constexpr double least_share = 0.5;
  const Array counts = known_marks(rows).colwise().sum();
  return counts > least_share * known_quantile(counts, 0.5);
}

}  // namespace

Comparison compare_graphs(const Matrix& before, const Matrix& after, Monitor& monitor) {
  // Without a node, its neighbours look linked. So one that either side lacks is left out of both.
  const Indices nodes = indices_where(are_well_known(before) && are_well_known(after));
  const Index n = before.cols();
  const Array none = Array::Zero(count_pairs(n));
  if (nodes.size() < 2) return {0, none, none, none};
  Comparison comparison =
      compare_links(before(Eigen::indexing::all, nodes), after(Eigen::indexing::all, nodes), monitor);
  for (Array* chances : {&comparison.appeared, &comparison.vanished, &comparison.stayed}) {
    Matrix among_all = Matrix::Zero(n, n);
    among_all(nodes, nodes) = matrix_of_pairs(*chances, std::ssize(nodes));
    *chances = pairs_of(among_all);
  }
  return comparison;
}

}  // namespace figlearn::changes
