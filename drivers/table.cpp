#include <fmt/format.h>

#include <iostream>

#include "base/catalogue.hpp"
#include "command.hpp"
#include "report/score_table.hpp"
#include "report/short_names.hpp"
#include "store/results_file.hpp"

namespace figlearn {
namespace {

class TableCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("RESULTS", path_, "A sweep's results, finished or not").required();
    declare_contents(arguments);
    declare_looks(arguments);
    arguments.footer = fmt::format(
        "Scores: {}, your own, or all.\n\n"
        "Examples:\n"
        "  figlearn table paper.h5 --by filter,nodes,method --intervals\n"
        "  figlearn table paper.h5 --scores f1,oracle_f1 --chance --versus figlearn --format latex\n"
        "  figlearn table grid.h5 --tune held-out --per samples --across samples --mark --booktabs\n"
        "  figlearn table outside.h5 --ranks --balance dataset.group",
        join(names_of(named_measures())));
  }

  ExitStatus run() override {
    if (request_.style.decimals > 17) throw InputError("--decimals must be at most 17");
    if (with_booktabs_ && !format_.empty() && format_ != "latex")
      throw InputError("--booktabs is for --format latex");
    request_.style.for_programs = format_ == "csv";
    auto [grid, warnings] = make_table(read_results(path_), request_);
    if (!columns_.empty()) choose_columns(grid, columns_);
    for (const std::string& pair : renamed_) rename_in(grid, pair);
    const auto print = with_booktabs_          ? as_booktabs
                       : format_ == "csv"      ? as_csv
                       : format_ == "markdown" ? as_markdown
                       : format_ == "latex"    ? as_latex
                                               : as_text;
    std::cout << print(grid) << std::flush;
    for (const std::string& warning : warnings) say(on_one_line(warning));
    return ExitStatus::done;
  }

 private:
  void declare_contents(Arguments& arguments) {
    arguments
        .add("--by", request_.by, "One row for each value of these (default: dataset or filter, and method)")
        .named("COLUMN,...")
        .comma_separated();
    arguments.add("--across", request_.across, "One column for each value of this, for one score")
        .named("COLUMN");
    arguments.add("--balance", request_.balance, "Give each value of this the same weight").named("COLUMN");
    arguments.add("--ranks", request_.with_ranks,
                  "Print the methods' mean ranks for one score, and test which differ");
    arguments.add("--only", request_.only, "Leave out the other trials; may be repeated")
        .named("COLUMN=VALUE");
    arguments
        .add("--scores", request_.scores,
             "What to average (default: f1,precision,recall,accuracy and your own; all in CSV)")
        .named("SCORE,...")
        .comma_separated();
    arguments
        .add("--tune", request_.tune,
             "One row for each method, at the setting that is best on the other repeats, or on all")
        .one_of({"held-out", "oracle"});
    arguments.add("--per", request_.per, "Choose a setting for each value of these")
        .named("COLUMN,...")
        .comma_separated();
    arguments
        .add("--tune-by", request_.tune_by,
             "The score that chooses the setting (default: the first of --scores)")
        .named("SCORE");
    arguments.add("--intervals", request_.style.with_intervals,
                  "Add 95% confidence intervals (CSV always has them)");
    arguments.add("--chance", request_.with_chance, "Add the scores of calling every pair an edge");
    arguments.add("--versus", request_.versus, "Add paired differences from this method").named("METHOD");
    arguments.add("--mark", request_.with_marks,
                  "Set the best in bold, and mark those that a paired test tells from it");
  }

  void declare_looks(Arguments& arguments) {
    arguments.add("--format", format_, "How to print the table (default: text)")
        .one_of({"text", "csv", "markdown", "latex"});
    arguments.add("--booktabs", with_booktabs_, "LaTeX with the rules of the package booktabs");
    arguments.add("--decimals", request_.style.decimals, "Digits after the point (CSV keeps all)").named("N");
    arguments.add("--columns", columns_, "Print only these of the table's columns, in this order")
        .named("NAME,...")
        .comma_separated();
    arguments.add("--short-names", request_.with_short_names,
                  "Name a data set by its label, or by what tells its path apart");
    arguments.add("--rename", renamed_, "Print a title or a name otherwise; may be repeated")
        .named("OLD=NEW");
  }

  std::filesystem::path path_;
  TableRequest request_;
  std::string format_;
  bool with_booktabs_ = false;
  std::vector<std::string> columns_;
  std::vector<std::string> renamed_;
};

const Registration<TableCommand> table_registration(20, "table", "Print a sweep's mean scores");

}  // namespace
}  // namespace figlearn
