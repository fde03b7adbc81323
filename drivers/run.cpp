#include <fmt/format.h>

#include "base/launcher.hpp"
#include "base/limits.hpp"
#include "base/suggest.hpp"
#include "command.hpp"
#include "linalg/runtime.hpp"
#include "startup.hpp"
#include "store/sweep_store.hpp"
#include "sweep/cost.hpp"
#include "sweep/master.hpp"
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
    if (store_options_.read_only && !has_fellow_ranks()) return estimate();
    World world(start_rank(jobs_ > 0 ? jobs_ : ranks_for_all_cores()));
    use_threads(threads_);
    refuse_separate_copies(world);
    if (world.rank() > 0) return work(world);
    Crew crew(world);
    const ExitStatus status =
        report_faults([&] { return store_options_.read_only ? estimate() : lead(crew); });
    crew.dismiss(status);
    return status;
  }

 private:
  std::size_t ranks_for_all_cores() const {
    return threads_ == 0 ? 1 : std::max<std::size_t>(1, usable_cores() / threads_);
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
    for (const auto& [method, message] : spec.unavailable_methods) {
      if (selection.includes(method_axis, method)) throw InputError(message);
    }
    for (const std::string& note : spec.plan.notes) say(note + ".");
    return selection;
  }

  Workload measure(const Schedule& schedule, const Ledger* ledger) const {
    const Workload workload = measure_workload(schedule, ledger);
    if (workload.in_all_shards == 0) {
      const std::string cause =
          schedule.omissions().empty() ? "none passes every --only" : join(schedule.omissions(), "; ");
      throw InputError(fmt::format("{}: has no trial to run: {}", sweep_.spec.string(), cause));
    }
    for (const std::string& omission : schedule.omissions()) say(omission + ".");
    return workload;
  }

  ExitStatus estimate() const {
    const Spec spec = read_spec(sweep_.spec);
    const Plan& plan = spec.plan;
    const Selection selection = select(spec);
    std::optional<SweepStore> store;
    if (!output_.empty()) store.emplace(output_, plan, store_options_);
    const Workload workload = measure(Schedule(plan, selection), store ? &*store : nullptr);
    fmt::print("{}, {} to run\n", counted(workload.selected, "trial"), workload.to_run);
    fmt::print("time: about {:.3g} core-hours ({} on one core)\n", workload.seconds / 3600,
               format_duration(workload.seconds));
    fmt::print("memory: about {} a rank, and {} more on the master\n",
               format_bytes(bytes_of_a_rank + workload.peak_bytes), format_bytes(workload.master_bytes()));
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

  ExitStatus lead(Crew& crew) const {
    if (output_.empty()) throw InputError("--output is required; see `figlearn run --help`");
    if (jobs_ != 1 && launched_tasks() > 1) {
      throw InputError(
          fmt::format("--jobs starts ranks of its own, but a launcher has started {}; use one or the other",
                      launched_tasks()));
    }
    const Deadline deadline{start_, sweep_time_limit(time_limit_)};
    Spec spec = read_spec(sweep_.spec);
    refuse_same_files(spec.inputs, files_of_results(output_));
    const Selection selection = select(spec);
    const Schedule schedule(spec.plan, selection);
    SweepStore store(output_, spec.plan, store_options_);
    const Workload workload = measure(schedule, &store);
    if (workload.master_bytes() > memory_limit()) {
      throw InputError(fmt::format(
          "{}: the results of {} trials need about {} of memory, and there is {}; split them with --shard",
          sweep_.spec.string(), workload.selected, format_bytes(workload.master_bytes()),
          format_bytes(memory_limit())));
    }
    if (const std::size_t withdrawn = store.begin(workload, schedule.request(), provenance(spec));
        withdrawn > 0)
      say(fmt::format("The spec no longer asks for {} that an earlier run left.",
                      counted(withdrawn, "trial")));
    const Precautions precautions{store.deaths(), store.has_known_deaths()};
    if (workload.to_run > 0 && precautions.isolates_trials)
      say("An earlier run died, so the trials now run in processes of their own.");
    if (workload.to_run > 0) {
      say(fmt::format("Running {} of {} trials on {}.", workload.to_run, workload.selected,
                      counted(crew.size(), "rank")));
    }
    std::size_t finished = 0;
    try {
      finished = lead_sweep(spec.plan, spec.contents, schedule, workload, store, crew, precautions, deadline);
      store.save();
      if (finished == workload.to_run) store.deaths().forget();
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format(
          "{}. The trials saved so far are safe; mend that, and run the same command again", error.what()));
    }
    return conclude(store.results(), workload.to_run - finished);
  }

  ExitStatus conclude(const Results& results, std::size_t left_of_this_run) const {
    const std::size_t left = std::max(results.count_left(), left_of_this_run);
    const std::size_t failed = results.count_failed();
    say(fmt::format("{}: {} done, {} failed, {} left, after {}.", output_.string(),
                    results.rows().size() - failed, failed, left, format_duration(seconds_since(start_))));
    if (left_of_this_run > 0) return ExitStatus::can_continue;
    if (left > 0)
      say("This run is through, but an earlier one asked for more; repeat that command to go on.");
    if (failed == 0) return ExitStatus::done;
    say("`figlearn status` gives the reasons, and --retry-failed runs the failed trials again.");
    return ExitStatus::failure;
  }

  Clock::time_point start_ = Clock::now();
  SweepOptions sweep_;
  std::filesystem::path output_;
  StoreOptions store_options_;
  std::string time_limit_;
  std::size_t jobs_ = 1;
  std::size_t threads_ = threads_from_environment();
};

const Registration<RunCommand> run_registration(
    10, "run", "Run or continue a sweep, on this machine or under mpirun or srun");

}  // namespace
}  // namespace figlearn
