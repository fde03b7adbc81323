#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "command.hpp"
#include "report/remarks.hpp"
#include "store/journal.hpp"
#include "store/results_file.hpp"
#include "store/run_lock.hpp"
#include "sweep/death_log.hpp"
#include "sweep/spec_methods.hpp"

namespace figlearn {
namespace {

/// `column` is where the results file has them all.
void print_remarks(const Plan& plan, const std::vector<Remark>& remarks, std::string_view verb,
                   std::string_view column) {
  constexpr std::size_t most_shown = 10;
  for (const auto& [text, first, count] : std::span(remarks).first(std::min(remarks.size(), most_shown))) {
    fmt::print("{} {}: {}\n  such as {} ({})\n", count, verb, text, format_id(first->id),
               describe_trial(plan, first->trial));
  }
  if (remarks.size() > most_shown) fmt::print("The column /trials/{} has the others.\n", column);
}

void print_edits(const Results& results, const std::filesystem::path& path) {
  const auto folder = spec_folder(results.header().provenance, path);
  std::set<std::string> edited;
  for (const Choice* choice : results.used_code()) {
    if (!is_own_code(*choice)) {
      for (std::string& name : differences(choice->code, present_code(choice->name))) edited.insert(name);
    }
    // The results may have been moved away from their spec.
    for (const std::string& file :
         folder ? edited_files(choice->code, *folder) : std::vector<std::string>()) {
      if (std::error_code ignored; std::filesystem::exists(*folder / file, ignored)) edited.insert(file);
    }
  }
  if (edited.empty()) return;
  fmt::print("Stale: {} changed since some trials ran. `figlearn run` has --redo stale and --accept-edits.\n",
             join({edited.begin(), edited.end()}));
}

class StatusCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("RESULTS", path_, "The results file of a sweep, finished or not").required();
    arguments.add("--check", check_, "Exit with 75 if trials are left or unsaved, and with 1 if some failed");
  }

  ExitStatus run() override {
    const auto owner = running_owner(path_);
    std::error_code ignored;
    const bool is_starting = owner && !std::filesystem::exists(path_, ignored);
    const Results results = is_starting ? Results() : read_results(path_);
    const std::size_t failed = results.count_failed();
    const std::size_t left = results.count_left();
    fmt::print("{} done, {} failed, {} left\n", results.rows().size() - failed, failed, left);
    if (owner) fmt::print("Running: {}.\n", *owner);
    if (!owner && left > 0) fmt::print("Not running: `figlearn run` with the same spec continues it.\n");
    const bool is_unsaved = std::filesystem::exists(journal_path(path_), ignored);
    if (!owner && left == 0 && is_unsaved)
      fmt::print(
          "Unsaved: some trials are only in the journal. `figlearn run` with the same spec saves them.\n");
    if (const std::size_t deaths = owner ? 0 : DeathLog::count_in(death_log_path(path_)); deaths > 0)
      fmt::print("Deaths: {} ended abruptly, with trials in flight.\n", counted(deaths, "run"));
    const TrialSet trials(results);
    print_edits(results, path_);
    print_remarks(results.plan(), count_failures(trials), "failed", "error");
    if (const auto warned = std::ranges::count_if(results.rows(), &Row::warned); warned > 0) {
      fmt::print("{} of those done gave a warning.\n", warned);
      print_remarks(results.plan(), count_warnings(trials), "warned", "warnings");
    }
    if (check_ && (left > 0 || is_starting || is_unsaved)) return ExitStatus::can_continue;
    return check_ && failed > 0 ? ExitStatus::failure : ExitStatus::done;
  }

 private:
  std::filesystem::path path_;
  bool check_ = false;
};

const Registration<StatusCommand> status_registration(30, "status",
                                                      "Count a sweep's done, failed and left trials");

}  // namespace
}  // namespace figlearn
