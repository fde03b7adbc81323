#include "report/rank_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/suggest.hpp"
#include "base/text.hpp"
#include "report/rank_tests.hpp"

namespace figlearn {
namespace {

/// What the tests found. Pairs are tested only if Friedman's test finds a difference.
struct Ranking {
  FriedmanTest friedman;
  /// The methods, the best first.
  std::vector<Index> order = {};
  bool has_enough_blocks = false;
  bool tests_pairs = false;
  /// By place in the order, after Holm's correction. NaN where there is no test.
  Matrix p = {};
  /// For each place, the places of the methods that are significantly worse, ascending.
  std::vector<std::vector<Index>> beaten = {};
};

Ranking rank_methods(const Matrix& losses) {
  const Index count = losses.cols();
  Ranking ranking{friedman_test(losses)};
  std::vector<Index>& order = ranking.order;
  order.resize(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index method) { return ranking.friedman.mean_ranks[method]; });
  ranking.has_enough_blocks = losses.rows() >= fewest_blocks(count);
  ranking.tests_pairs = ranking.has_enough_blocks && ranking.friedman.p <= significance_level;
  ranking.p.setConstant(count, count, gap_value);
  ranking.beaten.resize(count);
  if (!ranking.tests_pairs) return ranking;

  std::vector<std::pair<Index, Index>> winners_and_losers;
  std::vector<double> p_values;
  for (Index a = 0; a < count; ++a) {
    for (Index b = a + 1; b < count; ++b) {
      const SignedRankTest test = signed_rank_test(losses.col(order[a]), losses.col(order[b]));
      winners_and_losers.emplace_back(test.favours_first ? a : b, test.favours_first ? b : a);
      p_values.push_back(test.p);
    }
  }
  p_values = holm_corrected(p_values);
  for (std::size_t k = 0; k < p_values.size(); ++k) {
    const auto [winner, loser] = winners_and_losers[k];
    ranking.p(winner, loser) = ranking.p(loser, winner) = p_values[k];
    if (p_values[k] <= significance_level) ranking.beaten[winner].push_back(loser);
  }
  return ranking;
}

/// Counted from 1: "2, 4-7". A program gets "2 4 5 6 7".
std::string places_text(const std::vector<Index>& places, bool for_programs) {
  std::vector<std::string> runs;
  for (std::size_t first = 0, last = 0; first < places.size(); first = ++last) {
    while (!for_programs && last + 1 < places.size() && places[last + 1] == places[last] + 1) ++last;
    runs.push_back(std::to_string(places[first] + 1) +
                   (last > first ? fmt::format("-{}", places[last] + 1) : ""));
  }
  return for_programs ? join(runs, " ") : runs.empty() ? "none" : join(runs);
}

std::string p_text(double p) {
  return std::isnan(p) ? "" : fmt::format("{:.3g}", p);
}

std::vector<std::string> verdict(const Ranking& ranking, Index blocks) {
  const Index methods = std::ssize(ranking.order);
  if (!ranking.has_enough_blocks) {
    return {
        fmt::format("Too few blocks for any conclusion: it takes {} before two of {} methods can differ at "
                    "5%, and there {}.",
                    fewest_blocks(methods), methods, blocks == 1 ? "is 1" : fmt::format("are {}", blocks))};
  }
  const std::string friedman = fmt::format(
      "(χ² = {:.2f} with {} of freedom, p {})", ranking.friedman.statistic, counted(methods - 1, "degree"),
      ranking.friedman.p < 1e-300 ? "< 1e-300" : "= " + p_text(ranking.friedman.p));
  if (!ranking.tests_pairs)
    return {"Friedman's test finds no difference at 5% " + friedman +
            ". That does not show the methods to be equal."};
  return {"Friedman's test finds that the methods differ " + friedman + ".",
          fmt::format("Under \"beats\" are the places that are worse at 5% by Wilcoxon's signed-rank test. "
                      "Its p-values have Holm's correction for {}.",
                      counted(methods * (methods - 1) / 2, "pair"))};
}

std::string left_out_note(const Blocks& blocks) {
  constexpr std::size_t most_names = 5;
  std::vector<std::string> names = blocks.absent;
  if (names.size() > most_names) {
    names.resize(most_names);
    names.emplace_back("others");
  }
  return fmt::format(
      "Left out, as not every method ran them: {}, and {} in all. Trials are missing for {}; --only chooses "
      "the methods.",
      counted(blocks.blocks_left_out, "block"), counted(blocks.inputs_left_out, "input"), join(names));
}

}  // namespace

