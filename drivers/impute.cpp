#include <fmt/format.h>

#include "base/errors.hpp"
#include "command.hpp"
#include "learn_outputs.hpp"
#include "learn_summary.hpp"
#include "stage_progress.hpp"
#include "table/table_source.hpp"
#include "table_options.hpp"
#include "tasks/imputing.hpp"

namespace figlearn {
namespace {

void print_filling(const RewriteSummary& summary, const TableInfo& table, const Filling& filling) {
  const FillPlan& plan = filling.plan();
  say(fmt::format("filled {} in {} of {} with the {} estimator, from {}", counted(summary.filled, "gap"),
                  counted(summary.rows, "row"), table.source, plan.name(),
                  counted(summary.known, "known value")));
  for (const auto& notes : {plan.notes, table.notes}) {
    for (const std::string& note : notes) say("note: " + note);
  }
  for (const LeftOutColumn& column : table.left_out)
    say(fmt::format("kept as it was: {} ({})", column.name, column.reason));
  if (summary.left_empty > 0) say(filling.about_gaps_left(summary.left_empty));
  if (const std::string outliers = filling.about_outliers(); !outliers.empty()) say("warning: " + outliers);
}

class ImputeCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("MODEL", model_, "The model that `learn` wrote").required();
    arguments.add("GAPS", gaps_, "The table to fill; its columns may come in any order").required();
    arguments.add("-o,--output", output_, "The filled table to write").named("FILLED.csv").required();
    arguments.add("--estimator", request_.estimator, "How to fill (default: blend)")
        .one_of({"blend", "model", "paper"});
    arguments
        .add("--order", request_.order,
             "Whether the rows follow one another in time (default: auto, which tests it)")
        .one_of({"auto", "time", "none"});
    arguments.add("--max-gap", max_gap_, "Leave a column's runs of more than K gaps empty").named("K");
    arguments.add("--discrete", request_.is_discrete,
                  "Fill a column of ratings, codes or whole numbers with values of that kind");
    arguments.add("--deviations", deviations_, "Also write each value's standard deviation, laid out alike")
        .named("FILE.csv");
    arguments.add("--truth", truth_, "The same rows in full: print the error of the filled values")
        .named("FILE");
    arguments.add("--record", record_, "Also write the model with a few filled rows, for `report`")
        .named("FILE.h5");
    arguments
        .add("--group", group_, "The column with each row's group (default: the model's, or the file's name)")
        .named("COLUMN");
    arguments.add("--seed", request_.seed, "The paper estimator's random start (default: 0)").named("N");
    arguments.add("--force", force_, "Replace files that exist");
    table_.declare(arguments);
    arguments.footer =
        "blend  the conditional mean under a mix of the model's covariance and the sample's;\n"
        "       in a series, given the rows before and after too\n"
        "model  the conditional mean under the model's covariance\n"
        "paper  the paper's descent from white noise";
  }

  ExitStatus run() override {
    if (request_.estimator == "paper" && !deviations_.empty()) {
      throw InputError(
          "the paper estimator gives no standard deviations; leave out --deviations or --estimator");
    }
    if (max_gap_ != no_limit) request_.max_gap = max_gap_;
    OutputSet outputs({model_, gaps_, truth_, table_.options().coordinates}, force_);
    OutputFile* filled = outputs.add(output_);
    OutputFile* deviations = outputs.add(deviations_);
    OutputFile* record_output = outputs.add(record_);

    ModelFile file = read_model_file(model_);
    StageProgress progress;
    const Columns& columns = file.columns();
    const TableOptions options = table_.options();
    request_.groups = groups_in_file(file, gaps_, options, group_);
    TableSource gaps(gaps_, options, columns.names);
    Filling filling(file, gaps.observations(progress), request_,
                    truth_.empty() ? nullptr : open_table_for(columns.names, truth_, options));
    const RewriteSummary summary = filling.rewrite(gaps_, options, *filled, deviations);
    filling.describe(file);
    if (record_output != nullptr) write_record(file, *record_output);
    if (deviations != nullptr) deviations->commit();
    filled->commit();

    print_filling(summary, gaps.info(), filling);
    if (!truth_.empty()) print_errors(file.fills.errors);
    return ExitStatus::done;
  }

 private:
  void write_record(ModelFile& file, OutputFile& output) const {
    file.provenance.emplace_back("model", model_.string());
    file.provenance.emplace_back("gaps", gaps_.string());
    if (!truth_.empty()) file.provenance.emplace_back("truth", truth_.string());
    write_model_file(file, output);
  }

  std::filesystem::path model_;
  std::filesystem::path gaps_;
  std::filesystem::path output_;
  std::filesystem::path deviations_;
  std::filesystem::path truth_;
  std::filesystem::path record_;
  static constexpr std::size_t no_limit = SIZE_MAX;
  std::size_t max_gap_ = no_limit;
  std::string group_;
  ImputeRequest request_;
  bool force_ = false;
  TableArguments table_;
};

const Registration<ImputeCommand> impute_registration(80, "impute",
                                                      "Fill the gaps of a table with a learned model");

}  // namespace
}  // namespace figlearn
