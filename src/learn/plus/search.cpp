#include "learn/plus/search.hpp"

#include <algorithm>

#include "graph/pairs.hpp"
#include "learn/plus/breakdown.hpp"
#include "learn/plus/complement.hpp"
#include "learn/plus/sparse/settled_graph.hpp"
#include "learn/plus/starts.hpp"
#include "learn/plus/structure.hpp"
#include "linalg/functions.hpp"

namespace figlearn::plus {
namespace {

// All tuned. Costs are in nats.
constexpr VariancePenalties unweighted_penalties{0.15, 0.15};
constexpr VariancePenalties weighted_penalties{0.15, 0.005};
constexpr double fitting_variance = 0.002;  // of a level, below which a candidate explains the signals
constexpr double peaked_smoothing = 0.02;   // A filter with a peak may bend more,
constexpr double peaked_cost = 30;          // and pays for that freedom.
constexpr double density_cost = 3;          // for a factor of e, since the wrong trend inflates the density
// Budgets.
constexpr double hopeless_margin = 25;    // No propagation for a candidate so far behind one that fits,
constexpr double lost_margin = 0.6;       // or so far, for each pair, behind any other.
constexpr double peak_prominence = 2;     // No peak if the greatest variance is so many times the top octile,
constexpr Index most_peaked_nodes = 500;  // or on more nodes, where the search takes minutes.

constexpr double complement_cost = 1e9;    // Ranks complements last. Guard.
constexpr double solver_tolerance = 1e-4;  // Budget.
constexpr double typical_rounds = 30;  // The scale on which the progress shown nears 1; it affects no result.

/// Whether sharp levels explain the cavities.
bool fits_well(const Candidate& candidate, bool weighted) {
  const EdgePrior& prior = candidate.edge_prior();
  return (weighted ? prior.background_variance : prior.edge_variance) < fitting_variance;
}

/// The share of the weights' variance that belongs to no edge.
double background_share(const EdgePrior& prior) {
  const double background = (1 - prior.density) * prior.background_variance;
  return background /
         (background + prior.density * ((1 - prior.density) * squared(prior.height) + prior.edge_variance));
}

/// Many eigenvalues lie near a filter's peak, so the greatest variance cannot stand far above the others.
bool may_have_peak(const Sample& sample) {
  const Array& variances = sample.spectrum.values;
  const double sampling = squared(1 + std::sqrt(sample.nodes() / sample.signals));
  return variances.maxCoeff() < peak_prominence * sampling * variances[variances.size() * 7 / 8];
}

/// Whether the edges that are expected to be wrong or missed are a small share.
bool is_sure(const Array& probabilities) {
  constexpr double most_doubt = 0.1;  // Budget.
  return probabilities.min(1 - probabilities).sum() < most_doubt * probabilities.sum();
}

class Search {
 public:
  Search(const Sample& sample, bool weighted, Monitor& monitor)
      : sample_(sample),
        weighted_(weighted),
        shared_{ConjugateGradients(sample.nodes(), solver_tolerance),
                weighted ? weighted_penalties : unweighted_penalties, [&monitor, rounds = 0.0]() mutable {
                  monitor.step(-std::expm1(-++rounds / typical_rounds));
                }} {}

  void try_monotone_filters() {
    if (sample_.nodes() < fewest_sparse_nodes) return try_trends({Trend::falling, Trend::rising});
    // A start is dear, and under a falling filter the pairs that stand out are positive.
    const bool may_fall = standardised(pairs_of(sample_.covariance)).cube().sum() > 0;
    try_trends({may_fall ? Trend::falling : Trend::rising});
    if (!is_explained() || !is_sure(finished_.front().candidate.edges().probability))
      try_trends({may_fall ? Trend::rising : Trend::falling});
  }

