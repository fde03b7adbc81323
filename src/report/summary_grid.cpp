#include "report/summary_grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace figlearn {
namespace {

/// Fills a grid a column at a time.
class GridBuilder {
 public:
  using CellOf = std::function<Grid::Cell(const TrialGroup&)>;

  GridBuilder(std::vector<TrialGroup> groups, const GridStyle& style)
      : groups_(std::move(groups)), style_(style) {
    for (std::size_t k = 0; k < groups_.size(); ++k) {
      const auto& levels = groups_[k].levels;
      const bool starts_block = k > 0 && !levels.empty() &&
                                !std::equal(levels.begin(), levels.end() - 1, groups_[k - 1].levels.begin());
      grid_.lines.push_back({{}, starts_block, groups_[k].is_chance});
    }
  }

  bool has_any(std::size_t TrialGroup::*count) const {
    return std::ranges::any_of(groups_, [&](const TrialGroup& group) { return group.*count > 0; });
  }

  void add_factor(const Factor& factor, std::size_t index) {
    add({factor.name, !factor.numbers.empty()}, [&](const TrialGroup& group) -> Grid::Cell {
      const std::uint32_t level = group.levels[index];
      return {level == TrialGroup::chance ? "chance" : factor.levels[level]};
    });
  }

  void add_count(const std::string& title, std::size_t TrialGroup::*count) {
    add({title, true}, [&](const TrialGroup& group) -> Grid::Cell { return {std::to_string(group.*count)}; });
  }

  void add_mean(const Measure& measure, std::size_t index, bool is_difference) {
    const auto mean_of = [&](const TrialGroup& group) -> const RunningMean& {
      return (is_difference ? group.differences : group.means)[index];
    };
    if (style_.for_programs) {
      const std::string name = measure.name + (is_difference ? "_difference" : "");
      add({name, true}, [&](const auto& group) -> Grid::Cell { return {show(mean_of(group).mean())}; });
      add({name + "_ci95", true},
          [&](const auto& group) -> Grid::Cell { return {show(mean_of(group).margin())}; });
      return;
    }
    add({(is_difference ? "Δ " : "") + measure.title, true}, [&](const TrialGroup& group) -> Grid::Cell {
      const RunningMean& mean = mean_of(group);
      const std::string sign = is_difference && mean.mean() >= 0 ? "+" : "";
      return {sign + show(mean.mean()), is_difference || style_.with_intervals ? show(mean.margin()) : ""};
    });
  }

  Grid take_grid() { return std::move(grid_); }

 private:
  void add(Grid::Column column, const CellOf& cell_of) {
    grid_.columns.push_back(std::move(column));
    for (std::size_t k = 0; k < groups_.size(); ++k) grid_.lines[k].cells.push_back(cell_of(groups_[k]));
  }

  std::string show(double number) const {
    if (std::isnan(number)) return "";
    return style_.for_programs ? fmt::format("{}", number) : fmt::format("{:.{}f}", number, style_.decimals);
  }

  std::vector<TrialGroup> groups_;
  GridStyle style_;
  Grid grid_;
};

std::vector<std::string> notes_on(const Plan& plan, const SummaryRequest& request, const GridStyle& style) {
  std::vector<std::string> notes;
  if (style.with_intervals || request.reference) notes.emplace_back("± gives the 95% confidence interval.");
  if (request.reference) {
    notes.push_back(
        fmt::format("Δ is the mean difference from {}, over the inputs that both finished (pairs).",
                    distinct_labels(plan, method_axis)[*request.reference]));
  }
  if (request.with_chance) notes.emplace_back("Chance calls every pair of nodes an edge.");
  for (const Measure& measure : request.measures) {
    if (measure.score != &Scores::oracle_f1) continue;
    notes.emplace_back(
        "The oracle's F1 takes each trial's best threshold, which only the true graph reveals.");
  }
  return notes;
}

}  // namespace

Grid summary_grid(const TrialSet& trials, const SummaryRequest& request, const GridStyle& style) {
  GridBuilder builder(summarise(trials, request), style);
  const bool has_failures = builder.has_any(&TrialGroup::failed);
  const bool has_warnings = builder.has_any(&TrialGroup::warned);
  for (std::size_t k = 0; k < request.by.size(); ++k) builder.add_factor(request.by[k], k);
  builder.add_count("trials", &TrialGroup::trials);
  if (has_failures || style.for_programs) builder.add_count("failed", &TrialGroup::failed);
  if (request.reference) builder.add_count("pairs", &TrialGroup::pairs);
  for (std::size_t k = 0; k < request.measures.size(); ++k) {
    builder.add_mean(request.measures[k], k, false);
    if (request.reference) builder.add_mean(request.measures[k], k, true);
  }
  // Last, since scripts count on the places of the other columns.
  if (has_warnings || style.for_programs) builder.add_count("warned", &TrialGroup::warned);
  Grid grid = builder.take_grid();
  grid.notes = notes_on(trials.plan(), request, style);
  if (has_failures) grid.notes.emplace_back("Failed trials count neither as trials nor in the means.");
  if (has_warnings)
    grid.notes.emplace_back("Trials that warned count in the means; `figlearn status` gives the warnings.");
  return grid;
}

}  // namespace figlearn
