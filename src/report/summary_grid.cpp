#include "report/summary_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

namespace figlearn {
namespace {

std::string level_text(const Factor& factor, std::uint32_t level, const GridStyle& style) {
  if (level == TrialGroup::chance) return "chance";
  return style.for_programs ? factor.levels[level] : factor.text(level);
}

/// Fills a grid a column at a time.
class GridBuilder {
 public:
  using CellOf = std::function<Grid::Cell(const TrialGroup&)>;
  struct Mean {
    RunningMean values;
    bool is_difference = false;
    /// Whether some of its trials failed, and no other cell says how many.
    bool hides_failures = false;
  };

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
      return {level_text(factor, group.levels[index], style_)};
    });
  }

  void add_count(const std::string& title, std::size_t TrialGroup::*count) {
    add({title, true}, [&](const TrialGroup& group) -> Grid::Cell { return {std::to_string(group.*count)}; });
  }

  void add_counts(const SummaryRequest& request) {
    for (std::size_t k = 0; k < request.by.size(); ++k) add_factor(request.by[k], k);
    if (request.balance && !style_.for_programs) add_count("values", &TrialGroup::balanced);
    add_count("trials", &TrialGroup::trials);
    if (has_any(&TrialGroup::failed) || style_.for_programs) add_count("failed", &TrialGroup::failed);
    if (request.reference) add_count("pairs", &TrialGroup::pairs);
  }

  void add_warned() {
    if (has_any(&TrialGroup::warned) || style_.for_programs) add_count("warned", &TrialGroup::warned);
  }

  void add_measure(const Measure& measure, std::size_t index, bool with_difference) {
    const std::string& name = style_.for_programs ? measure.name : measure.title;
    add_means(name, [&](std::size_t line) -> Mean { return {groups_[line].means[index]}; });
    if (!with_difference) return;
    add_means(style_.for_programs ? name + "_difference" : "Δ " + name, [&](std::size_t line) -> Mean {
      return {groups_[line].differences[index], true};
    });
  }

  void add_means(const std::string& title, const std::function<Mean(std::size_t line)>& mean_of) {
    grid_.columns.push_back({title, true});
    if (style_.for_programs) grid_.columns.push_back({title + "_ci95", true});
    for (std::size_t line = 0; line < groups_.size(); ++line) {
      const auto [values, is_difference, hides_failures] = mean_of(line);
      const std::string mean = style_.show(values.mean());
      const bool has_margin = style_.for_programs || style_.with_intervals || is_difference;
      const std::string margin = has_margin ? style_.show(values.margin()) : "";
      std::vector<Grid::Cell>& cells = grid_.lines[line].cells;
      if (style_.for_programs) {
        cells.insert(cells.end(), {{mean}, {margin}});
      } else if (hides_failures && values.count() == 0) {
        cells.push_back({"failed"});
      } else {
        cells.push_back({(is_difference && values.mean() >= 0 ? "+" : "") + mean, margin, hides_failures});
      }
    }
  }

  Grid take_grid() { return std::move(grid_); }

 private:
  void add(Grid::Column column, const CellOf& cell_of) {
    grid_.columns.push_back(std::move(column));
    for (std::size_t k = 0; k < groups_.size(); ++k) grid_.lines[k].cells.push_back(cell_of(groups_[k]));
  }

  std::vector<TrialGroup> groups_;
  GridStyle style_;
  Grid grid_;
};

std::vector<std::string> notes_on(const Plan& plan, const SummaryRequest& request, const GridStyle& style,
                                  const GridBuilder& builder) {
  std::vector<std::string> notes;
  if (request.balance) {
    notes.push_back(
        fmt::format("Each value of {} weighs equally, as do the data sets or settings within it. Intervals "
                    "are over the values.",
                    request.balance->name));
  }
  if (style.with_intervals || request.reference) notes.emplace_back("± gives the 95% confidence interval.");
  if (request.reference) {
    notes.push_back(
        fmt::format("Δ is the mean difference from {}, over the inputs that both finished (pairs).",
                    distinct_labels(plan, method_axis)[*request.reference]));
  }
  if (request.with_chance) notes.emplace_back("Chance calls every pair of nodes an edge.");
  for (const Measure& measure : request.measures) {
    if (measure.name == "oracle_f1")
      notes.emplace_back(
          "The oracle's F1 takes each trial's best threshold, which only the true graph reveals.");
    if (measure.name == real_precision().name)
      notes.emplace_back(
          "The expected and the real precision are over the same trials: those whose method expected one.");
  }
  if (builder.has_any(&TrialGroup::failed))
    notes.emplace_back("Failed trials count neither as trials nor in the means.");
  if (builder.has_any(&TrialGroup::warned))
    notes.emplace_back("Trials that warned count in the means; `figlearn status` gives the warnings.");
  return notes;
}

}  // namespace

