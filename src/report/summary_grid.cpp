#include "report/summary_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "report/rank_tests.hpp"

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
    std::optional<Standing> standing = {};
  };

  GridBuilder(std::vector<TrialGroup> groups, const GridStyle& style, bool with_marks)
      : groups_(std::move(groups)), style_(style), with_marks_(with_marks) {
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

  void add_settings(const Results& results) {
    if (std::ranges::all_of(groups_, [](const TrialGroup& group) { return group.settings.empty(); })) return;
    add({"setting"},
        [&](const TrialGroup& group) -> Grid::Cell { return {settings_text(results, group, style_)}; });
  }

  void add_measure(const Measure& measure, std::size_t index, bool with_difference) {
    add_means(measure.name, measure.title, with_marks_ && measure.worst, [&](std::size_t line) -> Mean {
      const TrialGroup& group = groups_[line];
      return {group.means[index], false, false, with_marks_ ? group.standings[index] : std::nullopt};
    });
    if (!with_difference) return;
    add_means(measure.name + "_difference", "Δ " + measure.title, false, [&](std::size_t line) -> Mean {
      return {groups_[line].differences[index], true};
    });
  }

  void add_means(const std::string& name, const std::string& title, bool with_marks,
                 const std::function<Mean(std::size_t line)>& mean_of) {
    if (!style_.for_programs) {
      grid_.columns.push_back({title, true, name});
      for (std::size_t line = 0; line < groups_.size(); ++line)
        grid_.lines[line].cells.push_back(cell_for_people(mean_of(line), with_marks));
      return;
    }
    const auto add_part = [&](const char* suffix, auto number_of) {
      grid_.columns.push_back({name + suffix, true});
      for (std::size_t line = 0; line < groups_.size(); ++line)
        grid_.lines[line].cells.push_back({style_.show(number_of(mean_of(line)))});
    };
    add_part("", [](const Mean& mean) { return mean.values.mean(); });
    add_part("_ci95", [](const Mean& mean) { return mean.values.margin(); });
    if (!with_marks) return;
    add_part("_best", [](const Mean& mean) {
      return !mean.standing ? gap_value : mean.standing->is_best ? 1 : 0;
    });
    add_part("_p", [](const Mean& mean) { return mean.standing.value_or(Standing()).p; });
  }

  bool has_daggers() const { return has_daggers_; }
  std::size_t width() const { return grid_.columns.size(); }
  Grid take_grid() { return std::move(grid_); }

 private:
  Grid::Cell cell_for_people(const Mean& mean, bool with_marks) {
    const auto& [values, is_difference, hides_failures, standing] = mean;
    Grid::Cell cell{"failed"};
    if (!hides_failures || values.count() > 0) {
      cell = {(is_difference && values.mean() >= 0 ? "+" : "") + style_.show(values.mean()),
              style_.with_intervals || is_difference ? style_.show(values.margin()) : "", hides_failures};
    }
    if (with_marks) cell.mark = Grid::Mark::level;
    if (standing && standing->p <= significance_level) cell.mark = Grid::Mark::worse;
    if (standing && standing->is_best) cell.mark = Grid::Mark::best;
    if (standing && standing->lacks_inputs) cell.has_dagger = true;
    has_daggers_ = has_daggers_ || cell.has_dagger;
    return cell;
  }

  void add(Grid::Column column, const CellOf& cell_of) {
    grid_.columns.push_back(std::move(column));
    for (std::size_t k = 0; k < groups_.size(); ++k) grid_.lines[k].cells.push_back(cell_of(groups_[k]));
  }

  std::vector<TrialGroup> groups_;
  GridStyle style_;
  bool with_marks_;
  bool has_daggers_ = false;
  Grid grid_;
};

std::vector<std::string> notes_on(const TrialSet& trials, const SummaryRequest& request,
                                  const GridStyle& style, const GridBuilder& builder) {
  std::vector<std::string> notes = notes_on_stopping(trials);
  if (request.with_marks) {
    notes.emplace_back(
        "The best mean is bold, or in brackets. * differs from it at 5% by Student's paired test, with "
        "Holm's correction for all pairs of those methods.");
  }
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
                    distinct_labels(trials.plan(), method_axis)[*request.reference]));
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
  if (builder.has_daggers()) {
    notes.emplace_back(
        request.with_marks
            ? "† marks a mean that lacks some inputs. Bold and stars go by the inputs that methods share."
            : "† marks a mean that lacks some failed trials.");
  }
  return notes;
}

}  // namespace

