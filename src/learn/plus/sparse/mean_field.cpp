#include "learn/plus/sparse/mean_field.hpp"

#include <algorithm>

#include "graph/laplacian.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"

namespace figlearn::plus {
namespace {

constexpr double newcomers_an_edge = 2;  // Budget.
constexpr double least_weight = 1e-4;    // of a link that is kept whatever its slope. Budget.
constexpr double most_log_odds = 80;     // Guard.

double prior_log_odds(const Links& links, Index nodes) {
  return logit((total_weight(links) + 1) / (count_pairs(nodes) + 2.0));
}

/// A wrong degree pulls on all of its node's pairs alike, so newcomers are judged without that.
Links candidates_of(const LocalLikelihood& likelihood, const Links& links, Index nodes) {
  Eigen::ArrayXf scores(count_pairs(nodes));
  in_parallel(nodes - 1, [&](Index i) {
    const LocalLikelihood::Row row = likelihood.row(i);
    scores.segment(first_pair_of(i, nodes), nodes - 1 - i) = row.own_slope * row.information.rsqrt();
  });
  // The bar is found among the scores above 1, which are few.
  std::vector<float> high;
  std::ranges::copy_if(values_of(scores), std::back_inserter(high), [](float score) { return score > 1; });
  const auto wanted = static_cast<Index>(newcomers_an_edge * total_weight(links));
  float bar = 1;
  if (wanted < std::ssize(high)) {
    std::ranges::nth_element(high, high.begin() + wanted, std::greater<>());
    bar = high[wanted];
  }
  Links candidates;
  auto next = links.begin();
  for (Index i = 0, pair = 0; i < nodes; ++i) {
    for (Index j = i + 1; j < nodes; ++j, ++pair) {
      const bool is_listed = next != links.end() && next->first == i && next->second == j;
      const double weight = is_listed ? (next++)->weight : 0;
      if (weight > least_weight || scores[pair] > bar) candidates.push_back({i, j, weight});
    }
  }
  return candidates;
}

/// Coordinate ascent on the probabilities of independent edges. It moves the pair that gains most, so the
/// order of the nodes does not matter.
class MeanField {
 public:
  MeanField(const LocalLikelihood& likelihood, const Links& links, double prior)
      : likelihood_(likelihood),
        links_(links),
        prior_(prior),
        weights_(std::ssize(links)),
        slopes_(weights_.size()),
        information_(weights_.size()) {
    for (Index k = 0; k < weights_.size(); ++k) {
      weights_[k] = links[k].weight;
      slopes_[k] = likelihood.slope(links[k].first, links[k].second);
      information_[k] = likelihood.information(links[k]);
    }
  }

  Array probabilities() const { return log_odds().max(-most_log_odds).min(most_log_odds).logistic(); }

  /// Weights between 0 and 1 let an edge pass from a wrong pair to the right one, where neither alone would
  /// move.
  Array softened() const {
    constexpr double softness = 0.4;  // Tuned.
    return (0.5 + log_odds() / (softness * information_ + 4)).max(0).min(1);
  }

  void settle(Array (MeanField::*targets)() const, double least_move, Monitor& monitor) {
    for (Index moves = 0; moves < weights_.size(); ++moves) {
      if (moves % 256 == 0) monitor.step(1);
      const Array steps = (this->*targets)() - weights_;
      Index k = 0;
      Array(steps.square() * information_).maxCoeff(&k);
      if (!(std::abs(steps[k]) > least_move)) return;
      weights_[k] += steps[k];
      slopes_ -= steps[k] * likelihood_.couplings(links_[k], links_);
    }
  }

  void describe(LinkUpdate& update) const {
    const Array is_edge = (weights_ > 0.5).cast<double>();
    const Array squares = is_edge * slopes_.square() / information_;
    update.edge_misfit = squares.sum() / std::max(is_edge.sum(), 1.0);
    update.worst_edge_misfit = squares.maxCoeff();
    // About half of a pair's information is in its two degrees.
    update.degree_doubt = (weights_ * (1 - weights_) * information_).sum() / 2;
  }

 private:
  Array log_odds() const { return prior_ + slopes_ + information_ * (weights_ - 0.5); }

  const LocalLikelihood& likelihood_;
  const Links& links_;
  double prior_;
  Array weights_;
  Array slopes_;
  Array information_;
};

}  // namespace

LinkUpdate update_links(const LocalLikelihood& likelihood, const Links& links, Index nodes,
                        Monitor& monitor) {
  LinkUpdate update{candidates_of(likelihood, links, nodes)};
  MeanField field(likelihood, update.links, prior_log_odds(links, nodes));
  field.settle(&MeanField::softened, 0.05, monitor);
  field.settle(&MeanField::probabilities, 0.01, monitor);
  field.describe(update);
  const Array probabilities = field.probabilities();
  for (Index k = 0; k < probabilities.size(); ++k) {
    update.change += std::abs(probabilities[k] - update.links[k].weight);
    update.links[k].weight = probabilities[k];
  }
  update.change /= probabilities.sum();
  return update;
}

double strongest_repulsion(const LocalLikelihood& likelihood, const Links& links, Index nodes) {
  Array of_rows(nodes - 1);
  in_parallel(nodes - 1, [&](Index i) {
    const LocalLikelihood::Row row = likelihood.row(i);
    Eigen::ArrayXf scores = -row.slope * row.information.rsqrt();
    auto link = std::ranges::lower_bound(links, i, {}, &Link::first);
    for (; link != links.end() && link->first == i; ++link)
      scores[link->second - i - 1] -=
          static_cast<float>(link->weight) * std::sqrt(row.information[link->second - i - 1]);
    of_rows[i] = scores.maxCoeff();
  });
  return of_rows.maxCoeff();
}

Array pair_probabilities(const LocalLikelihood& likelihood, const LinkUpdate& update, Index nodes) {
  const double prior = prior_log_odds(update.links, nodes);
  Array probabilities(count_pairs(nodes));
  in_parallel(nodes - 1, [&](Index i) {
    const LocalLikelihood::Row row = likelihood.row(i);
    probabilities.segment(first_pair_of(i, nodes), nodes - 1 - i) =
        (prior + (row.slope - row.information / 2).cast<double>())
            .max(-most_log_odds)
            .min(most_log_odds)
            .logistic();
  });
  for (const auto& [i, j, weight] : update.links) probabilities[first_pair_of(i, nodes) + j - i - 1] = weight;
  return probabilities;
}

}  // namespace figlearn::plus