std::string GridStyle::show(double number) const {
  if (std::isnan(number)) return "";
  return for_programs ? fmt::format("{}", number) : fmt::format("{:.{}f}", number, decimals);
}

Grid summary_grid(const TrialSet& trials, const SummaryRequest& request, const GridStyle& style) {
  SummaryRequest full = request;
  std::vector<Measure>& measures = full.measures;
  // Scripts count on the places of the columns up to `warned`, so the expected precision follows it.
  const std::size_t before_warned =
      std::stable_partition(measures.begin(), measures.end(),
                            [](const Measure& measure) { return measure.name != "expected_precision"; }) -
      measures.begin();
  if (before_warned < measures.size()) measures.push_back(real_precision());

  GridBuilder builder(summarise(trials, full), style);
  builder.add_counts(request);
  const auto add_measures = [&](std::size_t first, std::size_t last) {
    for (std::size_t k = first; k < last; ++k)
      builder.add_measure(measures[k], k, request.reference.has_value());
  };
  const std::size_t split = style.for_programs ? before_warned : measures.size();
  add_measures(0, split);
  builder.add_warned();
  add_measures(split, measures.size());
  if (request.balance && style.for_programs) builder.add_count("values", &TrialGroup::balanced);
  Grid grid = builder.take_grid();
  grid.notes = notes_on(trials.plan(), full, style, builder);
  return grid;
}

Grid across_grid(const TrialSet& trials, const SummaryRequest& request, const GridStyle& style) {
  const Factor& across = request.by.back();
  std::vector<TrialGroup> lines;
  // For each level, its cells by their line.
  std::map<std::uint32_t, std::map<std::size_t, GridBuilder::Mean>> columns;
  bool has_marks = false;
  for (const TrialGroup& cell : summarise(trials, request)) {
    const std::vector levels(cell.levels.begin(), cell.levels.end() - 1);
    if (lines.empty() || lines.back().levels != levels) lines.emplace_back().levels = levels;
    TrialGroup& line = lines.back();
    line.is_chance = std::ranges::count(levels, TrialGroup::chance) > 0;
    if (line.is_chance || !cell.is_chance) line.trials += cell.trials;
    line.failed += cell.failed;
    line.warned += cell.warned;
    // A measure that no trial has, such as a precision that none expected, has not failed.
    const bool hides_failures = cell.failed > 0 && (cell.trials == 0 || cell.means[0].count() > 0);
    columns[cell.levels.back()][lines.size() - 1] = {cell.means[0], false, hides_failures};
    has_marks = has_marks || (hides_failures && cell.trials > 0);
  }

  GridBuilder builder(std::move(lines), style);
  builder.add_counts({{request.by.begin(), request.by.end() - 1}, {}, false, {}});
  for (auto& column : columns) {
    const std::string title = level_text(across, column.first, style);
    builder.add_means(title.empty() ? "no " + across.name : title,
                      [&](std::size_t line) { return column.second[line]; });
  }
  builder.add_warned();
  Grid grid = builder.take_grid();
  grid.notes = notes_on(trials.plan(), request, style, builder);
  grid.notes.insert(grid.notes.begin(),
                    fmt::format("Each cell is the mean {}, with a column for each value of {}.",
                                request.measures[0].title, across.name));
  if (has_marks) grid.notes.emplace_back("† marks a mean that lacks some failed trials.");
  return grid;
}

}  // namespace figlearn