std::string GridStyle::show(double number) const {
  if (std::isnan(number)) return "";
  return for_programs ? fmt::format("{}", number) : fmt::format("{:.{}f}", number, decimals);
}

std::string settings_text(const Results& results, const TrialGroup& group, const GridStyle& style) {
  constexpr std::size_t most_shown = 3;
  std::vector<std::pair<std::uint32_t, std::size_t>> counts(group.settings.begin(), group.settings.end());
  if (counts.size() == 1) return results.text(counts.front().first);
  std::ranges::stable_sort(counts, std::greater(), [](const auto& setting) { return setting.second; });
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [text, count] : counts) parts.push_back(fmt::format("{} ({})", results.text(text), count));
  if (!style.for_programs && parts.size() > most_shown) {
    parts.resize(most_shown);
    parts.push_back(fmt::format("{} more", counts.size() - most_shown));
  }
  return join(parts, "; ");
}

Grid summary_grid(const TrialSet& trials, const SummaryRequest& request, const GridStyle& style) {
  SummaryRequest full = request;
  std::vector<Measure>& measures = full.measures;
  if (std::ranges::count(measures, "expected_precision", &Measure::name) > 0)
    measures.push_back(real_precision());
  // Scripts count on the places of the columns, so those that later releases brought come last.
  const auto stage_of = [](const Measure& measure) {
    return measure.is_extra                                                           ? 2
           : measure.name == "expected_precision" || measure.name == "real_precision" ? 1
                                                                                      : 0;
  };

  GridBuilder builder(summarise(trials, full), style, request.with_marks);
  builder.add_counts(request);
  for (const int stage : {0, 1, 2}) {
    for (std::size_t k = 0; k < measures.size(); ++k) {
      if (stage_of(measures[k]) == stage) builder.add_measure(measures[k], k, request.reference.has_value());
    }
    if (stage == (style.for_programs ? 0 : 2)) builder.add_warned();
    if (stage == 1 && request.balance && style.for_programs)
      builder.add_count("values", &TrialGroup::balanced);
  }
  builder.add_settings(trials.results());
  Grid grid = builder.take_grid();
  grid.notes = notes_on(trials, full, style, builder);
  return grid;
}

Grid across_grid(const TrialSet& trials, const SummaryRequest& request, const GridStyle& style) {
  const Factor& across = request.by.back();
  std::vector<TrialGroup> lines;
  // For each level, its cells by their line.
  std::map<std::uint32_t, std::map<std::size_t, GridBuilder::Mean>> columns;
  for (const TrialGroup& cell : summarise(trials, request)) {
    const std::vector levels(cell.levels.begin(), cell.levels.end() - 1);
    if (lines.empty() || lines.back().levels != levels) lines.emplace_back().levels = levels;
    TrialGroup& line = lines.back();
    line.is_chance = std::ranges::count(levels, TrialGroup::chance) > 0;
    if (line.is_chance || !cell.is_chance) line.include(cell);
    // A measure that no trial has, such as a precision that none expected, has not failed.
    const bool hides_failures = cell.failed > 0 && (cell.trials == 0 || cell.means[0].count() > 0);
    columns[cell.levels.back()][lines.size() - 1] = {cell.means[0], false, hides_failures,
                                                     request.with_marks ? cell.standings[0] : std::nullopt};
  }

  GridBuilder builder(std::move(lines), style, request.with_marks);
  builder.add_counts({{request.by.begin(), request.by.end() - 1}, {}, false, {}});
  const std::size_t first_value = builder.width();
  for (auto& column : columns) {
    std::string title = level_text(across, column.first, style);
    if (title.empty()) title = "no " + across.name;
    builder.add_means(title, title, request.with_marks,
                      [&](std::size_t line) { return column.second[line]; });
  }
  const std::size_t end_of_values = builder.width();
  builder.add_warned();
  // A line across the methods would mix their settings.
  if (across.axis != method_axis) builder.add_settings(trials.results());
  Grid grid = builder.take_grid();
  for (std::size_t k = first_value; k < end_of_values; ++k) grid.columns[k].heading = across.name;
  grid.notes = notes_on(trials, request, style, builder);
  grid.notes.insert(grid.notes.begin(),
                    fmt::format("Each cell is the mean {}, with a column for each value of {}.",
                                request.measures[0].title, across.name));
  return grid;
}

}  // namespace figlearn