Grid rank_grid(const Blocks& blocks, std::size_t measure, const GridStyle& style) {
  const Measure& score = blocks.measures[measure];
  const Matrix& scores = blocks.scores[measure];
  Grid grid;
  if (scores.rows() == 0) {
    grid.columns = {{"place", true}, {"method"}};
    grid.notes = {"No block has a trial of every method, so there are no ranks.", left_out_note(blocks)};
    if (blocks.inputs_unscored > 0)
      grid.notes = {"No block has that score for every method, so there are no ranks."};
    return grid;
  }
  const Ranking ranking = rank_methods(score.lower_is_better() ? scores : Matrix(-scores));
  const std::vector<Index>& order = ranking.order;
  const bool has_failures = std::ranges::any_of(blocks.failed, [](std::size_t count) { return count > 0; });

  grid.lines.resize(order.size());
  const auto add = [&](Grid::Column column, const std::function<std::string(Index place)>& text_of) {
    grid.columns.push_back(std::move(column));
    for (Index place = 0; place < scores.cols(); ++place) grid.lines[place].cells.push_back({text_of(place)});
  };
  const bool is_csv = style.for_programs;
  add({"place", true}, [](Index place) { return std::to_string(place + 1); });
  add({"method"}, [&](Index place) { return blocks.methods.levels[order[place]]; });
  add({is_csv ? "mean_rank" : "mean rank", true, "mean_rank"},
      [&](Index place) { return style.show(ranking.friedman.mean_ranks[order[place]]); });
  add({is_csv ? score.name : score.title, true, score.name},
      [&](Index place) { return style.show(scores.col(order[place]).mean()); });
  if (has_failures || is_csv)
    add({"failed", true}, [&](Index place) { return std::to_string(blocks.failed[order[place]]); });
  if (ranking.tests_pairs && !is_csv)
    add({"p against 1", true}, [&](Index place) { return p_text(ranking.p(place, 0)); });
  if (ranking.tests_pairs || is_csv)
    add({"beats"}, [&](Index place) { return places_text(ranking.beaten[place], is_csv); });
  if (is_csv) {
    add({"blocks", true}, [&](Index) { return std::to_string(scores.rows()); });
    add({"blocks_left_out", true}, [&](Index) { return std::to_string(blocks.blocks_left_out); });
    add({"friedman_p", true},
        [&](Index) { return ranking.has_enough_blocks ? style.show(ranking.friedman.p) : ""; });
    for (Index other = 0; other < scores.cols(); ++other)
      add({fmt::format("p_{}", other + 1), true},
          [&](Index place) { return style.show(ranking.p(place, other)); });
  }

  grid.notes = verdict(ranking, scores.rows());
  grid.notes.insert(
      grid.notes.begin(),
      fmt::format("Ranks by {} over {}; {} scores rank first. A block is {}.", score.title,
                  counted(scores.rows(), "block"), score.lower_is_better() ? "low" : "high", blocks.kind));
  if (blocks.inputs_left_out > 0) grid.notes.push_back(left_out_note(blocks));
  if (blocks.inputs_unscored > 0)
    grid.notes.push_back(
        fmt::format("Left out for want of that score: {}.", counted(blocks.inputs_unscored, "input")));
  if (has_failures)
    grid.notes.push_back(fmt::format("A failed trial counts as the worst score ({}), in the mean too.",
                                     score.worst.value_or(0)));
  return grid;
}

}  // namespace figlearn