  void try_peaked_filters() {
    if (sample_.nodes() > most_peaked_nodes || !may_have_peak(sample_)) return;
    for (const Trend trend : {Trend::falling, Trend::rising}) {
      if (is_explained()) return;
      std::vector<Entry> entries;
      start_candidate(
          {Candidate(sample_, peaked_start(sample_, trend, shared_.tick), peaked_smoothing), peaked_cost},
          entries);
      double leader = std::numeric_limits<double>::infinity();
      finish_candidates(std::move(entries), leader);
    }
  }

  std::optional<ModelAverage> average() const {
    if (finished_.empty()) return std::nullopt;
    const Candidate& best = finished_.front().candidate;
    Array ranks(std::ssize(finished_));
    std::ranges::transform(finished_, ranks.data(), &Entry::rank);
    const Array shares = softmax(-ranks);
    Array probabilities = Array::Zero(count_pairs(sample_.nodes()));
    for (const Index k : indices_where(shares >= 1e-12)) {
      probabilities += shares[k] * with_structure(finished_[k].candidate.edges().probability, sample_.nodes(),
                                                  sample_.signals);
    }
    probabilities = probabilities.min(1);

    const double background = background_share(best.edge_prior());
    if (should_be_complemented(best, sample_)) {
      return ModelAverage{1 - probabilities, 1 - probabilities, complemented(best.model()), shares[0],
                          background};
    }
    return ModelAverage{probabilities, best.edges().mean_if_edge.max(0) * probabilities, best.model(),
                        shares[0], background};
  }

 private:
  struct Entry {
    Candidate candidate;
    double prior_cost = 0;

    double cost() const {
      return candidate.cost() + prior_cost + density_cost * std::log(candidate.edge_prior().density);
    }
    /// Complements come last.
    double rank() const { return cost() + (is_complement(candidate) ? complement_cost : 0); }
  };

  void try_trends(std::initializer_list<Trend> trends) {
    std::vector<Entry> entries;
    for (const Trend trend : trends) {
      Sample restored = with_components_restored(sample_, trend);
      Array start = monotone_start(restored, trend);
      start_candidate({Candidate(std::move(restored), std::move(start), 1), 0}, entries);
    }
    finish_candidates(std::move(entries), monotone_leader_);
  }

  bool is_explained() const {
    return !finished_.empty() && !is_complement(finished_.front().candidate) &&
           fits_well(finished_.front().candidate, weighted_);
  }

  void start_candidate(Entry entry, std::vector<Entry>& started) {
    try {
      entry.candidate.run_empirical_bayes(shared_);
    } catch (const Breakdown&) {
      return;
    }
    started.push_back(std::move(entry));
  }

  /// `leader` is the cost of the best start of their kind.
  void finish_candidates(std::vector<Entry> entries, double& leader) {
    std::ranges::sort(entries, {}, &Entry::rank);
    if (!entries.empty()) leader = std::min(leader, entries.front().cost());
    for (Entry& entry : entries) {
      if (is_explained() && entry.cost() > leader + hopeless_margin) return;
      const Index pairs = count_pairs(sample_.nodes());
      if (!finished_.empty() && entry.cost() > finished_.front().rank() + lost_margin * pairs) return;
      try {
        Candidate refined = entry.candidate;
        refined.run_expectation_propagation(shared_);
        entry.candidate = std::move(refined);
      } catch (const Breakdown&) {
        entry.prior_cost += hopeless_margin;
      }

      finished_.push_back(std::move(entry));
      std::ranges::sort(finished_, {}, &Entry::rank);
    }
  }

  const Sample& sample_;
  bool weighted_;
  SharedState shared_;
  double monotone_leader_ = std::numeric_limits<double>::infinity();
  /// The best first.
  std::vector<Entry> finished_;
};

}  // namespace

std::optional<ModelAverage> search_models(const Sample& sample, bool weighted, Monitor& monitor) {
  Search search(sample, weighted, monitor);
  search.try_monotone_filters();
  search.try_peaked_filters();
  return search.average();
}

}  // namespace figlearn::plus
