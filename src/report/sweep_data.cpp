#include "report/sweep_data.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/progress.hpp"
#include "report/remarks.hpp"
#include "report/score_data.hpp"
#include "report/summary_grid.hpp"

namespace figlearn {
namespace {

Json sweep_facts(const TrialSet& trials) {
  std::size_t failed = 0;
  std::size_t warned = 0;
  double seconds = 0;
  for (const Row* row : trials.rows()) {
    failed += row->failed() ? 1 : 0;
    warned += row->warned() ? 1 : 0;
    seconds += row->seconds > 0 ? row->seconds : 0;
  }
  Json facts =
      Json::array({named_text("trials", count_text(trials.rows().size())),
                   named_text("failed", count_text(failed)), named_text("warned", count_text(warned))});
  for (const std::string column : {"method", "filter"}) {
    facts.push_back(named_text(column + "s", count_text(trials.factor(column).levels.size())));
  }
  for (const std::string column : {"nodes", "samples"}) {
    const std::vector<std::string> values = trials.factor(column).levels;
    if (values.empty()) continue;
    facts.push_back(named_text(column, values.size() == 1 ? values[0] : values[0] + "–" + values.back()));
  }
  facts.push_back(named_text("time in the methods", format_duration(seconds)));
  return facts;
}

Json means_table(const TrialSet& trials, const Facets& facets) {
  constexpr std::size_t most_lines = 400;
  SummaryRequest request{{trials.factor("filter"), trials.factor("method")},
                         find_measures({"f1", "precision", "recall", "accuracy", "average_precision"}),
                         true,
                         {}};
  const bool is_pooled = request.by[0].levels.size() * request.by[1].levels.size() > most_lines;
  if (is_pooled) request.by = {facets.panels, facets.series};
  Grid grid = summary_grid(trials, request, {.with_intervals = true});
  if (is_pooled) grid.notes.push_back(facets.note);
  return table_data(grid);
}

Json remarks_table(const TrialSet& trials, std::vector<Remark> remarks, const std::string& title,
                   std::string note) {
  constexpr std::size_t most_lines = 50;
  Grid grid{{{"method"}, {"trials", true}, {title}, {"the first of them"}}, {}, {}};
  if (remarks.size() > most_lines) {
    grid.notes.push_back(fmt::format("{} rarer {}s are left out; the results file has them all.",
                                     count_text(remarks.size() - most_lines), title));
    remarks.resize(most_lines);
  }
  const Factor methods = trials.factor("method");
  for (const auto& [text, row, count] : remarks) {
    grid.lines.push_back({{{methods.levels[methods.level(row->trial)]},
                           {count_text(count)},
                           {text},
                           {describe_trial(trials.plan(), row->trial)}}});
  }
  grid.notes.push_back(std::move(note));
  return table_data(grid);
}

/// Adds as many kept trials as the page has room for, spread evenly over the sweep.
void add_kept_trials(const TrialSet& trials, Json& sweep) {
  constexpr std::size_t most_cells = 128;
  constexpr std::size_t most_bytes = 1'400'000;
  const auto& loaders = trials.results().kept();
  std::vector<const Row*> rows;
  std::size_t cells = 0;
  for (const Row* row : trials.rows()) {
    if (row->failed() || !loaders.contains(row->id)) continue;
    rows.push_back(row);
    const std::size_t nodes = trials.plan().choice(row->trial, graph_axis).parameters.integer("nodes");
    cells = std::clamp(nodes, cells, most_cells);
  }
  // Three triangles at three bytes a cell, and three curves.
  const std::size_t count = std::min(rows.size(), most_bytes / (5 * cells * cells + 12'000));
  const std::array factors{trials.factor("method"), trials.factor("filter"), trials.factor("graph"),
                           trials.factor("nodes"), trials.factor("samples")};
  sweep["kept_count"] = rows.size();
  sweep["kept"] = Json::array();
  for (std::size_t k = 0; k < count; ++k) {
    const Row& row = *rows[k * rows.size() / count];
    const auto text = [&](std::size_t index) {
      return label_text(factors[index].levels[factors[index].level(row.trial)]);
    };
    const Kept kept = loaders.at(row.id)();
    sweep["kept"].push_back({
        {"title", fmt::format("{}, {}, {}, {} nodes, {} samples, repeat {}", text(0), text(1), text(2),
                              text(3), text(4), row.trial.repeat)},
        {"note", fmt::format("Trial {} has F1 {:.4f}, precision {:.4f} and recall {:.4f}.", format_id(row.id),
                             row.scores.f1, row.scores.precision, row.scores.recall)},
        {"truth", matrix_data(kept.true_weights, most_cells)},
        {"adjacency", matrix_data(kept.adjacency, most_cells)},
        {"weights", matrix_data(kept.weights, most_cells)},
        {"true_filter", curve_data(kept.true_eigenvalues, kept.true_response)},
        {"learned_filter", curve_data(kept.eigenvalues, kept.response)},
        {"loss", loss_data(kept.loss)},
    });
  }
}

}  // namespace

Json sweep_data(const TrialSet& trials) {
  std::vector<Measure> measures = all_measures();
  std::erase_if(measures, [](const Measure& measure) { return measure.score == &Scores::density; });
  const Facets facets = choose_facets(trials);
  Json sweep{{"table", means_table(trials, facets)},
             {"spread", spread_data(trials, facets, measures)},
             {"trends", trends_data(trials, facets, measures)},
             {"failures", remarks_table(trials, count_failures(trials), "reason",
                                        "To run them again, add --retry-failed to the sweep's command.")},
             {"warnings",
              remarks_table(trials, count_warnings(trials), "warning",
                            "These trials count in the means. A warning's numbers are those of the first.")}};
  for (const Measure& measure : measures) {
    sweep["scores"].push_back({{"title", measure.title}, {"is_share", measure.score != nullptr}});
  }
  add_kept_trials(trials, sweep);

  Json page{{"kind", "sweep"},
            {"facts", sweep_facts(trials)},
            {"notices", caveats(trials)},
            {"provenance", Json::array()}};
  for (const std::string& condition : trials.conditions())
    page["facts"].push_back(named_text("only", condition));
  for (const auto& [name, text] : trials.results().header().provenance)
    page["provenance"].push_back(named_text(name, text));
  page["sweep"] = std::move(sweep);
  return page;
}

}  // namespace figlearn
