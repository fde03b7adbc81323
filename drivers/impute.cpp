#include <fmt/core.h>

#include "base/progress.hpp"
#include "command.hpp"
#include "data/rewrite_table.hpp"
#include "impute_record.hpp"
#include "learn_outputs.hpp"
#include "learn_summary.hpp"
#include "model/imputer.hpp"
#include "store/model_file.hpp"
#include "table_options.hpp"

namespace figlearn {
namespace {

void print_filling(const RewriteSummary& summary, const Columns& columns, const std::string& estimator) {
  fmt::print(stderr, "filled {} in {} of {} with the {} estimator, from {}\n", counted(summary.filled, "gap"),
             counted(summary.rows, "row"), summary.info.source, estimator,
             counted(summary.known, "known value"));
  for (const std::string& note : summary.info.notes) fmt::print(stderr, "note: {}\n", note);
  for (const LeftOutColumn& column : summary.info.left_out) {
    fmt::print(stderr, "kept as it was: {} ({})\n", column.name, column.reason);
  }
  if (summary.left_empty == 0) return;
  fmt::print(stderr, "left {} in the columns that had no value to learn from: {}\n",
             counted(summary.left_empty, "gap"), list_names(columns.empty_names()));
}

class ImputeCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("MODEL", model_, "The model that `learn` wrote").required();
    arguments.add("GAPS", gaps_, "The table to fill; its columns may come in any order").required();
    arguments.add("-o,--output", output_, "The filled table to write").named("FILLED.csv").required();
    arguments.add("--estimator", estimator_, "How to fill (default: blend)")
        .one_of({"blend", "model", "paper"});
    arguments.add("--deviations", deviations_, "Also write each value's standard deviation, laid out alike")
        .named("FILE.csv");
    arguments.add("--truth", truth_, "The same rows in full: print the error of the filled values")
        .named("FILE");
    arguments.add("--record", record_, "Also write the model with a few filled rows, for `report`")
        .named("FILE.h5");
    arguments.add("--seed", seed_, "The paper estimator's random start (default: 0)").named("N");
    arguments.add("--force", force_, "Replace files that exist");
    table_.declare(arguments);
    arguments.footer =
        "blend  the conditional mean under a mix of the model's covariance and the sample's\n"
        "model  the conditional mean under the model's covariance\n"
        "paper  the paper's descent from white noise";
  }

  ExitStatus run() override {
    if (estimator_ == "paper" && !deviations_.empty()) {
      throw InputError(
          "the paper estimator gives no standard deviations; leave out --deviations or --estimator");
    }
    OutputSet outputs({model_, gaps_, truth_, table_.options().coordinates}, force_);
    OutputFile* filled = outputs.add(output_);
    OutputFile* deviations = outputs.add(deviations_);
    OutputFile* record_output = outputs.add(record_);

    ModelFile file = read_model_file(model_);
    ImputeRecord record(file.model.columns, truth_, table_.options());
    const RewriteSummary summary = write_filled(file.model, *filled, record);
    record.finish();
    if (deviations != nullptr) write_deviations(file.model, *deviations);
    file.errors.clear();
    if (record.has_truth()) file.errors.push_back(record.tally().result(estimator_));
    if (record_output != nullptr) write_record(file, record, *record_output);
    if (deviations != nullptr) deviations->commit();
    filled->commit();

    print_filling(summary, file.model.columns, estimator_);
    if (record.has_truth()) print_errors(file.errors);
    return ExitStatus::done;
  }

 private:
  RewriteSummary rewrite(const Model& model, OutputFile& output, KnownCells cells,
                         const FillRow& fill) const {
    Progress progress("writing " + output.path().string());
    std::size_t rows = 0;
    const FillRow counting_fill = [&](std::span<double> row, std::string_view label) {
      fill(row, label);
      ++rows;
      if (progress.due()) progress.show(0, counted(rows, "row"));
    };
    return rewrite_table(model.columns.names, gaps_, table_.options(), output, counting_fill, cells);
  }

  RewriteSummary write_filled(const Model& model, OutputFile& output, ImputeRecord& record) const {
    Imputer imputer(model, find_estimator(estimator_), seed_);
    std::vector<double> known;
    std::vector<double> deviations(record.has_truth() ? model.columns.names.size() : 0);
    return rewrite(model, output, KnownCells::keep, [&](std::span<double> row, std::string_view label) {
      known.assign(row.begin(), row.end());
      imputer.fill(row, deviations);
      record.add(label, known, row, deviations);
    });
  }

  void write_deviations(const Model& model, OutputFile& output) const {
    Imputer imputer(model, find_estimator(estimator_));
    std::vector<double> values;
    rewrite(model, output, KnownCells::replace, [&](std::span<double> row, std::string_view) {
      values.assign(row.begin(), row.end());
      imputer.fill(values, row);
    });
  }

  void write_record(ModelFile& file, const ImputeRecord& record, OutputFile& output) const {
    file.kind = "impute";
    file.provenance.emplace_back("model", model_.string());
    file.provenance.emplace_back("gaps", gaps_.string());
    if (record.has_truth()) file.provenance.emplace_back("truth", truth_.string());
    file.estimator = estimator_;
    file.examples = record.examples();
    write_model_file(file, output);
  }

  std::filesystem::path model_;
  std::filesystem::path gaps_;
  std::filesystem::path output_;
  std::filesystem::path deviations_;
  std::filesystem::path truth_;
  std::filesystem::path record_;
  std::string estimator_ = "blend";
  std::size_t seed_ = 0;
  bool force_ = false;
  TableArguments table_;
};

const Registration<ImputeCommand> impute_registration(80, "impute",
                                                      "Fill the gaps of a table with a learned model");

}  // namespace
}  // namespace figlearn
