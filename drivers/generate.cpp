#include <fmt/format.h>

#include "command.hpp"
#include "store/input_files.hpp"
#include "sweep/spec.hpp"
#include "sweep_options.hpp"

namespace figlearn {
namespace {

class GenerateCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    sweep_.declare(arguments);
    arguments.add("-o,--output", folder_, "The folder to write, made if it is missing")
        .named("DIR")
        .required();
    arguments.add("--format", format_, "Of the graphs and the signals; csv by default")
        .one_of({"csv", "npy"});
    arguments.add("--force", force_, "Replace files that exist");
    arguments.footer =
        "DIR/trials.csv lists each trial's id, parameters and files. Methods share their inputs.";
  }

  Runtime runtime() const override { return Runtime::solvers; }

  ExitStatus run() override {
    Spec spec = read_spec(sweep_.spec);
    const Plan& plan = spec.plan;
    const Selection selection(plan, sweep_.only, sweep_.shard);
    const InputFiles written = write_input_files(spec, Schedule(plan, selection), folder_, format_,
                                                 force_ ? Overwrite::allow : Overwrite::refuse);
    say(fmt::format("{}: {} graphs with their signals, for {} trials; see trials.csv there.",
                    folder_.string(), written.problems, written.trials));
    return ExitStatus::done;
  }

 private:
  SweepOptions sweep_;
  std::filesystem::path folder_;
  std::string format_ = "csv";
  bool force_ = false;
};

const Registration<GenerateCommand> generate_registration(60, "generate",
                                                          "Write a sweep's graphs and signals as files");

}  // namespace
}  // namespace figlearn
