#include "report/page_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/default_factors.hpp"
#include "report/rank_grid.hpp"

namespace figlearn {
namespace {

Json titled_table(const std::string& title, const Grid& grid) {
  return {{"title", title}, {"table", table_data(grid)}};
}

void keep_first_lines(Grid& grid, std::size_t most, std::string_view flags) {
  if (grid.lines.size() <= most) return;
  grid.notes.push_back(fmt::format("These are the first {} of {} rows; `figlearn table {}` prints all.", most,
                                   count_text(grid.lines.size()), flags));
  grid.lines.resize(most);
}

std::size_t count_lines(const TrialSet& trials, const std::vector<Factor>& by) {
  return summarise(trials, {by, {}, false, {}}).size();
}

void add_rank_tables(const TrialSet& trials, const std::vector<Measure>& measures, Json& tables) {
  // The pairs to test grow as its square.
  constexpr std::size_t most_methods = 30;
  const std::size_t methods = trials.factor("method").levels.size();
  if (methods < 2) return;
  if (methods > most_methods) {
    const Grid none{{},
                    {},
                    {fmt::format("The page ranks up to {} methods. Use --only, or `figlearn table --ranks`.",
                                 most_methods)}};
    for (Json& of_measure : tables) of_measure.push_back(titled_table("Mean ranks", none));
    return;
  }
  // A measure that some trials lack has blocks of its own.
  std::vector<Measure> complete = measures;
  std::erase_if(complete, [&](const Measure& measure) {
    return std::ranges::any_of(trials.rows(), [&](const Row* row) { return measure.is_lacking(*row); });
  });
  const auto add = [&](const std::string& title, const std::optional<Factor>& balance) {
    const Blocks blocks = find_blocks(trials, complete, balance);
    for (std::size_t k = 0; k < measures.size(); ++k) {
      const std::size_t place =
          std::ranges::find(complete, measures[k].name, &Measure::name) - complete.begin();
      tables[k].push_back(titled_table(
          title, place < complete.size() ? rank_grid(blocks, place, {})
                                         : rank_grid(find_blocks(trials, {measures[k]}, balance), 0, {})));
    }
  };
  add("Mean ranks", std::nullopt);
  if (const auto groups = dataset_groups(trials))
    add("Mean ranks, with each group of data sets weighing equally", groups);
}

void add_across_tables(const TrialSet& trials, const Facets& facets, const std::vector<Measure>& measures,
                       Json& tables) {
  if (!trials.has_datasets() && !trials.has_labels(signals_axis)) return;
  constexpr std::size_t most_columns = 40;
  const std::size_t columns = facets.series.levels.size();
  if (columns > most_columns) return;
  // A data set takes a line in the table of each measure.
  const std::size_t most_lines = std::min<std::size_t>(trials.has_datasets() ? 200 : 60, 2400 / columns);
  SummaryRequest request{default_factors(trials, {trials.factor("method")}), {}, true, {}};
  std::string title = trials.has_datasets() ? "data set" : "kind of signals";
  const std::optional<Factor> groups = dataset_groups(trials);
  if (groups && count_lines(trials, request.by) > most_lines) {
    request.by = {*groups};
    request.balance = facets.balance;
    title = "group of data sets";
  }
  request.by.push_back(facets.series);
  for (std::size_t k = 0; k < measures.size(); ++k) {
    request.measures = {measures[k]};
    request.with_chance = !measures[k].lower_is_better() && measures[k].is_bounded();
    Grid grid = across_grid(trials, request, {.with_intervals = true});
    keep_first_lines(grid, most_lines, "--across method");
    if (!facets.note.empty()) grid.notes.push_back(facets.note);
    tables[k].push_back(titled_table("Each method on each " + title, grid));
  }
}

}  // namespace

Json means_table(const TrialSet& trials, const Facets& facets) {
  constexpr std::size_t most_lines = 400;
  SummaryRequest request{
      trials.has_datasets() ? std::vector{trials.factor("method")} : default_factors(trials),
      with_own_scores({"f1", "precision", "recall", "accuracy", "average_precision"}, trials.plan()),
      true,
      {},
      facets.balance};
  const bool is_pooled = count_lines(trials, request.by) > most_lines;
  if (is_pooled) request.by = {facets.panels, facets.series};
  Grid grid = summary_grid(trials, request, {.with_intervals = true});
  if (is_pooled) grid.notes.push_back(facets.note);
  return table_data(grid);
}

Json settings_table(const TrialSet& untuned, const Facets& facets, const Measure& tuned_by) {
  const auto measures =
      with_own_scores({tuned_by.name, "f1", "average_precision", "seconds"}, untuned.plan());
  Grid grid = summary_grid(untuned, {{untuned.factor("method")}, measures, false, {}, facets.balance},
                           {.with_intervals = true});
  keep_first_lines(grid, 400, "--by method");
  return table_data(grid);
}

Json comparison_tables(const TrialSet& trials, const Facets& facets, const std::vector<Measure>& measures) {
  Json tables(measures.size(), Json::array());
  add_rank_tables(trials, measures, tables);
  add_across_tables(trials, facets, measures, tables);
  return tables;
}

}  // namespace figlearn
