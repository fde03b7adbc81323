#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "base/launcher.hpp"
#include "base/limits.hpp"
#include "base/suggest.hpp"
#include "command.hpp"
#include "linalg/runtime.hpp"
#include "startup.hpp"
#include "store/passes.hpp"
#include "store/stored_pace.hpp"
#include "sweep/cost.hpp"
#include "sweep/master.hpp"
#include "sweep/readiness.hpp"
#include "sweep/run_trial.hpp"
#include "sweep/spec.hpp"
#include "sweep/time_limit.hpp"
#include "sweep/worker.hpp"
#include "sweep_options.hpp"

namespace figlearn {
namespace {

class RunCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    sweep_.declare(arguments);
    arguments.add("-o,--output", output_, "The results file; an unfinished one is continued").named("OUT.h5");
    arguments
        .add("-j,--jobs", jobs_, "Run on so many ranks of this machine, with no launcher; 0 is all cores")
        .named("N");
    arguments.add("--dry-run", store_options_.read_only,
                  "Only count the trials, and estimate time and memory");
    arguments
        .add("--time-limit", time_limit_,
             "Save and stop after 90 (seconds), 15m, 2h or 1:30:00, or none; "
             "by default, just before the SLURM job ends")
        .named("TIME");
    arguments.add("--retry-failed", store_options_.retry_failed, "Run the failed trials again");
    Mending& mending = store_options_.mending;
    arguments
        .add("--redo", mending.redo,
             "Run again the trials with this value in a column, or with `stale` those whose code has changed")
        .named("COLUMN=VALUE");
    arguments.add("--accept-edits", mending.accepts_edits, "Take changed code to be the same");
    arguments.add("--prune", mending.prunes, "Drop the trials that the spec no longer makes");
    arguments.add("--logs", logs_, "Keep what your code prints, in a file for each trial").named("DIR");
    arguments
        .add("--patience", patience_,
             "Under a launcher, the silence after which a rank is taken for dead; 20 by default")
        .named("SECONDS");
    arguments.add("--threads", threads_, "The cores of each rank: 1 by default, 0 for all").named("N");
    arguments.add("--force", store_options_.start_afresh, "Drop what the output holds, and start afresh");
    arguments.footer =
        "Examples: figlearn run -j 8 sweep.toml -o sweep.h5\n"
        "          srun figlearn run sweep.toml -o sweep.h5\n"
        "Whatever stopped a run, the same command continues it. `figlearn list` shows what a spec may hold.";
  }

  ExitStatus run() override {
    if (jobs_ > most_forked_ranks)
      throw InputError(fmt::format("--jobs must be at most {}, not {}", most_forked_ranks, jobs_));
    // A rank sends a heartbeat each second.
    if (!(patience_ >= 2))
      throw InputError(fmt::format("--patience must be at least 2 seconds, not {}", patience_));
    if (store_options_.read_only && !has_fellow_ranks()) return estimate();
    World world(start_rank(jobs_ > 0 ? jobs_ : ranks_for_all_cores(), patience_));
    use_threads(threads_);
    refuse_separate_copies(world);
    if (world.rank() > 0) return work(world);
    WorkerPool pool(world);
    const ExitStatus status =
        report_faults([&] { return store_options_.read_only ? estimate() : lead(pool); });
    pool.dismiss(status);
    return status;
  }

 private:
  std::size_t ranks_for_all_cores() const {
    return threads_ == 0 ? 1 : std::max<std::size_t>(1, usable_cores() / threads_);
  }

  static void say_all(const std::vector<std::string>& sentences) {
    for (const std::string& sentence : sentences) say(sentence);
  }

  static void refuse_separate_copies(const World& world) {
    if (world.size() > 1 || launched_tasks() == 1) return;
    throw InputError(fmt::format(
        "the launcher started {} separate copies, not MPI ranks; use srun --mpi={} (see srun --mpi=list), "
        "the launcher of {}, or on one machine -j and no launcher",
        launched_tasks(), mpi_lacks_pmix() ? "pmi2" : "pmix", mpi_version()));
  }

  /// The master would wait for ever for a worker that left on its own.
  static ExitStatus work(World& world) {
    std::optional<ExitStatus> dismissal;
    report_faults([&] { return dismissal.emplace(work_for_master(world)); });
    if (!dismissal) world.abort(ExitStatus::failure);
    return *dismissal;
  }

