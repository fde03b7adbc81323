#include "learn/auto/sparse/shared_model.hpp"

#include <numbers>

#include "base/gaps.hpp"
#include "learn/auto/sparse/degree_beliefs.hpp"
#include "linalg/functions.hpp"
#include "stats/columns.hpp"

namespace figlearn::automatic {
namespace {

// A node's *level* is log(1 + degree).

constexpr Index greatest_degree = 4000;  // Budget.
constexpr Index counted_degrees = 64;    // Greater ones share a falling tail.
constexpr Index level_bins = 34;
constexpr double bin_width = 0.25;

const Array& levels_of_degrees() {
  static const Array levels = Array::LinSpaced(2 * greatest_degree, 1, 2 * greatest_degree).log();
  return levels;
}

/// Graphs of the same degrees are equally likely. Entry d is what a node of degree d multiplies the odds of a
/// further edge by. `counts` are of the nodes that have each degree.
Array degree_gains(const Array& counts) {
  constexpr Index exact_degrees = 12;  // Few nodes share a greater one, so those are smoothed.
  const auto levels = levels_of_degrees().head(counted_degrees);
  Array chances = 0.02 * (1 + counts.sum()) * (-2.5 * levels).exp();
  for (Index d = 0; d < counted_degrees; ++d) {
    const Array near = (-8 * (levels - levels[d]).square()).exp();
    const double kept = d < exact_degrees ? 0.85 : 0;
    chances += counts[d] * (1 - kept) * near / near.sum();
    chances[d] += counts[d] * kept;
  }
  Array gains = Array::LinSpaced(2 * greatest_degree, -2, 2 * greatest_degree - 3);
  gains.head(counted_degrees - 1) = (gains.head(counted_degrees - 1) + 3) *
                                    chances.tail(counted_degrees - 1) / chances.head(counted_degrees - 1);
  return gains;
}

/// An edge's score is normal, about a mean that falls with its nodes' levels.
struct EdgeScores {
  double log_mean = 1.5;
  double decay = 0.3;
  /// Of the means, relative to their size.
  double variance = 0.1;
  /// The mean level of an edge's nodes.
  double centre = 1.5;

  double mean_at(double level) const { return std::exp(log_mean - decay * (level - centre)); }
  double variance_at(double mean) const { return 1 + variance * squared(mean); }
};

/// The sums of a step of Fisher's scoring for `EdgeScores`.
class ScoreSums {
 public:
  explicit ScoreSums(const EdgeScores& model) : model_(model) {}

  /// So many edges at that level, whose scores miss their mean by so much, and by so much in the square.
  void add(double count, double level, double mean, double error, double square) {
    const double x = model_.centre - level;
    const double weight = count * mean / model_.variance_at(mean);
    const double information = count * squared(squared(mean) / model_.variance_at(mean));
    sums += Sums{
        count,         count * level,     weight * error,        weight * error * x,
        weight * mean, weight * mean * x, weight * mean * x * x, information * (square - 1) / squared(mean),
        information};
  }

  using Sums = Eigen::Array<double, 9, 1>;
  Sums sums = Sums::Zero();

  static EdgeScores stepped(EdgeScores model, const Array& total) {
    constexpr double weakest_mean =
        2.5;  // Fainter edges could not be told from a greater number of chance's.
    constexpr double ridge = 10;
    const Eigen::Array2d gradient = total.segment<2>(2);
    const double own = total[4] + ridge;
    const double other = total[6] + ridge;
    const Eigen::Array2d step = (Eigen::Array2d(other, own) * gradient - total[5] * gradient.reverse()) /
                                (own * other - squared(total[5]));
    const double centre = total[1] / std::max(total[0], 1e-3);
    model.decay = std::clamp(model.decay + std::clamp(step[1], -0.3, 0.3), 0.0, 1.5);
    model.log_mean += std::clamp(step[0], -0.7, 0.7) - model.decay * (centre - model.centre);
    model.log_mean = std::max(model.log_mean, std::log(weakest_mean));
    model.centre = centre;
    model.variance = std::clamp((total[7] + 0.1 * ridge) / (total[8] + ridge), 0.003, 1.0);
    return model;
  }

