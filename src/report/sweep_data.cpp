#include "report/sweep_data.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/progress.hpp"
#include "report/kept_data.hpp"
#include "report/page_tables.hpp"
#include "report/remarks.hpp"

namespace figlearn {
namespace {

Json sweep_facts(const TrialSet& trials, const TrialSet& shown) {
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
  const auto add_count = [&](const std::string& name, const std::string& column) {
    const std::size_t count = std::ranges::count(shown.factor(column).levels, false, &std::string::empty);
    if (count > 0) facts.push_back(named_text(name, count_text(count)));
  };
  add_count("methods", "method");
  add_count("filters", "filter");
  if (trials.has_datasets()) add_count("data sets", "dataset.checksum");
  for (const std::string column : {"nodes", "samples"}) {
    const std::vector<std::string> values = trials.factor(column).levels;
    if (values.empty()) continue;
    facts.push_back(named_text(column, values.size() == 1 ? values[0] : values[0] + "–" + values.back()));
  }
  facts.push_back(named_text("time in the methods", format_duration(seconds)));
  return facts;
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

/// The merits that any trial has, and last the time.
std::vector<Measure> measures_of_page(const TrialSet& trials) {
  std::vector<Measure> measures = find_measures({"all"}, trials.plan());
  std::erase_if(measures, [&](const Measure& measure) {
    const auto has_it = [&](const Row* row) { return std::isfinite(measure.of(*row)); };
    return !measure.worst || measure.name == "seconds" ||
           (measure.is_extra && std::ranges::none_of(trials.rows(), has_it));
  });
  measures.push_back(find_measures({"seconds"}).front());
  return measures;
}

/// A ScoresData for the simulations and one for the data sets, since no mean over both says anything. `shown`
/// are the trials after any tuning.
Json scores_by_source(const TrialSet& trials, const TrialSet& shown, const TuningRequest* tuning,
                      const std::vector<Measure>& measures) {
  // In all trends together. A point takes about 22 bytes for each measure.
  const std::size_t most_points = 72'000 / measures.size();
  Json parts = Json::array();
  for (const bool of_datasets : {false, true}) {
    const auto belongs = [&](const Row& row) {
      return is_dataset(trials.plan().choice(row.trial, graph_axis)) == of_datasets;
    };
    const TrialSet part = shown.where(belongs);
    if (part.rows().empty()) continue;
    const TrialSet untuned = trials.where(belongs);
    Facets facets = choose_facets(part);
    if (tuning != nullptr) facets.note += "Each method is at its tuned setting. ";
    const bool is_all = part.rows().size() == shown.rows().size();
    parts.push_back(
        {{"source", of_datasets ? "data sets" : "simulations"},
         {"table", means_table(part, facets)},
         {"settings", tuning != nullptr ? settings_table(untuned, facets, tuning->measure) : nullptr},
         {"comparisons", comparison_tables(part, facets, measures)},
         {"spread", spread_data(part, facets, measures)},
         {"trends",
          trends_data(part, facets, measures, is_all ? most_points : most_points / 3, {untuned, tuning})},
         {"expectation", expectation_data(part, facets)}});
  }
  return parts;
}

/// Kept trials take the room that the scores have left.
void add_kept_trials(const TrialSet& trials, Json& sweep) {
  // Vega and the page's own scripts take the rest of 5 MB.
  constexpr std::size_t most_bytes = 4'000'000;
  const std::size_t used = sweep.dump(-1, ' ', false, Json::error_handler_t::replace).size();
  const std::size_t room = most_bytes - std::min(used, most_bytes);
  const std::size_t for_curves = std::min<std::size_t>(room / 3, 700'000);
  sweep["precision_recall"] = precision_recall_data(trials, for_curves);
  sweep["kept"] = kept_data(trials, std::min<std::size_t>(room - for_curves, 1'400'000));
}

}  // namespace

Json sweep_data(const TrialSet& trials, const std::optional<TuningRequest>& tuning) {
  const std::vector<Measure> measures = measures_of_page(trials);
  const TuningRequest* used_tuning = tuning && has_grid(trials) ? &*tuning : nullptr;
  const Tuned tuned = used_tuning != nullptr ? tune(trials, *used_tuning) : Tuned();
  const TrialSet shown = used_tuning != nullptr ? TrialSet(tuned.results) : trials;
  Json sweep{{"parts", scores_by_source(trials, shown, used_tuning, measures)},
             {"failures", remarks_table(trials, count_failures(trials), "reason",
                                        "To run them again, add --retry-failed to the sweep's command.")},
             {"warnings",
              remarks_table(trials, count_warnings(trials), "warning",
                            "These trials count in the means. A warning's numbers are those of the first.")}};
  for (const Measure& measure : measures) {
    sweep["scores"].push_back({{"title", label_text(measure.title)}, {"is_bounded", measure.is_bounded()}});
  }
  add_kept_trials(shown, sweep);

  Json page{{"kind", "sweep"},
            {"facts", sweep_facts(trials, shown)},
            {"notices", caveats(trials)},
            {"provenance", Json::array()}};
  for (const auto* sentences : {&tuned.notes, &tuned.warnings}) {
    for (const std::string& sentence : *sentences) page["notices"].push_back(label_text(sentence, 1000));
  }
  if (!tuned.doubt.empty()) page["notices"].push_back(label_text(tuned.doubt, 1000));
  for (const std::string& condition : trials.conditions())
    page["facts"].push_back(named_text("only", condition));
  for (const auto& [name, text] : trials.results().header().provenance)
    page["provenance"].push_back(named_text(name, text));
  page["sweep"] = std::move(sweep);
  return page;
}

}  // namespace figlearn
