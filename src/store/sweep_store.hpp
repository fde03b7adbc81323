#pragma once

#include "store/journal.hpp"
#include "store/run_lock.hpp"
#include "sweep/death_log.hpp"
#include "sweep/ledger.hpp"
#include "sweep/workload.hpp"

namespace figlearn {

struct StoreOptions {
  /// Drop what the output holds.
  bool start_afresh = false;
  bool retry_failed = false;
  /// Take no lock, as nothing will be written.
  bool read_only = false;
};

/// A sweep's output during a run: the results file, its journal, its lock and its log of deaths.
class SweepStore : public Ledger {
 public:
  /// Reads what the output holds. Throws InputError if it is in use, cannot be written, is not a results
  /// file, or holds trials that the plan does not make. The plan must outlive the store.
  SweepStore(std::filesystem::path path, const Plan& plan, StoreOptions options);

  const Results& results() const { return results_; }
  bool needs(const Trial& trial, TrialId id) const override;

  /// The first write: from here on `status` knows of this run. Returns how many trials that earlier runs left
  /// are given up, since the plan no longer makes them.
  std::size_t begin(const Workload& workload, Request request, Provenance provenance);
  /// These two only after `begin`.
  DeathLog& deaths() { return *deaths_; }
  bool has_known_deaths() const;
  void add(const std::vector<Record>& records) override;
  /// Folds the journal into the results file.
  void save();

 private:
  void load();
  void write_file();

  std::filesystem::path path_;
  const Plan& plan_;
  StoreOptions options_;
  std::optional<RunLock> lock_;
  Results results_;
  bool file_is_current_ = false;
  std::optional<JournalWriter> journal_;
  std::optional<DeathLog> deaths_;
};

}  // namespace figlearn
