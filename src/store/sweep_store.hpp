#pragma once

#include "store/journal.hpp"
#include "store/mending.hpp"
#include "store/run_lock.hpp"
#include "sweep/death_log.hpp"
#include "sweep/ledger.hpp"
#include "sweep/workload.hpp"

namespace figlearn {

struct StoreOptions {
  /// Drop what the output holds.
  bool start_afresh = false;
  bool retry_failed = false;
  /// Take no lock, as nothing will be written. The path may then be empty.
  bool read_only = false;
  Mending mending;
};

/// A sweep's output during a run: the results file, its journal, its lock and its log of deaths.
class SweepStore : public Ledger {
 public:
  /// Reads what the output holds. Throws InputError if it is in use, cannot be written, is not a results
  /// file, or holds trials that the plan does not make. The plan must outlive the store. The disk is
  /// mended only by `begin`.
  SweepStore(std::filesystem::path path, const Plan& plan, const Selection& selection, StoreOptions options);

  const Results& results() const { return results_; }
  bool needs(Task task, const Trial& trial, TrialId id) const override;
  Record stored(TrialId id) const override;

  /// Sentences on what is mended, and on stale trials that stay. Throws InputError if the workload would add
  /// to those.
  std::vector<std::string> review(const Workload& workload) const;
  /// The keys of the methods, sources and scores that ever had part in a success.
  std::set<std::uint64_t> sound_choices() const;

  /// The first write: from here on `status` knows of this run. Returns sentences on what it gave up.
  std::vector<std::string> begin(bool has_work, Request request, Provenance provenance,
                                 Experiment experiment);
  /// These two only after `begin`.
  DeathLog& deaths() { return *deaths_; }
  bool has_known_deaths() const;
  void add(const std::vector<Record>& records) override;
  /// Folds the journal into the results file.
  void save();

 private:
  void load();
  /// Returns a sentence if it kept one.
  std::optional<std::string> keep_backup() const;
  void write_file(bool only_adds);

  std::filesystem::path path_;
  const Plan& plan_;
  const Selection& selection_;
  StoreOptions options_;
  std::optional<RunLock> lock_;
  Results results_;
  /// As the disk has it, while the results have the plan's choices.
  SweepHeader stored_header_;
  std::vector<Request> pending_requests_;
  std::size_t withdrawn_ = 0;
  Mended mended_;
  bool file_is_current_ = false;
  std::optional<JournalWriter> journal_;
  std::optional<DeathLog> deaths_;
};

}  // namespace figlearn
