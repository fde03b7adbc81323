#include "store/merge.hpp"

#include <fmt/format.h>

#include "command.hpp"
#include "store/journal.hpp"
#include "store/results_file.hpp"
#include "store/run_lock.hpp"

namespace figlearn {
namespace {

class MergeCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("SHARDS", inputs_, "The results files to join").required();
    arguments.add("-o,--output", output_, "The joined results file").named("OUT.h5").required();
    arguments.add("--mix-specs", mix_specs_, "Join files even if no one of their specs makes all the trials");
    arguments.add("--force", force_, "Replace the output if it exists");
    arguments.footer =
        "A trial that several files hold counts once. If its scores differ, nothing is written.";
  }

  ExitStatus run() override {
    for (const auto& input : inputs_) refuse_same_files(files_of_results(input), files_of_results(output_));
    OutputFile output(output_, force_ ? Overwrite::allow : Overwrite::refuse);
    const RunLock lock(output_);
    const std::filesystem::path journal = journal_path(output_);
    if (!force_ && std::filesystem::exists(journal)) {
      throw InputError(fmt::format("{}: holds another sweep's trials; choose another output, or add --force",
                                   journal.string()));
    }
    const auto [results, duplicates] = merge_results(inputs_, output_, mix_specs_);
    write_results_file(results, output);
    std::filesystem::remove(journal);
    std::filesystem::remove(death_log_path(output_));
    const std::size_t failed = results.count_failed();
    say(fmt::format("{}: {} done, {} failed, {} left; {} duplicates dropped.", output_.string(),
                    results.rows().size() - failed, failed, results.count_left(), duplicates));
    return ExitStatus::done;
  }

 private:
  std::vector<std::filesystem::path> inputs_;
  std::filesystem::path output_;
  bool mix_specs_ = false;
  bool force_ = false;
};

const Registration<MergeCommand> merge_registration(40, "merge", "Join the shards of a sweep");

}  // namespace
}  // namespace figlearn
