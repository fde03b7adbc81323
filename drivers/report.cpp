#include "base/output_file.hpp"
#include "command.hpp"
#include "report/page.hpp"
#include "store/journal.hpp"
#include "store/results_file.hpp"

namespace figlearn {
namespace {

class ReportCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("FILE", input_, "A sweep's results, a model, or what `holdout` or `impute` recorded")
        .required();
    arguments.add("-o,--output", output_, "The page to write").named("PAGE.html").required();
    arguments.add("--only", only_, "Leave out a sweep's other trials; may be repeated").named("COLUMN=VALUE");
    arguments.add("--tune", tune_, "How a method with several settings gets one (default: held-out)")
        .one_of({"held-out", "oracle", "none"});
    arguments.add("--per", per_, "Choose a setting for each value of these")
        .named("COLUMN,...")
        .comma_separated();
    arguments.add("--tune-by", tune_by_, "The score that chooses the setting").named("SCORE");
    arguments.add("--force", force_, "Replace the page if it exists");
    arguments.footer =
        "The page needs no network, and each of its plots can be saved as SVG or PNG.\n\n"
        "Example:\n  figlearn report paper.h5 -o paper.html";
  }

  ExitStatus run() override {
    require_vega();
    refuse_same_files(files_of_results(input_), {output_});
    OutputFile page(output_, force_ ? Overwrite::allow : Overwrite::refuse);
    const std::string title = input_.filename().string();
    if (is_model_file(input_)) {
      if (!only_.empty() || !tune_.empty() || !per_.empty())
        throw InputError(input_.string() + " holds a model, and " + (only_.empty() ? "tuning" : "--only") +
                         " is for sweeps");
      page.write(model_page(read_model_file(input_), title));
    } else {
      const Results results = read_results(input_);
      page.write(sweep_page(TrialSet(results, only_), title, tuning(results.plan())));
    }
    page.commit();
    return ExitStatus::done;
  }

 private:
  std::optional<TuningRequest> tuning(const Plan& plan) const {
    if (tune_ == "none") return std::nullopt;
    return TuningRequest{tune_.empty() ? TuningRequest::Kind::fairest : tuning_called(tune_),
                         find_measures({tune_by_}, plan).front(), per_};
  }

  std::filesystem::path input_;
  std::filesystem::path output_;
  std::vector<std::string> only_;
  std::string tune_;
  std::string tune_by_ = "f1";
  std::vector<std::string> per_;
  bool force_ = false;
};

const Registration<ReportCommand> report_registration(50, "report",
                                                      "Write a page of plots for a sweep or a model");

}  // namespace
}  // namespace figlearn