  Selection select(const Spec& spec) const {
    Selection selection(spec.plan, sweep_.only, sweep_.shard);
    for (const auto& [choice, message] : spec.unavailable) {
      if (selection.includes(choice.first, choice.second)) throw InputError(message);
    }
    for (const std::string& note : spec.plan.notes) say(note + ".");
    return selection;
  }

  void refuse_nothing_to_run(const Schedule& schedule, const Workload& workload) const {
    if (workload.in_all_shards == 0) {
      const std::string cause =
          schedule.omissions().empty() ? "none passes every --only" : join(schedule.omissions(), "; ");
      throw InputError(fmt::format("{}: has no trial to run: {}", sweep_.spec.string(), cause));
    }
    for (const std::string& omission : schedule.omissions()) say(omission + ".");
  }

  ExitStatus estimate() const {
    const Spec spec = read_spec(sweep_.spec);
    const Plan& plan = spec.plan;
    const Selection selection = select(spec);
    const Schedule schedule(plan, selection);
    const SweepStore store(output_, plan, selection, store_options_);
    const Passes passes(plan, schedule, store);
    const Workload& workload = passes.first_round().workload;
    const Workload most = passes.most_fits();
    refuse_nothing_to_run(schedule, workload);
    say_all(store.review(most));
    say_all(passes.unscored());
    const auto time_of = [&](const Schedule& trials) {
      const double seconds = seconds_by_stored_pace(plan, trials, store);
      return fmt::format("about {:.3g} core-hours ({} on one core)", seconds / 3600,
                         format_duration(seconds));
    };
    fmt::print("{}, {} to run\n", counted(workload.selected, "trial"), workload.to_run);
    if (passes.scoring().to_run > 0) fmt::print("{} to score from kept graphs\n", passes.scoring().to_run);
    fmt::print("time: {}\n", time_of(passes.first_round().schedule));
    if (most.to_run > workload.to_run)
      fmt::print("with the most repeats: {} to run, in {}\n", most.to_run, time_of(schedule));
    fmt::print("memory: about {} a rank, and {} more on the master\n",
               format_bytes(bytes_of_a_rank + most.peak_bytes), format_bytes(most.master_bytes()));
    return ExitStatus::done;
  }

  Provenance provenance(const Spec& spec) const {
    Provenance provenance = program_provenance();
    provenance["spec"] = spec.text;
    std::vector<std::string> flags;
    for (const std::string& condition : sweep_.only) flags.push_back("--only " + condition);
    if (!sweep_.shard.empty()) flags.push_back("--shard " + sweep_.shard);
    provenance["selection"] = join(flags, " ");
    return provenance;
  }

  std::string make_logs_folder() const {
    if (logs_.empty()) return "";
    std::error_code ignored;
    std::filesystem::create_directories(logs_, ignored);
    if (access((logs_ / ".").c_str(), W_OK) != 0)
      throw InputError(
          fmt::format("{}: cannot be a folder for logs: {}", logs_.string(), std::strerror(errno)));
    return std::filesystem::absolute(logs_);
  }

  ExitStatus lead(WorkerPool& pool) const {
    if (output_.empty()) throw InputError("--output is required; see `figlearn run --help`");
    if (jobs_ != 1 && launched_tasks() > 1) {
      throw InputError(
          fmt::format("--jobs starts ranks of its own, but a launcher has started {}; use one or the other",
                      launched_tasks()));
    }
    const Deadline deadline{start_, sweep_time_limit(time_limit_)};
    Spec spec = read_spec(sweep_.spec);
    spec.plan.accepts_edits = store_options_.mending.accepts_edits;
    refuse_same_files(spec.inputs, files_of_results(output_));
    const Selection selection = select(spec);
    const Schedule schedule(spec.plan, selection);
    SweepStore store(output_, spec.plan, selection, store_options_);
    Passes passes(spec.plan, schedule, store);
    const Workload& workload = passes.first_round().workload;
    refuse_nothing_to_run(schedule, workload);
    if (workload.master_bytes() > memory_limit()) {
      throw InputError(fmt::format(
          "{}: the results of {} trials need about {} of memory, and there is {}; split them with --shard",
          sweep_.spec.string(), workload.selected, format_bytes(workload.master_bytes()),
          format_bytes(memory_limit())));
    }
    const Workload most = passes.most_fits();
    const std::vector<std::string> mending = store.review(most);
    Dependencies needs;
    try {
      if (passes.has_work()) needs = check_readiness(spec.plan, sweep_.spec.string(), most, pool.hosts());
    } catch (const Interrupted&) {
      say("Stopped before anything was changed.");
      // A job that goes on takes these for done.
      const bool owes_a_drop = store_options_.start_afresh || !store_options_.mending.redo.empty();
      return owes_a_drop ? ExitStatus::failure : ExitStatus::can_continue;
    }
    spec.plan.logs = make_logs_folder();
    say_all({needs.notes.begin(), needs.notes.end()});
    say_all(mending);
    say_all(passes.unscored());
    Experiment experiment{
        sweep_.spec.filename(), {}, {needs.imported.begin(), needs.imported.end()}, needs.environments};
    experiment.read_files(spec.plan);
    say_all(store.begin(passes.has_work(), schedule.request(), provenance(spec), std::move(experiment)));
    return run_passes(spec, passes, store, pool, deadline);
  }

