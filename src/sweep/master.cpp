#include "sweep/master.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <list>
#include <set>

#include "base/limits.hpp"
#include "linalg/runtime.hpp"
#include "sweep/cost.hpp"
#include "sweep/scoring.hpp"
#include "sweep/stop_signals.hpp"
#include "sweep/triage.hpp"

namespace figlearn {
namespace {

class Master {
 public:
  Master(const Plan& plan, ContentsCache& contents, double bytes, Ledger& ledger, WorkerPool& pool,
         const Precautions& precautions, Deadline deadline)
      : plan_(plan),
        contents_(contents),
        ledger_(ledger),
        pool_(pool),
        deadline_(deadline),
        deaths_(precautions.deaths),
        isolates_trials_(precautions.isolates_trials),
        triage_(plan, deaths_, precautions.sound_choices),
        admission_(pool.hosts(), (isolates_trials_ ? 2 : 1) * bytes_of_a_rank, bytes) {}

  Tally run(const std::function<std::optional<Pass>()>& next_pass) {
    // After a stop, a further pass is still counted as left.
    while (!stopped_at_ || tally_.left == 0) {
      const std::optional<Pass> pass = next_pass();
      if (!pass) break;
      run_pass(*pass);
    }
    // When one rank dies, a launcher sends the others SIGTERM.
    if (is_terminated_ && !pool_.is_idle()) deaths_.note_loss();
    return tally_;
  }

 private:
  void run_pass(const Pass& pass) {
    // A worker that is deep in one long step must not keep the others' results from being saved.
    constexpr double patience_seconds = 2;
    workload_ = pass.workload;
    tally_.left += workload_.to_run;
    finished_ = 0;
    progress_ = std::make_unique<Progress>(is_scoring() ? "Scoring" : "Running");
    dispatcher_ =
        std::make_unique<Dispatcher>(pass.schedule, ledger_, workload_, pool_.size(),
                                     [this](const ScheduledTrial& trial) { return triage_.turn_of(trial); });
    look_for_a_stop();
    if (!stopped_at_ && !pass.announcement.empty()) progress_->note(pass.announcement);
    for (const int worker : std::exchange(waiting_, {})) employ(worker);
    Backoff backoff;
    while (!pool_.is_idle() && !(stopped_at_ && seconds_since(*stopped_at_) > patience_seconds)) {
      look_for_a_stop();
      if (auto report = pool_.receive(backoff.next())) {
        take(*report);
        // Reports come seldom, so only a run of them earns quick polling.
        if (seconds_since(last_report_) < 0.005) backoff = {};
        last_report_ = Clock::now();
      }
      if (progress_->due()) show_progress();
    }
  }

  bool is_scoring() const { return workload_.task == Task::score; }

  void look_for_a_stop() {
    if (stop_signal() != 0) stop_on(stop_signal());
    if (seconds_since(deadline_.start) >= deadline_.seconds) stop("the time limit");
  }

  void stop_on(int signal) {
    is_terminated_ = is_terminated_ || signal == SIGTERM;
    stop(signal_name(signal));
  }

  void stop(const std::string& cause) {
    if (stopped_at_ || tally_.left == 0) return;
    stopped_at_ = Clock::now();
    pool_.interrupt();
    // Said at once, since mpirun allows only a second after a signal.
    progress_->note(
        fmt::format("Stopping on {}. The finished trials are saved; run the same command to go on.", cause));
  }

  /// The culprit among a death's suspects shows only when it runs alone. In a large pool that would hold up
  /// many workers for what may have been a node's failure, so there the company shrinks death by death.
  std::size_t company_for(const Suspect* suspect) const {
    constexpr std::size_t small_pool = 4;
    if (suspect == nullptr || suspect->deaths == 0) return pool_.size();
    if (pool_.size() <= small_pool) return 1;
    return std::max<std::size_t>(1, pool_.size() / std::pow(small_pool, suspect->deaths - 1));
  }

  Claim claim_for(const ScheduledTrial& next) const {
    if (is_scoring()) return {next.cost.bytes, pool_.size()};
    const Resources& granted = plan_.choice(next.trial, method_axis).resources;
    const std::size_t threads = std::max(
        {granted.threads, plan_.choice(next.trial, graph_axis).resources.threads, threads_of_a_rank_});
    return {next.cost.bytes, company_for(deaths_.suspect(next.id)), 1.0 * threads / threads_of_a_rank_,
            static_cast<std::size_t>(std::max(granted.gpus, 0))};
  }

  bool has_to_wait(int worker, const Claim& claim) {
    if (!admission_.allows_company(claim) || !admission_.has_cores(worker, claim)) return true;
    if (admission_.has_room(worker, claim)) return false;
    const Host& host = pool_.hosts()[worker];
    if (!std::exchange(has_told_of_memory_, true)) {
      progress_->note(fmt::format("Some ranks wait: a trial needs about {}, and those on {} share {}.",
                                  format_bytes(claim.bytes), host.name, format_bytes(host.memory)));
    }
    return true;
  }

