#include "sweep/master.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <list>
#include <set>

#include "base/limits.hpp"
#include "sweep/cost.hpp"
#include "sweep/dispatcher.hpp"
#include "sweep/run_trial.hpp"
#include "sweep/stop_signals.hpp"

namespace figlearn {
namespace {

class Master {
 public:
  Master(const Plan& plan, ContentsCache& contents, const Schedule& schedule, const Workload& workload,
         Ledger& ledger, Crew& crew, Precautions precautions)
      : plan_(plan),
        contents_(contents),
        workload_(workload),
        ledger_(ledger),
        crew_(crew),
        deaths_(precautions.deaths),
        isolates_trials_(precautions.isolates_trials),
        dispatcher_(schedule, ledger, workload, crew.size(), &deaths_),
        admission_(crew.hosts(), (isolates_trials_ ? 2 : 1) * bytes_of_a_rank, workload.master_bytes()) {}

  std::size_t run(Deadline deadline) {
    // A worker that is deep in one long step must not keep the others' results from being saved.
    constexpr double patience_seconds = 2;
    Backoff backoff;
    while (!crew_.is_idle() && !(stopped_at_ && seconds_since(*stopped_at_) > patience_seconds)) {
      if (stop_signal() != 0) stop_on(stop_signal());
      if (seconds_since(deadline.start) >= deadline.seconds) stop("the time limit");
      if (auto report = crew_.receive(backoff.next())) {
        take(*report);
        // Reports come seldom, so only a run of them earns quick polling.
        if (seconds_since(last_report_) < 0.005) backoff = {};
        last_report_ = Clock::now();
      }
      if (progress_.due()) show_progress();
    }
    // When one rank dies, a launcher sends the others SIGTERM.
    if (is_terminated_ && !crew_.is_idle()) deaths_.note_loss();
    return finished_;
  }

 private:
  void stop_on(int signal) {
    is_terminated_ = is_terminated_ || signal == SIGTERM;
    stop(signal_name(signal));
  }

  void stop(const std::string& cause) {
    if (stopped_at_ || finished_ == workload_.to_run) return;
    stopped_at_ = Clock::now();
    crew_.interrupt();
    // Said at once, since mpirun allows only a second after a signal.
    progress_.note(
        fmt::format("Stopping on {}. The finished trials are saved; run the same command to go on.", cause));
  }

  /// The culprit among a death's suspects shows only when it runs alone. In a large crew that would hold up
  /// many workers for what may have been a node's failure, so there the company shrinks death by death.
  std::size_t company_for(const Suspect* suspect) const {
    constexpr std::size_t small_crew = 4;
    if (suspect == nullptr || suspect->deaths == 0) return crew_.size();
    if (crew_.size() <= small_crew) return 1;
    return std::max<std::size_t>(1, crew_.size() / std::pow(small_crew, suspect->deaths - 1));
  }

  /// False if the worker has to wait.
  bool assign_next_batch(int worker) {
    for (; dispatcher_.upcoming(); dispatcher_.skip()) {
      const Suspect* suspect = deaths_.suspect(dispatcher_.upcoming()->id);
      if (suspect == nullptr || !suspect->is_guilty) break;
      record({failed_record(dispatcher_.upcoming()->trial,
                            fmt::format("{}, and the whole run with it", death_error))});
    }
    if (!dispatcher_.upcoming()) return false;
    const Suspect* suspect = deaths_.suspect(dispatcher_.upcoming()->id);
    const Claim claim{dispatcher_.upcoming()->cost.bytes, company_for(suspect)};
    if (!admission_.allows_company(claim)) return false;
    if (!admission_.has_room(worker, claim)) {
      const Host& host = crew_.hosts()[worker];
      if (!std::exchange(has_told_of_memory_, true)) {
        progress_.note(fmt::format("Some ranks wait: a trial needs about {}, and those on {} share {}.",
                                   format_bytes(claim.bytes), host.name, format_bytes(host.memory)));
      }
      return false;
    }
    admission_.admit(worker, claim);
    std::vector<Trial> batch = dispatcher_.next_batch(worker);
    std::vector<TrialId> ids(batch.size());
    std::ranges::transform(batch, ids.begin(), [this](const Trial& trial) { return plan_.id(trial); });
    deaths_.note_batch(worker, std::move(ids));
    // A suspect has used up one of its two lives.
    const int lives = !isolates_trials_ ? 0 : suspect != nullptr ? 1 : 2;
    crew_.assign(worker, std::move(batch), plan_, contents_, lives);
    return true;
  }

  void employ(int worker) {
    dispatcher_.finish_batch(worker);
    admission_.release(worker);
    const bool has_work = !stopped_at_ && dispatcher_.upcoming();
    if (has_work && isolates_trials_ && isolated_.insert(worker).second) return crew_.isolate(worker);
    if (!has_work || !waiting_.empty() || !assign_next_batch(worker)) {
      deaths_.note_batch(worker, {});
      waiting_.push_back(worker);
      if (has_work) waiting_.remove_if([this](int other) { return assign_next_batch(other); });
    }
  }

  void take(const Report& report) {
    if (report.stop_signal != 0) stop_on(report.stop_signal);
    if (!report.is_idle) dispatcher_.note_progress(report.worker, report.share_done);
    // The worker gets its next trials before the journal is written.
    try {
      if (report.is_idle) employ(report.worker);
    } catch (const std::runtime_error&) {
      ledger_.add(report.records);
      throw;
    }
    record(report.records);
  }

  void record(const std::vector<Record>& records) {
    ledger_.add(records);
    finished_ += records.size();
    for (const Record& each : records) {
      constexpr std::size_t failures_shown = 3;
      if (each.error.empty() || ++failed_ > failures_shown) continue;
      progress_.note(fmt::format("Failed: {}: {}", describe_trial(plan_, each.trial), each.error));
    }
  }

  void show_progress() {
    std::string detail =
        fmt::format("{} of {} trials", workload_.selected - workload_.to_run + finished_, workload_.selected);
    if (failed_ > 0) detail += fmt::format(", {} failed", failed_);
    progress_.show(dispatcher_.share_done(), detail);
  }

  const Plan& plan_;
  ContentsCache& contents_;
  const Workload& workload_;
  Ledger& ledger_;
  Crew& crew_;
  DeathLog& deaths_;
  bool isolates_trials_;
  Dispatcher dispatcher_;
  Admission admission_;
  /// The workers that have no batch, and those that have started a process for their trials.
  std::list<int> waiting_;
  std::set<int> isolated_;
  bool has_told_of_memory_ = false;
  bool is_terminated_ = false;
  Progress progress_{"Running"};
  std::size_t finished_ = 0;
  std::size_t failed_ = 0;
  Clock::time_point last_report_ = Clock::now();
  std::optional<Clock::time_point> stopped_at_;
};

}  // namespace

std::size_t lead_sweep(const Plan& plan, ContentsCache& contents, const Schedule& schedule,
                       const Workload& workload, Ledger& ledger, Crew& crew, Precautions precautions,
                       Deadline deadline) {
  return Master(plan, contents, schedule, workload, ledger, crew, precautions).run(deadline);
}

}  // namespace figlearn
