#include "learn/auto/sparse/wide_evidence.hpp"

#include <fmt/format.h>

#include "base/statistics.hpp"
#include "learn/auto/diagnosis.hpp"
#include "linalg/functions.hpp"
#include "stats/lag_screen.hpp"

namespace figlearn::automatic {
namespace {

// Budgets, for each node: the partners that a screening may find, and those that chance alone would give it.
constexpr Index most_screened = 24;
constexpr double chance_partners = 10;
constexpr Index most_leaders = 6;
constexpr double chance_leaders = 1;

/// The score that chance passes so often among so many.
double score_passed_by(double count, Index tried) {
  return -normal_quantile(std::min(count / tried, 0.9) / 2);
}

float correlation_of_score(double score, double rows) {
  return static_cast<float>(std::tanh(score / std::sqrt(std::max(rows - 2, 1.0))));
}

void propose(const Layout& layout, const PartnerLists& lists, Index lag, std::vector<Proposal>& proposals) {
  for (Index k = 0; k < layout.count(); ++k) {
    for (const auto& [partner, size] : lists[k])
      proposals.push_back(
          {static_cast<Node>(layout.first() + k), partner, size, static_cast<std::uint8_t>(lag)});
  }
}

/// A lag costs twice what a screening does. So a share of the nodes is tried first, unless the user asked.
/// Returns whether it stopped there.
bool propose_leaders(const SparseProblem& problem, const SingleMatrix& columns, double rows, Index lag,
                     Index reach, bool is_asked, std::vector<Proposal>& proposals, StageMonitor& monitor) {
  constexpr Index probed_tiles = 4;
  constexpr Index widest_stride = 16;
  const Layout& layout = problem.table.layout;
  Screening screening{
      .most_partners = most_leaders,
      .least_size = correlation_of_score(score_passed_by(chance_leaders, layout.nodes() * reach), rows),
      .lag = lag,
      .stride = is_asked ? 1 : std::clamp<Index>(layout.tiles() / probed_tiles, 1, widest_stride),
      .checkpoint = problem.checkpoint};
  for (;; screening.stride = 1) {
    screening.stage = fmt::format("{} lag {}", screening.stride > 1 ? "probing" : "screening", lag);
    monitor.begin(screening.stage);
    const PartnerLists lists = screen_partners(layout, columns, screening, monitor);
    const float clear =
        correlation_of_score(chance_level(squared(layout.nodes()) * reach / screening.stride), rows);
    const auto stands_out = [&](const auto& list) { return !list.empty() && list.front().size > clear; };
    const bool has_lags = layout.ranks().greatest(std::ranges::count_if(lists, stands_out)) > 0;
    if (!has_lags) return screening.stride > 1;
    if (screening.stride > 1) continue;
    propose(layout, lists, lag, proposals);
    return false;
  }
}

constexpr double entry_margin = 0.6;  // of a predictor over the screen, in standard errors. Tuned.

/// The table without some factors, and what the first screening finds in it.
struct FirstLook {
  WideExamination examination;
  double screen_score = 0;
  PartnerLists partners = {};
  PatchResiduals residuals = {};
};

FirstLook look_at(WideExamination examination, const SparseProblem& problem, const std::string& stage,
                  StageMonitor& monitor) {
  const Layout& layout = problem.table.layout;
  const double rows = examination.free_rows;
  const double score = score_passed_by(chance_partners, examination.varying_nodes);
  monitor.begin(stage);
  PartnerLists partners = screen_partners(layout, examination.columns,
                                          {.most_partners = most_screened,
                                           .least_size = correlation_of_score(score, rows),
                                           .checkpoint = problem.checkpoint,
                                           .stage = stage},
                                          monitor);
  monitor.begin("predicting each node");
  PatchResiduals residuals =
      patch_residuals(layout, examination.columns, partners, rows, score + entry_margin, monitor);
  return {std::move(examination), score, std::move(partners), std::move(residuals)};
}

/// Where nodes that were paired at random are correlated, there may be many factors, or a smooth field on the
/// graph itself. It is factors if the graph is far sparser without them.
FirstLook sparser_look(FirstLook look, const SparseProblem& problem, StageMonitor& monitor) {
  constexpr double clear_fall = 0.75;  // of the effective rows, and of the predictors. Tuned.
  const WideExamination& first = look.examination;
  if (effective_rows(problem.table.layout, first.columns, first.free_rows) > clear_fall * first.free_rows)
    return look;
  monitor.begin("looking for more factors");
  WideExamination second = examine_wide(problem.table, FactorRule::beyond_chance, monitor);
  if (second.factors <= first.factors || second.free_rows + 1 < fewest_rows) return look;
  FirstLook rival = look_at(std::move(second), problem, "screening without those", monitor);
  return rival.residuals.predictors < clear_fall * look.residuals.predictors ? std::move(rival)
                                                                             : std::move(look);
}

}  // namespace

WideEvidence gather_evidence(const SparseProblem& problem, std::optional<Index> max_lag,
                             StageMonitor& monitor) {
  const WideTable& table = problem.table;
  const Layout& layout = table.layout;
  monitor.begin("examining the columns");
  WideExamination first = examine_wide(table, FactorRule::towering, monitor);
  if (const double rows = first.free_rows; rows + 1 < fewest_rows)
    return {std::move(first), rows, 0, 0, false, {layout, {}}};
  auto [examination, score, partners, residuals] =
      sparser_look(look_at(std::move(first), problem, "screening the pairs", monitor), problem, monitor);
  const SingleMatrix columns = std::move(examination.columns);
  std::vector<Proposal> proposals;
  propose(layout, partners, 0, proposals);

  const double rows = effective_rows(layout, residuals.values, examination.free_rows);
  const Screening second{.most_partners = most_screened,
                         .least_size = correlation_of_score(score, rows),
                         .checkpoint = problem.checkpoint,
                         .stage = "screening the residuals"};
  monitor.begin(second.stage);
  propose(layout, screen_partners(layout, residuals.values, second, monitor), 0, proposals);
  residuals = {};

  const Index reach = table.is_ordered ? lag_reach(table.rows, layout.nodes(), max_lag) : 0;
  bool are_lags_sampled = false;
  for (Index lag = 1; lag <= reach; ++lag)
    are_lags_sampled |=
        propose_leaders(problem, columns, rows, lag, reach, max_lag.has_value(), proposals, monitor);

  monitor.begin("measuring the patches");
  WideEvidence evidence{std::move(examination), rows, score, reach, are_lags_sampled, {layout, proposals}};
  evidence.measures = measure_patches(evidence.pairs, columns, rows, score + entry_margin, monitor);

  return evidence;
}

}  // namespace figlearn::automatic