  Order order_for(int worker, std::vector<Trial> batch) {
    std::vector<TrialId> ids(batch.size());
    std::ranges::transform(batch, ids.begin(), [this](const Trial& trial) { return plan_.id(trial); });
    Order order;
    if (is_scoring()) {
      for (const TrialId id : ids) order.stored.push_back(ledger_.stored(id));
      return order;
    }
    order.trials = std::move(batch);
    // A suspect has used up one of its two lives.
    order.lives = !isolates_trials_ ? 0 : deaths_.suspect(ids.front()) != nullptr ? 1 : 2;
    deaths_.note_batch(worker, std::move(ids));
    return order;
  }

  /// False if the worker has to wait.
  bool assign_next_batch(int worker) {
    for (std::size_t lane = 0; lane < dispatcher_->lanes(); ++lane) {
      const ScheduledTrial* next = dispatcher_->upcoming(lane);
      if (next == nullptr) continue;
      const Claim claim = claim_for(*next);
      if (!admission_.has_gpus(worker, claim)) continue;
      if (has_to_wait(worker, claim)) return false;
      Order order = order_for(worker, dispatcher_->next_batch(worker, lane));
      order.devices = join(admission_.admit(worker, claim), ",");
      pool_.assign(worker, std::move(order), plan_, contents_);
      return true;
    }
    return false;
  }

  void judge_postponed() {
    const Triage::Verdicts verdicts = triage_.judge(dispatcher_->take_postponed());
    for (const ScheduledTrial& trial : verdicts.to_run) dispatcher_->bring_back(trial);
    tally_.held_back += verdicts.left;
    record(verdicts.failures);
  }

  void employ(int worker) {
    dispatcher_->finish_batch(worker);
    // Its interpreter has the GPU set up, so it does not queue.
    const bool goes_first = admission_.release(worker) || waiting_.empty();
    if (!stopped_at_ && admission_.is_empty() && !dispatcher_->has_upcoming()) judge_postponed();
    const bool has_work = !stopped_at_ && dispatcher_->has_upcoming();
    if (has_work && isolates_trials_ && isolated_.insert(worker).second) return pool_.isolate(worker);
    if (!has_work || !goes_first || !assign_next_batch(worker)) {
      deaths_.note_batch(worker, {});
      waiting_.push_back(worker);
    }
    if (has_work) waiting_.remove_if([this](int other) { return assign_next_batch(other); });
  }

  void take(Report& report) {
    if (report.stop_signal != 0) stop_on(report.stop_signal);
    if (!report.is_idle) dispatcher_->note_progress(report.worker, report.share_done);
    for (const Record& each : report.records) {
      if (const std::string news = triage_.note(each); !news.empty()) progress_->note(news);
    }
    tally_.held_back +=
        std::erase_if(report.records, [](const Record& each) { return !each.edited_file.empty(); });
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
    constexpr std::size_t most_shown = 3;
    ledger_.add(records);
    finished_ += records.size();
    tally_.left -= records.size();
    for (const Record& each : records) {
      if (const std::size_t place = each.warnings.find(score_failure); place != std::string::npos) {
        if (++tally_.with_failed_scores <= most_shown)
          progress_->note(
              fmt::format("Warning: {}: {}", describe_trial(plan_, each.trial), &each.warnings[place]));
        continue;
      }
      if (!each.error.empty() && ++failed_ <= most_shown)
        progress_->note(fmt::format("Failed: {}: {}", describe_trial(plan_, each.trial), each.error));
      if (!each.warnings.empty() && is_own_code(plan_.choice(each.trial, method_axis)) &&
          methods_that_warned_.insert(each.trial.choices[method_axis]).second &&
          methods_that_warned_.size() <= most_shown)
        progress_->note(fmt::format("Warning: {}: {}", describe_trial(plan_, each.trial), each.warnings));
    }
  }

  void show_progress() {
    const std::size_t total = is_scoring() ? workload_.to_run : workload_.selected;
    std::string detail = fmt::format("{} of {} trials", total - workload_.to_run + finished_, total);
    if (failed_ > 0) detail += fmt::format(", {} failed", failed_);
    progress_->show(dispatcher_->share_done(), detail);
  }

  const Plan& plan_;
  ContentsCache& contents_;
  Ledger& ledger_;
  WorkerPool& pool_;
  Deadline deadline_;
  DeathLog& deaths_;
  bool isolates_trials_;
  std::size_t threads_of_a_rank_ = thread_count();
  Triage triage_;
  Admission admission_;
  // Of the pass at hand.
  Workload workload_;
  std::unique_ptr<Dispatcher> dispatcher_;
  std::unique_ptr<Progress> progress_;
  std::size_t finished_ = 0;

  /// The workers that have no batch, and those that have started a process for their trials.
  std::list<int> waiting_;
  std::set<int> isolated_;
  bool has_told_of_memory_ = false;
  bool is_terminated_ = false;
  Tally tally_;
  std::size_t failed_ = 0;
  std::set<std::uint32_t> methods_that_warned_;
  Clock::time_point last_report_ = Clock::now();
  std::optional<Clock::time_point> stopped_at_;
};

}  // namespace

Tally lead_sweep(const Plan& plan, ContentsCache& contents,
                 const std::function<std::optional<Pass>()>& next_pass, double bytes, Ledger& ledger,
                 WorkerPool& pool, const Precautions& precautions, Deadline deadline) {
  return Master(plan, contents, bytes, ledger, pool, precautions, deadline).run(next_pass);
}

}  // namespace figlearn
