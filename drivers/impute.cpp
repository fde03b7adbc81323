#include <fmt/format.h>

#include "base/progress.hpp"
#include "command.hpp"
#include "data/rewrite_table.hpp"
#include "learn_outputs.hpp"
#include "learn_summary.hpp"
#include "model/fill_planning.hpp"
#include "stage_progress.hpp"
#include "table_options.hpp"
#include "tasks/impute_record.hpp"
#include "tasks/table_source.hpp"

namespace figlearn {
namespace {

constexpr std::size_t most_kept_deviations = 1 << 21;

/// Fills the rows that are being rewritten, with a reader of its own that runs as far ahead as it must.
class FillerAhead {
 public:
  FillerAhead(const Model& model, const FillPlan& plan, bool wants_deviations,
              const std::filesystem::path& path, const TableOptions& options)
      : filler_(model, plan, wants_deviations),
        ahead_(plan.timing ? open_table_for(model.columns.names, path, options) : nullptr) {}

  FilledRow fill(std::span<const double> row, std::string_view label) {
    if (!ahead_) filler_.add(row, std::string(label));
    for (std::vector<double> next(row.size()); !filler_.has_row();) {
      if (ahead_->next(next)) {
        filler_.add(next, ahead_->label());
        continue;
      }
      filler_.finish();
      if (!filler_.has_row()) throw InputError(ahead_->info().source + ": changed while it was being read");
    }
    return filler_.take();
  }

 private:
  TableFiller filler_;
  std::unique_ptr<TableReader> ahead_;
};

void print_filling(const RewriteSummary& summary, const Columns& columns, const FillPlan& plan) {
  fmt::print(stderr, "filled {} in {} of {} with the {} estimator, from {}\n", counted(summary.filled, "gap"),
             counted(summary.rows, "row"), summary.info.source, plan.name(),
             counted(summary.known, "known value"));
  for (const auto& notes : {plan.notes, summary.info.notes}) {
    for (const std::string& note : notes) fmt::print(stderr, "note: {}\n", note);
  }
  for (const LeftOutColumn& column : summary.info.left_out) {
    fmt::print(stderr, "kept as it was: {} ({})\n", column.name, column.reason);
  }
  if (summary.left_empty > 0) fmt::print(stderr, "{}\n", about_gaps_left(summary.left_empty, columns));
}

class ImputeCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("MODEL", model_, "The model that `learn` wrote").required();
    arguments.add("GAPS", gaps_, "The table to fill; its columns may come in any order").required();
    arguments.add("-o,--output", output_, "The filled table to write").named("FILLED.csv").required();
    arguments.add("--estimator", estimator_, "How to fill (default: blend)")
        .one_of({"blend", "model", "paper"});
    arguments
        .add("--order", order_, "Whether the rows follow one another in time (default: auto, which tests it)")
        .one_of({"auto", "time", "none"});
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
        "blend  the conditional mean under a mix of the model's covariance and the sample's;\n"
        "       in a series, given the rows before and after too\n"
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
    StageProgress progress;
    plan_ = plan_filling(
        file.model, TableSource(gaps_, table_.options(), file.model.columns.names).observations(progress),
        find_estimator(estimator_), order_named(order_), seed_);
    ImputeRecord record(
        file.model.columns,
        truth_.empty() ? nullptr : open_table_for(file.model.columns.names, truth_, table_.options()));
    const RewriteSummary summary = write_filled(file.model, *filled, record);
    record.finish();
    if (deviations != nullptr) write_deviations(file.model, summary.rows, *deviations);
    record.describe(plan_, file);
    if (record_output != nullptr) write_record(file, *record_output);
    if (deviations != nullptr) deviations->commit();
    filled->commit();

    print_filling(summary, file.model.columns, plan_);
    if (const std::string wild = record.about_wild_values(); !wild.empty())
      fmt::print(stderr, "warning: {}\n", wild);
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

  RewriteSummary write_filled(const Model& model, OutputFile& output, ImputeRecord& record) {
    FillerAhead filler(model, plan_, record.has_truth() || plan_.timing, gaps_, table_.options());
    return rewrite(model, output, KnownCells::keep, [&](std::span<double> row, std::string_view label) {
      const FilledRow filled = filler.fill(row, label);
      as_array(row) = filled.values;
      record.add(filled);
      if (plan_.timing && !deviations_.empty() &&
          (kept_deviations_.size() + 1) * row.size() <= most_kept_deviations)
        kept_deviations_.push_back(filled.deviations);
    });
  }

  /// Smoothing is dear, so it is done again only if the deviations were too many to keep.
  void write_deviations(const Model& model, std::size_t rows, OutputFile& output) const {
    std::optional<FillerAhead> filler;
    if (kept_deviations_.size() < rows) filler.emplace(model, plan_, true, gaps_, table_.options());
    std::size_t next = 0;
    rewrite(model, output, KnownCells::replace, [&](std::span<double> row, std::string_view label) {
      as_array(row) = filler ? filler->fill(row, label).deviations : kept_deviations_.at(next++);
    });
  }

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
  std::string estimator_ = "blend";
  std::string order_ = "auto";
  std::size_t seed_ = 0;
  bool force_ = false;
  TableArguments table_;
  FillPlan plan_;
  std::vector<Array> kept_deviations_;
};

const Registration<ImputeCommand> impute_registration(80, "impute",
                                                      "Fill the gaps of a table with a learned model");

}  // namespace
}  // namespace figlearn