 private:
  const EdgeScores& model_;
};

/// A node's log precision is a straight line in its level, plus an error with long tails.
struct PrecisionLine {
  double intercept = 0;
  double slope = 0;
  double variance = 1;

  double likelihood(double precision, double level) const {
    return squared(squared(1 / (1 + squared(precision - intercept - slope * level) / (7 * variance))));
  }
};

class SharedFit {
 public:
  SharedFit(const CandidatePairs& pairs, const SharedEvidence& evidence)
      : pairs_(pairs),
        layout_(pairs.layout),
        evidence_(evidence),
        sent_(SingleMatrix::Ones(pairs.ends(), 1)),
        ratios_(pairs.ends()),
        means_(pairs.ends()),
        appeal_(layout_.count()) {
    const Array all = layout_.ranks().gather(evidence.log_precisions);
    precisions_ = evidence.log_precisions - known_quantile(all, 0.5);
    // The clear edges give the first degrees.
    Array degrees(layout_.count());
    for (Index k = 0; k < degrees.size(); ++k)
      degrees[k] = (as_array(pairs.of_node(evidence.scores, k)) > evidence.screen_score + 1.2).count();
    degrees_ = layout_.ranks().gather(degrees);
    appeal_ = degrees + 1;
    Array counts = Array::Zero(counted_degrees);
    for (const double degree : degrees_) counts[std::min(std::lround(degree), counted_degrees - 1)] += 1;
    gains_ = degree_gains(counts);
    for (Index k = 0; k < degrees.size(); ++k)
      std::ranges::fill(pairs.of_node(sent_, k), static_cast<float>(appeal_[k]));
  }

  /// Passes messages once, and fits the parameters again.
  void step() {
    weigh_scores();
    const SingleMatrix received = pairs_.mirrored(sent_);
    const MissedEdges missed = missed_edges();
    ExactSums of_edges(ScoreSums::Sums::SizeAtCompileTime + 1);
    ExactSums of_nodes(6);
    ExactSums counts(counted_degrees);
    Array degrees = Array::Zero(layout_.count());
    Array odds;
    Eigen::ArrayXf messages;
    for (Index k = 0; k < layout_.count(); ++k) {
      if (is_gap(precisions_[k])) continue;
      const Index start = pairs_.starts[k];
      odds = ratios_.segment(start, pairs_.degree(k)) * base_odds_ *
             received.col(0).segment(start, pairs_.degree(k)).cast<double>().array();
      messages.resize(odds.size());
      const double outside = missed.odds[bin_of(layout_.first() + k)];
      const double tilt = std::min(appeal_[k], greatest_degree / (outside + 1e-9));
      const double appeal =
          beliefs_.update(values_of(odds), outside, tilt, factors_of(k), values_of(messages));
      // Undamped, neighbours would overshoot in turns.
      appeal_[k] = std::sqrt(tilt * appeal);
      auto sent = sent_.col(0).segment(start, odds.size()).array();
      sent = (sent * messages).sqrt();
      of_edges.add(sums_over_edges(k, odds * messages.cast<double>()));
      degrees[k] = add_posterior(k, of_nodes, counts);
    }
    const Array edge_sums = of_edges.total(layout_.ranks());
    listed_ends_ = edge_sums[0];
    missed_ends_ = missed.sums[0];
    positive_share_ = (edge_sums[9] + 5) / (listed_ends_ + 10);
    scores_ = ScoreSums::stepped(scores_, edge_sums.head(9) + missed.sums);
    fit_line(of_nodes.total(layout_.ranks()));
    gains_ = degree_gains(counts.total(layout_.ranks()));
    degrees_ = layout_.ranks().gather(degrees);
  }

