#include "learn/plus/sparse/link_update.hpp"

#include <algorithm>

#include "graph/pairs.hpp"
#include "learn/plus/sparse/candidates.hpp"
#include "learn/plus/sparse/degree_messages.hpp"
#include "learn/plus/sparse/degrees.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"

namespace figlearn::plus {
namespace {

// Budgets.
constexpr int most_steps = 8;
constexpr int sweeps_a_step = 4;
constexpr double least_move = 0.002;
// Tuned, on seven kinds of graph of 400 nodes.
constexpr double link_damping = 0.3;  // of the messages
constexpr double first_share = 0.5;   // of the way to its new probability, that a weight goes
constexpr double share_growth = 1.2;
constexpr double most_log_odds = 80;  // Guard.

template <typename LogOdds>
Array probabilities_of(const LogOdds& log_odds) {
  return log_odds.max(-most_log_odds).min(most_log_odds).logistic();
}

/// Belief propagation between the pairs and the degrees. The likelihood's weaker couplings enter through its
/// slopes, which follow the weights from step to step.
class Beliefs {
 public:
  Beliefs(const LocalLikelihood& likelihood, Links candidates)
      : likelihood_(likelihood),
        links_(std::move(candidates)),
        ends_of_(likelihood.nodes()),
        start_(std::ssize(links_)),
        own_information_(start_.size()),
        slopes_(likelihood.slopes_after({}, links_)),
        messages_(Array::Zero(2 * start_.size())),
        to_outsiders_(likelihood.nodes()) {
    for (Index k = 0; k < start_.size(); ++k) {
      start_[k] = links_[k].weight;
      own_information_[k] = likelihood.row(links_[k].first, links_[k].second, 1).own_information[0];
      ends_of_[links_[k].first].push_back(2 * k);
      ends_of_[links_[k].second].push_back(2 * k + 1);
    }
    weights_ = start_;
    first_slopes_ = slopes_.own;
    const Array degrees = degrees_of_links(links_, likelihood.nodes());
    trust_ = degree_trust(likelihood.degree_information(), degrees);
    const DegreePrior prior(degrees);
    for (Index i = 0; i < degrees.size(); ++i) messages_(ends_of_[i]) = prior.gain(degrees[i]);
  }

  void settle(Monitor& monitor) {
    Array shares = Array::Constant(weights_.size(), first_share);
    Array last_way = Array::Zero(weights_.size());
    for (int step = 0; step < most_steps; ++step) {
      monitor.step(static_cast<double>(step) / most_steps);
      const Array way = propagate() - weights_;
      if (way.abs().sum() < least_move * weights_.sum()) return move_to(weights_ + way);
      // All pairs move at once, so some overshoot. Those that turn round go more slowly.
      shares = (way * last_way < 0).select(shares / 2, (share_growth * shares).min(1));
      last_way = way;
      move_to(weights_ + shares * way);
    }
  }

  LinkUpdate result() const {
    LinkUpdate update{links_where(weights_ > least_weight, weights_),
                      (weights_ - start_).abs().sum() / weights_.sum()};
    const Indices edges = indices_where(weights_ > 0.5);
    for (const Index k : edges) {
      const auto& [i, j, weight] = links_[k];
      const double slope = slopes_.own[k] + trust_[i] * slopes_.degrees[i] + trust_[j] * slopes_.degrees[j];
      const double square = squared(slope) / likelihood_.row(i, j, 1).information[0];
      update.edge_misfit += square / static_cast<double>(edges.size());
      update.worst_edge_misfit = std::max(update.worst_edge_misfit, square);
    }
    update.degree_misfit = (trust_ * slopes_.degrees.square() / likelihood_.degree_information()).mean();
    update.worst_surprise = surprises().maxCoeff();
    update.to_outsiders = to_outsiders_;
    return update;
  }

 private:
  Array own_evidence() const { return slopes_.own + own_information_ * (weights_ - 0.5); }
  Array current_degrees() const {
    return degrees_of_links(links_where(weights_ > 0, weights_), likelihood_.nodes());
  }

  /// Of a node's pairs, from all but its own degree.
  Array log_odds_at(Index node, const Array& evidence) const {
    Array log_odds(std::ssize(ends_of_[node]));
    std::ranges::transform(ends_of_[node], log_odds.data(),
                           [&](Index end) { return evidence[end / 2] + messages_[end ^ 1]; });
    return log_odds;
  }

