#include "report/score_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "report/default_factors.hpp"
#include "report/rank_grid.hpp"
#include "report/rank_tests.hpp"
#include "report/short_names.hpp"
#include "report/tuning.hpp"

namespace figlearn {
namespace {

void append_to(std::vector<std::string>& sentences, const std::vector<std::string>& more) {
  sentences.insert(sentences.end(), more.begin(), more.end());
}

class TableMaker {
 public:
  TableMaker(const Results& results, const TableRequest& request)
      : results_(results), request_(request), measures_(choose_measures()) {
    refuse_contradictions();
  }

  ScoreTable make() const {
    const TrialSet all(results_, request_.only);
    const TrialSet selected = request_.balance.empty() ? all : having_balance(all);
    const std::optional<Tuned> tuned =
        request_.tune.empty() ? std::nullopt : std::optional(tune(selected, tuning()));
    const TrialSet trials = tuned ? TrialSet(tuned->results) : selected;
    ScoreTable table{request_.with_ranks ? ranks(trials) : means(trials), caveats(all)};

    const bool for_programs = request_.style.for_programs;
    std::vector<std::string>& notes = for_programs ? table.warnings : table.grid.notes;
    if (for_programs) append_to(notes, request_.with_ranks ? table.grid.notes : notes_on_stopping(trials));
    if (const std::size_t lacking = all.rows().size() - selected.rows().size(); lacking > 0)
      notes.push_back(
          fmt::format("Left out for having no {}: {}.", request_.balance, counted(lacking, "trial")));
    if (!request_.with_ranks) append_to(notes, lacking_scores(trials));
    if (!tuned) return table;
    // Only an oracle's note is a warning.
    append_to(request_.tune == "oracle" ? notes : table.grid.notes, tuned->notes);
    if (std::ranges::count(table.grid.columns, "setting", &Grid::Column::title) == 0)
      append_to(notes, chosen_settings(trials));
    append_to(table.warnings, tuned->warnings);
    if (for_programs) {
      table.grid.columns.push_back({"tuning"});
      for (Grid::Line& line : table.grid.lines) line.cells.push_back({request_.tune});
    }
    return table;
  }

 private:
  bool takes_one_score() const { return request_.with_ranks || !request_.across.empty(); }

  std::vector<Measure> choose_measures() const {
    const Plan& plan = results_.plan();
    if (!request_.scores.empty()) return find_measures(request_.scores, plan);
    if (takes_one_score()) return find_measures({"f1"});
    return request_.style.for_programs ? find_measures({"all"}, plan)
                                       : with_own_scores({"f1", "precision", "recall", "accuracy"}, plan);
  }

  void refuse_contradictions() const {
    const TableRequest& asked = request_;
    const auto refuse = [](bool is_wrong, const std::string& message) {
      if (is_wrong) throw InputError(message);
    };
    const auto is_in_by = [&](const std::string& column) {
      return !column.empty() && std::ranges::count(asked.by, column) > 0;
    };
    refuse(
        takes_one_score() && measures_.size() > 1,
        fmt::format("{} shows one score; give --scores only one", asked.with_ranks ? "--ranks" : "--across"));
    refuse(is_in_by(asked.across), asked.across + " cannot make both rows and columns; drop it from --by");
    refuse(is_in_by(asked.balance) || (!asked.balance.empty() && asked.balance == asked.across),
           "--balance averages over " + asked.balance + ", so that cannot also be in --by or --across");
    refuse(asked.tune.empty() && (!asked.per.empty() || !asked.tune_by.empty()),
           "--per and --tune-by say how to tune, so add --tune held-out");
    if (!asked.with_ranks) {
      refuse(!asked.across.empty() && !asked.versus.empty(),
             "--across has no room for differences; drop it or --versus");
      return;
    }
    refuse(!asked.by.empty() && asked.by != std::vector<std::string>{"method"},
           "--ranks has one row for each method; drop --by, and choose the trials with --only");
    refuse(!asked.across.empty(), "--ranks and --across make different tables; drop one of them");
    refuse(!asked.versus.empty(), "--ranks tests every pair of methods; drop --versus");
    refuse(asked.with_marks, "--ranks tests every pair of methods; drop --mark");
    refuse(asked.with_chance, "--ranks compares only the sweep's methods; drop --chance");
    refuse(asked.style.with_intervals, "--ranks gives tests and no intervals; drop --intervals");
  }

