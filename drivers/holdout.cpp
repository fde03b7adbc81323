#include <fmt/format.h>

#include "command.hpp"
#include "learn_options.hpp"
#include "learn_outputs.hpp"
#include "learn_summary.hpp"
#include "stage_progress.hpp"
#include "tasks/learning.hpp"

namespace figlearn {
namespace {

void check_share(std::string_view flag, double share) {
  if (share > 0 && share < 1) return;
  throw InputError(fmt::format("{} must lie between 0 and 1, such as 0.1 for 10%, not {}", flag, share));
}

class HoldoutCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("DATA", data_, "The table: a row for each observation, a column for each node").required();
    arguments.add("--hide", hide_, "Hide values of this kind where they stand, and not as the paper does")
        .one_of({"cells", "outages", "rows"});
    arguments
        .add("--held-out", design_.held_out_share,
             "The share of the rows to hold out, or to --hide of the values (default: 0.05)")
        .named("SHARE");
    arguments
        .add("--known", design_.known_share, "The share of those rows' values to leave known (default: 0.1)")
        .named("SHARE");
    arguments.add("--seed", seed_, "Chooses the rows and the values (default: 0)").named("N");
    arguments.add("--complete-rows", design_.complete_rows_only,
                  "Leave out rows with gaps, as the paper does");
    arguments.add("-o,--output", output_, "Also write the model, the errors and a few rows, for `report`")
        .named("FILE.h5");
    arguments.add("--force", force_, "Replace that file if it exists");
    options_.declare(arguments);
  }

  Runtime runtime() const override { return Runtime::solvers; }

  ExitStatus run() override {
    check_share("--held-out", design_.held_out_share);
    check_share("--known", design_.known_share);
    design_.seed = seed_;
    if (!hide_.empty()) {
      if (design_.complete_rows_only || design_.known_share != HoldoutDesign().known_share)
        throw InputError("--hide takes neither --known nor --complete-rows; --held-out is the share to hide");
      design_.hidden = hide_ == "cells"     ? series::single_cell
                       : hide_ == "outages" ? series::outage
                                            : series::whole_row;
    }
    OutputSet outputs(options_.inputs({data_}), force_);
    OutputFile* output = outputs.add(output_);

    TableSource table(data_, options_.table_options());
    options_.use_its_threads();
    StageProgress progress;
    HeldOut holdout = hold_out(table, options_.request(), design_, progress);
    progress.end();
    auto& [file, facts] = holdout.learned;
    print_facts(stderr, facts, file.model.estimate.warnings);
    print(holdout);
    if (output == nullptr) return ExitStatus::done;

    file.provenance.emplace_back(
        "holdout", fmt::format("held_out={} known={} seed={} complete_rows={}{}", design_.held_out_share,
                               design_.known_share, seed_, design_.complete_rows_only,
                               hide_.empty() ? "" : " hide=" + hide_));
    write_model_file(file, *output);
    return ExitStatus::done;
  }

 private:
  void print(const HeldOut& holdout) const {
    const ModelFile& file = holdout.learned.file;
    if (holdout.incomplete_rows > 0)
      fmt::print("Left out {} with gaps.\n", counted(holdout.incomplete_rows, "row"));
    fmt::print("Learned from {}; hid {} in {}{}. Mean ± standard deviation over those rows:\n",
               counted(file.model.rows, "row"), counted(holdout.hidden_values, "value"),
               counted(holdout.rows, "row"), design_.hidden ? "" : " held out");
    print_errors(file.fills.errors);
    fmt::print("For comparison, sample uses the sample covariance alone, and mean is each column's mean.\n");
    if (design_.hidden) {
      fmt::print("line joins each column's known values by straight lines.\n");
    } else if (file.model.series_model) {
      fmt::print(stderr, "note: each row was filled on its own; --hide measures the filling of a series\n");
    }
  }

  std::filesystem::path data_;
  LearnOptions options_;
  HoldoutDesign design_;
  std::string hide_;
  std::size_t seed_ = 0;
  std::filesystem::path output_;
  bool force_ = false;
};

const Registration<HoldoutCommand> holdout_registration(
    90, "holdout", "Hide values of a table, and measure how well they are filled");

}  // namespace
}  // namespace figlearn
