#include "learn/auto/sparse/wide_features.hpp"

#include <numeric>

#include "base/gaps.hpp"
#include "learn/auto/classifier.hpp"
#include "linalg/functions.hpp"

namespace figlearn::automatic {
namespace {

constexpr Index standing_features = 9;
constexpr double most_nodes_seen = 6000;

double fisher_z(double correlation) {
  return std::atanh(std::clamp(correlation, -0.99999, 0.99999));
}

/// How many of a node's values exceed each, on a logarithmic scale.
Eigen::ArrayXf log_ranks(const Array& values) {
  Array sorted = values;
  std::sort(sorted.begin(), sorted.end(), std::greater<>());
  const auto stronger = [&](double value) {
    return std::lower_bound(sorted.begin(), sorted.end(), value, std::greater<>()) - sorted.begin();
  };
  return values.unaryExpr([&](double value) { return std::log1p(static_cast<float>(stronger(value))); });
}

}  // namespace

EndScores::EndScores(const SingleMatrix& measures, Index end, double rows) : measures_(measures.row(end)) {
  // Gaussians' own inflation strays from 1, and two of its deviations are not held against a pair.
  const double inflation = std::max(1.0, measures_[tail_inflation] - 2 * std::sqrt(8 / rows));
  precision_ = std::sqrt(std::max(rows - 2, 1.0) / inflation);
}

double EndScores::of(EndMeasure measure) const {
  return precision_ * fisher_z(measures_[measure]);
}

double EndScores::at_lag() const {
  const double plain = of(lagged_correlation);
  return std::clamp(std::copysign(1.0, plain) * of(lagged_given_predictors), 0.0, std::abs(plain));
}

SharedEvidence shared_evidence(const WideEvidence& evidence) {
  const Index ends = evidence.pairs.ends();
  const Array& units = evidence.examination.units;
  SharedEvidence shared{Array(ends), Flags(ends),
                        (units > 0).select(-2 * units.log() - evidence.measures.unexplained.log(), gap_value),
                        // A pair has two chances to pass, and its plain correlation is the greater.
                        evidence.rows, evidence.screen_score - 0.3};
  for (Index end = 0; end < ends; ++end) {
    const EndScores here(evidence.measures.here, end, evidence.rows);
    const EndScores there(evidence.measures.there, end, evidence.rows);
    const double plain = (here.of(plain_correlation) + there.of(plain_correlation)) / 2;
    const double given = (here.of(given_predictors) + there.of(given_predictors)) / 2;
    const double at_once = std::min(std::copysign(1.0, plain) * given, std::abs(plain) + 1);
    const double at_lag = std::max(here.at_lag(), there.at_lag());
    const EndScores& led = here.at_lag() > there.at_lag() ? here : there;
    shared.scores[end] = at_lag > 0 ? std::max(at_once, at_lag) : at_once;
    shared.is_positive[end] = (at_lag > std::max(at_once, 0.0) ? led.of(lagged_correlation) : plain) > 0;
  }
  return shared;
}

WideFeatures::WideFeatures(const WideEvidence& evidence, const SharedEvidence& scores,
                           const SharedModel& model)
    : evidence_(evidence),
      scores_(scores),
      model_(model),
      dilution_(std::max(0.0, std::log(evidence.examination.varying_nodes / most_nodes_seen))),
      standing_(evidence.pairs.ends(), standing_features) {
  const CandidatePairs& pairs = evidence.pairs;
  const Layout& layout = pairs.layout;
  for (Index k = 0; k < layout.count(); ++k) {
    const Index start = pairs.starts[k];
    const Index count = pairs.degree(k);
    if (count == 0) continue;
    const auto node = static_cast<Node>(layout.first() + k);
    const Array own = scores.scores.segment(start, count);
    const Array plain = evidence.measures.here.col(plain_correlation).segment(start, count).cast<double>();
    auto standing = standing_.middleRows(start, count);
    standing.col(0) = log_ranks(own);
    standing.col(1) = log_ranks(plain.abs());
    standing.col(2) = model.from_node.segment(start, count);
    standing.rightCols<6>().rowwise() =
        Eigen::Array<double, 1, 6>{compressed(own.maxCoeff()),
                                   fisher_z(plain.abs().maxCoeff()),
                                   std::log1p(model.degrees[node]),
                                   std::log1p(evidence.measures.predictors[k]),
                                   compressed(10 * std::log(evidence.measures.unexplained[k])),
                                   compressed(10 * std::log(evidence.examination.own_shares[k] + 1e-9))}
            .cast<float>()
            .matrix();
    nodes_.insert(nodes_.end(), count, node);
    for (Index e = 0; e < count; ++e) {
      const auto chance = static_cast<float>(logistic(model.log_odds[start + e]));
      if (chance > 0.1F)
        likely_.push_back({node, pairs.partners[start + e], chance, static_cast<float>(plain[e])});
    }
  }
  their_standing_ = pairs.mirrored(standing_);
  likely_ = layout.ranks().gather(std::move(likely_));
  likely_starts_.resize(layout.nodes() + 1);
  for (const LikelyEdge& edge : likely_) ++likely_starts_[edge.node + 1];
  std::partial_sum(likely_starts_.begin(), likely_starts_.end(), likely_starts_.begin());
  describe_table();
}

std::pair<double, double> WideFeatures::two_step_paths(Index end) const {
  const auto edges_of = [&](Node node) {
    return std::span(likely_).subspan(likely_starts_[node], likely_starts_[node + 1] - likely_starts_[node]);
  };
  auto few = edges_of(nodes_[end]);
  auto many = edges_of(evidence_.pairs.partners[end]);
  if (few.size() > many.size()) std::swap(few, many);
  std::pair<double, double> sums;
  for (const LikelyEdge& first : few) {
    const auto second = std::ranges::lower_bound(many, first.partner, {}, &LikelyEdge::partner);
    if (second == many.end() || second->partner != first.partner) continue;
    sums.first += first.chance * second->chance;
    sums.second += first.chance * second->chance * first.correlation * second->correlation;
  }
  return sums;
}

void WideFeatures::describe_table() {
  const WideExamination& examination = evidence_.examination;
  const PatchMeasures& measures = evidence_.measures;
  ExactSums sums(9);
  for (Index end = 0; end < evidence_.pairs.ends(); ++end) {
    const double chance = logistic(model_.log_odds[end]);
    const bool is_clear = scores_.scores[end] > evidence_.screen_score + 2;
    if (chance < 0.01 && !is_clear) continue;
    const EndScores here(measures.here, end, evidence_.rows);
    const double plain = std::abs(here.of(plain_correlation));
    sums.add(0, is_clear ? 1 : 0);
    sums.add(chance * Eigen::Array<double, 9, 1>{0, 1, std::min(two_step_paths(end).first, 3.0),
                                                 compressed(plain), compressed(here.of(given_three)),
                                                 here.at_lag() > plain ? 1.0 : 0.0,
                                                 std::log(std::max(measures.here(end, tail_inflation), 0.1F)),
                                                 chance, standing_(end, 0)});
  }
  const Array totals = sums.total(evidence_.pairs.layout.ranks());
  const double nodes = examination.varying_nodes;
  const Eigen::Array<double, 18, 1> facts{std::log(nodes) - dilution_,
                                          std::log(evidence_.rows),
                                          std::log(evidence_.rows / examination.free_rows),
                                          std::log1p(examination.factors),
                                          examination.scored_share,
                                          examination.memory_share,
                                          examination.gap_share,
                                          examination.row_spread,
                                          std::log(model_.usual_score),
                                          model_.score_spread,
                                          model_.score_decay,
                                          std::abs(model_.positive_share - 0.5),
                                          model_.degree_fit,
                                          std::log(std::min(model_.degree_noise, 1e3)),
                                          std::log((model_.listed_edges + 1) / nodes),
                                          std::log((model_.missed_edges + 1) / nodes),
                                          std::log((totals[0] + 1) / nodes),
                                          std::log(variance_of(model_.degrees.log1p()) + 1e-3)};
  of_table_.resize(facts.size() + 7);
  of_table_ << facts, totals.tail(7) / (totals[1] + 1);
}

Indices WideFeatures::leading_ends(Index tile) const {
  const CandidatePairs& pairs = evidence_.pairs;
  const Index first = pairs.layout.tile_start(tile) - pairs.layout.first();
  Indices ends;
  for (Index end = pairs.starts[first]; end < pairs.starts[first + pairs.layout.tile_width(tile)]; ++end) {
    if (pairs.partners[end] > nodes_[end]) ends.push_back(end);
  }
  return ends;
}

Features WideFeatures::of(const Indices& ends) const {
  const PatchMeasures& measures = evidence_.measures;
  const double search_price = 2 * (std::log(evidence_.examination.varying_nodes) - dilution_);
  std::vector<float> values;
  const auto add = [&](double value) { values.push_back(static_cast<float>(value)); };
  const auto add_both = [&](double one, double other) {
    add(std::min(one, other));
    add(std::max(one, other));
  };
  for (const Index end : ends) {
    const EndScores here(measures.here, end, evidence_.rows);
    const EndScores there(measures.there, end, evidence_.rows);
    const double correlation = measures.here(end, plain_correlation);
    const double sign = correlation < 0 ? -1 : 1;
    const double score = scores_.scores[end];
    add(compressed(model_.log_odds[end] + dilution_));
    add(compressed(model_.evidence[end]));
    add(compressed(score));
    // Chance reaches further among more nodes.
    for (const double each : {std::max(score, 0.0), here.of(plain_correlation)})
      add(compressed((squared(each) - search_price) / 2));
    add(compressed(sign * here.of(plain_correlation)));
    add(fisher_z(std::abs(correlation)));
    for (const EndMeasure measure : {given_predictors, ridge_weight})
      add_both(compressed(sign * here.of(measure)), compressed(sign * there.of(measure)));
    for (const EndMeasure measure : {given_one, given_three, concordant_weight})
      add_both(compressed(here.of(measure)), compressed(there.of(measure)));
    add_both(compressed(here.at_lag()), compressed(there.at_lag()));
    add(compressed(std::max(std::abs(here.of(lagged_correlation)), std::abs(there.of(lagged_correlation)))));
    add(std::log(std::max({measures.here(end, tail_inflation), measures.there(end, tail_inflation), 0.1F})));
    add((scores_.is_positive[end] ? 1 : -1) * (model_.positive_share - 0.5));
    const auto [common, passed] = two_step_paths(end);
    add(compressed(4 * common));
    add(compressed(sign * passed * std::sqrt(evidence_.rows)));
    for (Index k = 0; k < standing_features; ++k) add_both(standing_(end, k), their_standing_(end, k));
  }
  const Index count = std::ssize(ends);
  return {SingleMatrix::Map(values.data(), count, std::ssize(values) / std::max<Index>(count, 1)).transpose(),
          of_table_};
}

Array WideFeatures::probabilities(const Indices& ends) const {
  Array log_odds = wide_edge_log_odds(of(ends));
  // Degrees hardly grow with a graph, so a pair's odds fall as the nodes grow, unless it has a neighbour in
  // common.
  for (Index k = 0; dilution_ > 0 && k < log_odds.size(); ++k)
    log_odds[k] -= dilution_ * std::max(0.0, 1 - two_step_paths(ends[k]).first);
  return log_odds.logistic();
}

}  // namespace figlearn::automatic