  SharedModel result() {
    weigh_scores();
    const Eigen::ArrayXf from_node = sent_.col(0).array().log();
    const Eigen::ArrayXf evidence = ratios_.log().cast<float>();
    const Eigen::ArrayXf prior = from_node + pairs_.mirrored(from_node.matrix()).col(0).array();
    return {.log_odds = evidence + prior + static_cast<float>(std::log(base_odds_)),
            .evidence = evidence,
            .from_node = from_node,
            .degrees = degrees_,
            .usual_score = std::exp(scores_.log_mean),
            .score_spread = std::sqrt(scores_.variance),
            .score_decay = scores_.decay,
            .positive_share = positive_share_,
            .degree_fit = degree_fit_,
            .degree_noise = line_.variance / sampling_variance(),
            .listed_edges = listed_ends_ / 2,
            .missed_edges = missed_ends_ / 2};
  }

 private:
  double sampling_variance() const { return 2 / evidence_.rows; }
  Index bin_of(Index node) const { return std::min(std::lround(levels_[node] / bin_width), level_bins - 1); }

  /// The likelihood ratio of each end's score.
  void weigh_scores() {
    constexpr double odd_share = 0.01;  // of the edges, whose scores may be anything
    constexpr double greatest_exponent = 30;
    base_odds_ = 1 / std::max(degrees_.sum(), 2.0);
    levels_ = degrees_.log1p();
    const Array roots = (-scores_.decay / 2 * (levels_ - scores_.centre) + scores_.log_mean / 2).exp();
    for (Index k = 0; k < layout_.count(); ++k) {
      for (Index end = pairs_.starts[k]; end < pairs_.starts[k + 1]; ++end) {
        const double mean = means_[end] = roots[layout_.first() + k] * roots[pairs_.partners[end]];
        const double variance = scores_.variance_at(mean);
        const double score = std::max(evidence_.scores[end], 0.0);
        const double usual = std::exp(-squared(score - mean) / (2 * variance)) / std::sqrt(variance);
        const double odd = odd_share / (mean + squared(score) / mean);
        ratios_[end] = (evidence_.is_positive[end] ? positive_share_ : 1 - positive_share_) * (usual + odd) *
                       std::exp(std::min(squared(score) / 2, greatest_exponent));
      }
    }
  }

  struct MissedEdges {
    /// For a node in each bin of levels: the odds of all its pairs that are no candidates.
    Array odds = Array::Zero(level_bins);
    ScoreSums::Sums sums;
  };

  /// An edge is missed if its score falls below the screen. Leaving those out would overrate the rest.
  MissedEdges missed_edges() const {
    ExactSums own(level_bins);
    for (Index k = 0; k < layout_.count(); ++k)
      own.add(bin_of(layout_.first() + k), is_gap(precisions_[k]) ? 0 : appeal_[k]);
    const Array appeals = own.total(layout_.ranks());
    MissedEdges missed;
    ScoreSums sums(scores_);
    for (Index a = 0; a < level_bins; ++a) {
      for (Index b = 0; b < level_bins; ++b) {
        const double level = (a + b) * bin_width / 2;
        const double mean = scores_.mean_at(level);
        const double deviation = std::sqrt(scores_.variance_at(mean));
        const double cut = std::max((evidence_.screen_score - mean) / deviation, -8.0);
        const double share = std::erfc(-cut / std::numbers::sqrt2) / 2;
        const double hazard = std::exp(-squared(cut) / 2) / std::sqrt(2 * std::numbers::pi) / share;
        missed.odds[a] += base_odds_ * appeals[b] * share;
        sums.add(base_odds_ * appeals[a] * appeals[b] * share, level, mean, -deviation * hazard,
                 squared(deviation) * (1 - cut * hazard));
      }
    }
    missed.sums = sums.sums;
    return missed;
  }

