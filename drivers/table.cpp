#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "base/catalogue.hpp"
#include "base/text.hpp"
#include "command.hpp"
#include "report/default_factors.hpp"
#include "report/rank_grid.hpp"
#include "store/results_file.hpp"

namespace figlearn {
namespace {

class TableCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("RESULTS", path_, "A sweep's results, finished or not").required();
    arguments.add("--by", by_, "One row for each value of these (default: dataset or filter, and method)")
        .named("COLUMN,...")
        .comma_separated();
    arguments.add("--across", across_, "One column for each value of this, for one score").named("COLUMN");
    arguments.add("--balance", balance_, "Give each value of this the same weight").named("COLUMN");
    arguments.add("--ranks", with_ranks_,
                  "Print the methods' mean ranks for one score, and test which differ");
    arguments.add("--only", only_, "Leave out the other trials; may be repeated").named("COLUMN=VALUE");
    arguments.add("--scores", scores_, "What to average (default: f1,precision,recall,accuracy; all in CSV)")
        .named("SCORE,...")
        .comma_separated();
    arguments.add("--intervals", style_.with_intervals, "Add 95% confidence intervals (CSV always has them)");
    arguments.add("--chance", with_chance_, "Add the scores of calling every pair an edge");
    arguments.add("--versus", versus_, "Add paired differences from this method").named("METHOD");
    arguments.add("--format", format_, "How to print the table").one_of({"text", "csv", "markdown", "latex"});
    arguments.add("--decimals", style_.decimals, "Digits after the point (CSV keeps all)").named("N");
    arguments.footer = fmt::format(
        "Scores: {}, or all.\n\n"
        "Examples:\n"
        "  figlearn table paper.h5 --by filter,nodes,method --intervals\n"
        "  figlearn table paper.h5 --scores f1,oracle_f1 --chance --versus figlearn --format latex\n"
        "  figlearn table outside.h5 --across method --scores average_precision\n"
        "  figlearn table outside.h5 --ranks --balance dataset.group",
        join(names_of(named_measures())));
  }

  ExitStatus run() override {
    if (style_.decimals > 17) throw InputError("--decimals must be at most 17");
    style_.for_programs = format_ == "csv";
    const std::vector<Measure> measures = choose_measures();
    refuse_contradictions(measures);

    const Results results = read_results(path_);
    const TrialSet all(results, only_);
    const TrialSet trials = balance_.empty() ? all : having_balance(all);
    Grid grid = with_ranks_ ? ranks(trials, measures) : means(trials, measures);
    // CSV has no place for notes, and these must not go unread.
    std::vector<std::string> warnings = caveats(all);
    if (with_ranks_ && style_.for_programs)
      warnings.insert(warnings.end(), grid.notes.begin(), grid.notes.end());
    if (const std::size_t lacking = all.rows().size() - trials.rows().size(); lacking > 0) {
      (style_.for_programs ? warnings : grid.notes)
          .push_back(fmt::format("Left out for having no {}: {}.", balance_, counted(lacking, "trial")));
    }

    const auto print = format_ == "csv"        ? as_csv
                       : format_ == "markdown" ? as_markdown
                       : format_ == "latex"    ? as_latex
                                               : as_text;
    std::cout << print(grid) << std::flush;
    for (const std::string& warning : warnings) say(on_one_line(warning));
    return ExitStatus::done;
  }

 private:
  bool takes_one_score() const { return with_ranks_ || !across_.empty(); }

  std::vector<Measure> choose_measures() const {
    if (!scores_.empty()) return find_measures(scores_);
    if (takes_one_score()) return find_measures({"f1"});
    return style_.for_programs ? all_measures() : find_measures({"f1", "precision", "recall", "accuracy"});
  }

  void refuse_contradictions(const std::vector<Measure>& measures) const {
    const auto refuse = [](bool is_wrong, const std::string& message) {
      if (is_wrong) throw InputError(message);
    };
    const auto is_in_by = [&](const std::string& column) {
      return !column.empty() && std::ranges::count(by_, column) > 0;
    };
    refuse(takes_one_score() && measures.size() > 1,
           fmt::format("{} shows one score; give --scores only one", with_ranks_ ? "--ranks" : "--across"));
    refuse(is_in_by(across_), across_ + " cannot make both rows and columns; drop it from --by");
    refuse(is_in_by(balance_) || (!balance_.empty() && balance_ == across_),
           "--balance averages over " + balance_ + ", so that cannot also be in --by or --across");
    if (!with_ranks_) {
      refuse(!across_.empty() && !versus_.empty(),
             "--across has no room for differences; drop it or --versus");
      return;
    }
    refuse(!by_.empty() && by_ != std::vector<std::string>{"method"},
           "--ranks has one row for each method; drop --by, and choose the trials with --only");
    refuse(!across_.empty(), "--ranks and --across make different tables; drop one of them");
    refuse(!versus_.empty(), "--ranks tests every pair of methods; drop --versus");
    refuse(with_chance_, "--ranks compares only the sweep's methods; drop --chance");
    refuse(style_.with_intervals, "--ranks gives tests and no intervals; drop --intervals");
  }

  /// Simulations, say, are no group of data sets.
  TrialSet having_balance(const TrialSet& all) const {
    const Factor factor = all.factor(balance_);
    TrialSet trials =
        all.where([&](const Row& row) { return !factor.levels[factor.level(row.trial)].empty(); });
    if (trials.rows().empty() && !all.rows().empty())
      throw InputError(fmt::format("--balance {0}: none of these trials has a {0}", balance_));
    return trials;
  }

  std::optional<Factor> balance_of(const TrialSet& trials) const {
    return balance_.empty() ? std::nullopt : std::optional(trials.factor(balance_));
  }

  Grid ranks(const TrialSet& trials, const std::vector<Measure>& measures) const {
    // Every pair is tested.
    constexpr std::size_t most_methods = 200;
    const std::size_t methods = trials.factor("method").levels.size();
    if (methods < 2 || methods > most_methods) {
      throw InputError(
          fmt::format("--ranks compares 2 to {} methods, and these trials have {}", most_methods, methods));
    }
    return rank_grid(find_blocks(trials, measures, balance_of(trials)), 0, style_);
  }

  Grid means(const TrialSet& trials, const std::vector<Measure>& measures) const {
    SummaryRequest request{{}, measures, with_chance_, {}, balance_of(trials)};
    if (!versus_.empty()) request.reference = find_reference(trials.plan(), versus_);
    std::vector<Factor> taken;
    if (request.balance) taken.push_back(*request.balance);
    if (!across_.empty()) taken.push_back(trials.factor(across_));
    if (by_.empty()) request.by = default_factors(trials, taken);
    for (const std::string& column : by_) request.by.push_back(trials.factor(column));
    if (across_.empty()) return summary_grid(trials, request, style_);
    request.by.push_back(taken.back());
    return across_grid(trials, request, style_);
  }

  std::filesystem::path path_;
  std::vector<std::string> by_;
  std::string across_;
  std::string balance_;
  bool with_ranks_ = false;
  std::vector<std::string> only_;
  std::vector<std::string> scores_;
  bool with_chance_ = false;
  std::string versus_;
  std::string format_ = "text";
  GridStyle style_;
};

const Registration<TableCommand> table_registration(20, "table", "Print a sweep's mean scores");

}  // namespace
}  // namespace figlearn