  Array surprises() const {
    const Array evidence = own_evidence();
    const Array degrees = current_degrees();
    const DegreePrior prior(degrees);
    const double hub = hub_degree(degrees);
    Array surprises = Array::Zero(degrees.size());
    in_parallel(degrees.size(), [&](Index i) {
      const Array log_odds = log_odds_at(i, evidence) + prior.gain(degrees[i]);
      const double information = trust_[i] * likelihood_.degree_information()[i];
      const double measured = degrees[i] + slopes_.degrees[i] / likelihood_.degree_information()[i];
      // A hub may have more edges than its variance shows, since the filter was fitted to fewer.
      if (degrees[i] > hub && probabilities_of(log_odds).sum() > measured) return;
      const auto gain = [&](Index degree) { return information * (measured - degree - 0.5); };
      const double without = (log_odds.max(0) + (-log_odds.abs()).exp().log1p()).sum();
      surprises[i] =
          without - degree_messages(log_odds, gain).log_total + information * squared(measured) / 2;
    });
    return surprises;
  }

  Links links_where(const Flags& condition, const Array& weights) const {
    Links links;
    for (const Index k : indices_where(condition))
      links.push_back({links_[k].first, links_[k].second, weights[k]});
    return links;
  }

  /// All nodes speak at once, so their order does not matter.
  Array propagate() {
    const Array evidence = own_evidence();
    const Array degrees = current_degrees();
    const DegreePrior prior(degrees);
    Array next(messages_.size());
    for (int sweep = 0; sweep < sweeps_a_step; ++sweep) {
      in_parallel(degrees.size(), [&](Index i) {
        const double information = likelihood_.degree_information()[i];
        const DegreeMessages messages = degree_messages(log_odds_at(i, evidence), [&](Index degree) {
          return prior.gain(degree) +
                 trust_[i] * (slopes_.degrees[i] - information * (degree + 0.5 - degrees[i]));
        });
        for (Index k = 0; const Index end : ends_of_[i]) next[end] = messages.to_pairs[k++];
        to_outsiders_[i] = messages.to_outsider;
      });
      messages_ = link_damping * messages_ + (1 - link_damping) * next;
    }
    return probabilities_of(evidence + messages_.reshaped(2, evidence.size()).colwise().sum().transpose());
  }

  void move_to(Array weights) {
    weights_ = std::move(weights);
    const Array changes = weights_ - start_;
    const Flags is_followed = weights_.max(start_) > least_weight;
    auto [own, degrees] = likelihood_.slopes_after(links_where(changes.abs() > least_weight, changes),
                                                   links_where(is_followed, weights_));
    slopes_ = {first_slopes_, std::move(degrees)};
    for (Index next = 0; const Index k : indices_where(is_followed)) slopes_.own[k] = own[next++];
  }

  const LocalLikelihood& likelihood_;
  Links links_;
  /// Link k has the ends 2k and 2k + 1, and a message comes to each from its node.
  std::vector<Indices> ends_of_;
  Array start_;
  Array own_information_;
  Array first_slopes_;
  Array trust_;
  Array weights_;
  LocalLikelihood::Slopes slopes_;
  Array messages_;
  Array to_outsiders_;
};

}  // namespace

LinkUpdate update_links(const LocalLikelihood& likelihood, const Links& links, Monitor& monitor) {
  Beliefs beliefs(likelihood, candidates_of(likelihood, links));
  beliefs.settle(monitor);
  return beliefs.result();
}

double strongest_repulsion(const LocalLikelihood& likelihood, const Links& links) {
  const Index n = likelihood.nodes();
  const Array trust = degree_trust(likelihood.degree_information(), degrees_of_links(links, n));
  const Eigen::ArrayXf of_degrees = (trust * likelihood.slopes_after({}, {}).degrees).cast<float>();
  Array of_rows(n - 1);
  in_parallel(n - 1, [&](Index i) {
    const LocalLikelihood::Row row = likelihood.row(i, i + 1, n - 1 - i);
    Eigen::ArrayXf slopes = row.own_slope + of_degrees[i] + of_degrees.tail(n - 1 - i);
    for (const auto& [first, j, weight] : links_from(i, links))
      slopes[j - i - 1] += static_cast<float>(weight) * row.information[j - i - 1];
    of_rows[i] = (-slopes * row.information.rsqrt()).maxCoeff();
  });
  return of_rows.maxCoeff();
}

Array pair_probabilities(const LocalLikelihood& likelihood, const LinkUpdate& update) {
  const Index n = likelihood.nodes();
  Array probabilities(count_pairs(n));
  in_parallel(n - 1, [&](Index i) {
    const LocalLikelihood::Row row = likelihood.row(i, i + 1, n - 1 - i);
    pairs_after(probabilities, i, n) =
        probabilities_of((row.own_slope - row.own_information / 2).cast<double>() + update.to_outsiders[i] +
                         update.to_outsiders.tail(n - 1 - i));
  });
  for (const auto& [i, j, weight] : update.links) pairs_after(probabilities, i, n)[j - i - 1] = weight;
  return probabilities;
}

}  // namespace figlearn::plus