  DegreeBeliefs::Factors factors_of(Index k) const {
    return [this, k](double tilt, Index centre, std::span<double> factors) {
      factors[centre] = 1;
      for (Index d = centre; d + 1 < std::ssize(factors); ++d)
        factors[d + 1] = std::min(factors[d] * gain(d) / tilt, 1e100);
      for (Index d = centre; d > 0; --d) factors[d - 1] = std::min(factors[d] * tilt / gain(d - 1), 1e100);
      for (Index d = 0; d < std::ssize(factors); ++d)
        factors[d] *= line_.likelihood(precisions_[k], level(d));
    };
  }
  double gain(Index degree) const { return gains_[std::min(degree, gains_.size() - 1)]; }
  double level(Index degree) const { return all_levels_[std::min(degree, all_levels_.size() - 1)]; }

  /// Those of `ScoreSums`, and then the positive edges.
  Array sums_over_edges(Index k, const Array& odds) const {
    ScoreSums sums(scores_);
    double positive = 0;
    for (Index end = pairs_.starts[k]; const double each : odds) {
      const double chance = each / (1 + each);
      const double error = std::min(evidence_.scores[end] - means_[end], 3 * means_[end]);
      sums.add(chance, (levels_[layout_.first() + k] + levels_[pairs_.partners[end]]) / 2, means_[end], error,
               squared(error));
      positive += evidence_.is_positive[end++] ? chance : 0;
    }
    return (Array(10) << sums.sums, positive).finished();
  }

  /// Returns the node's expected degree.
  double add_posterior(Index k, ExactSums& of_line, ExactSums& counts) const {
    const auto posterior = as_array(beliefs_.posterior());
    Eigen::Array3d moments = Eigen::Array3d::Zero();
    for (Index d = 0; d < posterior.size(); ++d) {
      moments += posterior[d] * Eigen::Array3d(d, level(d), squared(level(d)));
      if (d < counted_degrees) counts.add(d, posterior[d]);
    }
    const double y = precisions_[k];
    const double weight = std::pow(line_.likelihood(y, moments[1]), 0.25);
    of_line.add(weight * Eigen::Array<double, 6, 1>{1, moments[1], moments[2], y, y * moments[1], y * y});
    return moments[0];
  }

  void fit_line(const Array& sums) {
    const Array means = sums / std::max(sums[0], 1e-3);
    const double covariance = means[4] - means[1] * means[3];
    const double total = std::max(means[5] - squared(means[3]), 1e-9);
    line_.slope = covariance / (means[2] - squared(means[1]) + 1e-3);
    line_.intercept = means[3] - line_.slope * means[1];
    line_.variance = std::max(8.0 / 7 * (total - line_.slope * covariance), 0.8 * sampling_variance());
    degree_fit_ = line_.slope * covariance / total;
  }

  const CandidatePairs& pairs_;
  const Layout& layout_;
  const SharedEvidence& evidence_;
  const Array& all_levels_ = levels_of_degrees();
  DegreeBeliefs beliefs_;

  // For each end: its node's message, its likelihood ratio, and its expected score if it is an edge.
  SingleMatrix sent_;
  Array ratios_;
  Array means_;
  // For each own node: its log precision about the median, and its message to a pair that is no candidate.
  Array precisions_;
  Array appeal_;
  // For all nodes.
  Array degrees_;
  Array levels_;

  EdgeScores scores_;
  PrecisionLine line_;
  Array gains_;
  double base_odds_ = 0;
  double positive_share_ = 0.5;
  double degree_fit_ = 0;
  double listed_ends_ = 0;
  double missed_ends_ = 0;
};

}  // namespace

SharedModel fit_shared_model(const CandidatePairs& pairs, const SharedEvidence& evidence, Monitor& monitor) {
  constexpr int steps = 25;  // Budget.
  SharedFit fit(pairs, evidence);
  for (int step = 0; step < steps; ++step) {
    monitor.step(static_cast<double>(step) / steps);
    fit.step();
  }
  return fit.result();
}

}  // namespace figlearn::automatic
