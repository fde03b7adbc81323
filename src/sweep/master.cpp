#include "sweep/master.hpp"

#include <fmt/format.h>

#include "sweep/dispatcher.hpp"
#include "sweep/stop_signals.hpp"

namespace figlearn {
namespace {

class Master {
 public:
  Master(const Plan& plan, ContentsCache& contents, const Schedule& schedule, const Workload& workload,
         Ledger& ledger, Crew& crew)
      : plan_(plan),
        contents_(contents),
        workload_(workload),
        ledger_(ledger),
        crew_(crew),
        dispatcher_(schedule, ledger, workload, crew.size()) {}

  std::size_t run(Deadline deadline) {
    // A worker that is deep in one long step must not keep the others' results from being saved.
    constexpr double patience_seconds = 2;
    Backoff backoff;
    while (!crew_.is_idle() && !(stopped_at_ && seconds_since(*stopped_at_) > patience_seconds)) {
      if (stop_signal() != 0) stop(signal_name(stop_signal()));
      if (seconds_since(deadline.start) >= deadline.seconds) stop("the time limit");
      if (auto report = crew_.receive(backoff.next())) {
        take(*report);
        // Reports come seldom, so only a run of them earns quick polling.
        if (seconds_since(last_report_) < 0.005) backoff = {};
        last_report_ = Clock::now();
      }
      if (progress_.due()) show_progress();
    }
    return finished_;
  }

 private:
  void stop(const std::string& cause) {
    if (stopped_at_ || finished_ == workload_.to_run) return;
    stopped_at_ = Clock::now();
    crew_.interrupt();
    // Said at once, since mpirun allows only a second after a signal.
    progress_.note(
        fmt::format("Stopping on {}. The finished trials are saved; run the same command to go on.", cause));
  }

  void assign_next_batch(int worker) {
    dispatcher_.finish_batch(worker);
    std::vector<Trial> batch = dispatcher_.next_batch(worker);
    if (!batch.empty()) crew_.assign(worker, std::move(batch), plan_, contents_);
  }

  void take(const Report& report) {
    if (report.stop_signal != 0) stop(signal_name(report.stop_signal));
    if (!report.is_idle) dispatcher_.note_progress(report.worker, report.share_done);
    // The worker gets its next trials before the journal is written.
    try {
      if (report.is_idle && !stopped_at_) assign_next_batch(report.worker);
    } catch (const std::runtime_error&) {
      ledger_.add(report.records);
      throw;
    }
    ledger_.add(report.records);
    finished_ += report.records.size();
    for (const Record& record : report.records) {
      constexpr std::size_t failures_shown = 3;
      if (record.error.empty() || ++failed_ > failures_shown) continue;
      progress_.note(fmt::format("Failed: {}: {}", describe_trial(plan_, record.trial), record.error));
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
  Dispatcher dispatcher_;
  Progress progress_{"Running"};
  std::size_t finished_ = 0;
  std::size_t failed_ = 0;
  Clock::time_point last_report_ = Clock::now();
  std::optional<Clock::time_point> stopped_at_;
};

}  // namespace

std::size_t lead_sweep(const Plan& plan, ContentsCache& contents, const Schedule& schedule,
                       const Workload& workload, Ledger& ledger, Crew& crew, Deadline deadline) {
  return Master(plan, contents, schedule, workload, ledger, crew).run(deadline);
}

}  // namespace figlearn