  /// Simulations, say, are no group of data sets.
  TrialSet having_balance(const TrialSet& all) const {
    const Factor factor = all.factor(request_.balance);
    TrialSet trials =
        all.where([&](const Row& row) { return !factor.levels[factor.level(row.trial)].empty(); });
    if (trials.rows().empty() && !all.rows().empty())
      throw InputError(fmt::format("--balance {0}: none of these trials has a {0}", request_.balance));
    return trials;
  }

  TuningRequest tuning() const {
    TuningRequest tuning{tuning_called(request_.tune),
                         request_.tune_by.empty()
                             ? measures_.front()
                             : find_measures({request_.tune_by}, results_.plan()).front(),
                         request_.per, request_.balance, !request_.style.for_programs};
    // An option that the table shows cannot be tuned away.
    std::vector<std::string> shown = request_.by;
    append_to(shown, {request_.across, request_.balance});
    std::ranges::copy_if(shown, std::back_inserter(tuning.per),
                         [](const std::string& column) { return column.starts_with("method."); });
    return tuning;
  }

  std::optional<Factor> balance_of(const TrialSet& trials) const {
    return request_.balance.empty() ? std::nullopt : std::optional(trials.factor(request_.balance));
  }

  Grid ranks(const TrialSet& trials) const {
    const std::size_t methods = trials.factor("method").levels.size();
    if (methods < 2 || methods > most_paired_methods) {
      throw InputError(fmt::format("--ranks compares 2 to {} methods, and these trials have {}",
                                   most_paired_methods, methods));
    }
    return rank_grid(find_blocks(trials, measures_, balance_of(trials)), 0, request_.style);
  }

  Grid means(const TrialSet& trials) const {
    SummaryRequest summary{{}, measures_, request_.with_chance, {}, balance_of(trials), request_.with_marks};
    if (!request_.versus.empty()) summary.reference = find_reference(trials.plan(), request_.versus);
    std::vector<Factor> taken;
    if (summary.balance) taken.push_back(*summary.balance);
    if (!request_.across.empty()) taken.push_back(trials.factor(request_.across));
    if (request_.by.empty()) summary.by = default_factors(trials, taken);
    for (const std::string& column : request_.by) summary.by.push_back(trials.factor(column));
    if (!request_.across.empty()) summary.by.push_back(taken.back());
    for (Factor& factor : summary.by) {
      if (request_.with_short_names && factor.name == "dataset") shorten_names(factor, trials.plan());
    }
    return (request_.across.empty() ? summary_grid : across_grid)(trials, summary, request_.style);
  }

  /// A mean over fewer trials than its row counts must not pass unseen.
  std::vector<std::string> lacking_scores(const TrialSet& trials) const {
    std::vector<std::string> sentences;
    for (const Measure& measure : measures_) {
      const bool is_own = std::ranges::count(trials.plan().scores, measure.name, &Choice::label) > 0;
      if (!measure.worst || (measure.is_extra && !is_own)) continue;
      const auto count =
          std::ranges::count_if(trials.rows(), [&](const Row* row) { return measure.is_lacking(*row); });
      if (count > 0)
        sentences.push_back(fmt::format("The means of {} leave out {} with no such score.", measure.title,
                                        counted(count, "trial")));
    }
    return sentences;
  }

  /// For a table that has no column of them.
  std::vector<std::string> chosen_settings(const TrialSet& trials) const {
    const Factor methods = trials.factor("method");
    std::vector<std::string> sentences;
    for (const TrialGroup& group : summarise(trials, {{methods}, {}, false, {}})) {
      if (!group.settings.empty())
        sentences.push_back(fmt::format("Chosen for {}: {}.", methods.levels[group.levels[0]],
                                        settings_text(trials.results(), group, {})));
    }
    return sentences;
  }

  const Results& results_;
  const TableRequest& request_;
  std::vector<Measure> measures_;
};

}  // namespace

ScoreTable make_table(const Results& results, const TableRequest& request) {
  return TableMaker(results, request).make();
}

}  // namespace figlearn