  ExitStatus run_passes(Spec& spec, Passes& passes, SweepStore& store, WorkerPool& pool,
                        Deadline deadline) const {
    const Workload& workload = passes.first_round().workload;
    const std::string ranks = counted(pool.size(), "rank");
    const Precautions precautions{store.deaths(), store.has_known_deaths(), store.sound_choices()};
    if (workload.to_run > 0 && precautions.isolates_trials)
      say("An earlier run died, so the trials now run in processes of their own.");
    if (passes.scoring().to_run > 0)
      say(fmt::format("Scoring {} on {}, with no new fit.", counted(passes.scoring().to_run, "kept trial"),
                      ranks));
    if (workload.to_run > 0)
      say(fmt::format("Running {} of {} trials on {}.", workload.to_run, workload.selected, ranks));
    Tally tally;
    try {
      tally = lead_sweep(
          spec.plan, spec.contents, [&] { return passes.next(); }, workload.master_bytes(), store, pool,
          precautions, deadline);
      store.save();
      if (tally.left == 0) store.deaths().forget();
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format(
          "{}. The trials saved so far are safe; mend that, and run the same command again", error.what()));
    }
    say_all(passes.verdict());
    return conclude(store.results(), tally);
  }

  ExitStatus conclude(const Results& results, const Tally& tally) const {
    const auto [left_of_this_run, held_back, with_failed_scores] = tally;
    const std::size_t left = std::max(results.count_left(), left_of_this_run);
    const std::size_t failed = results.count_failed();
    say(fmt::format("{}: {} done, {} failed, {} left, after {}.", output_.string(),
                    results.rows().size() - failed, failed, left, format_duration(seconds_since(start_))));
    if (left_of_this_run > held_back) {
      if (std::ranges::any_of(store_options_.mending.redo,
                              [](const std::string& text) { return text != "stale"; }))
        say("To go on, leave out --redo, which would start those trials once more.");
      return ExitStatus::can_continue;
    }
    if (held_back > 0) {
      say(fmt::format("{} held back, as said above.",
                      counted(held_back, "trial") + (held_back == 1 ? " was" : " were")));
    } else if (left > 0)
      say("This run is through, but an earlier one asked for more; repeat that command to go on.");
    if (with_failed_scores > 0) {
      say(
          fmt::format("A score failed for {}. The next run tries again on those that are kept, and "
                      "--retry-failed on all.",
                      counted(with_failed_scores, "trial")));
    }
    if (failed == 0) return held_back + with_failed_scores > 0 ? ExitStatus::failure : ExitStatus::done;
    say("`figlearn status` gives the reasons, and --retry-failed runs the failed trials again.");
    return ExitStatus::failure;
  }

  Clock::time_point start_ = Clock::now();
  SweepOptions sweep_;
  std::filesystem::path output_;
  StoreOptions store_options_;
  std::filesystem::path logs_;
  double patience_ = default_patience;
  std::string time_limit_;
  std::size_t jobs_ = 1;
  std::size_t threads_ = threads_from_environment();
};

const Registration<RunCommand> run_registration(
    10, "run", "Run or continue a sweep, on this machine or under mpirun or srun");

}  // namespace
}  // namespace figlearn
