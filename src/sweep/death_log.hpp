#pragma once

#include <filesystem>
#include <unordered_map>

#include "base/descriptor.hpp"
#include "sweep/plan.hpp"

namespace figlearn {

/// How the error of a trial begins that failed by killing its process.
inline constexpr std::string_view death_error = "its process died twice";

inline constexpr std::size_t largest_batch = 4096;

/// A trial that was in flight when a run died.
struct Suspect {
  /// Only those count at which it was its worker's whole batch, and so was surely running.
  std::uint64_t deaths = 0;
  /// It ran at two deaths, and at the last no other trial did.
  bool is_guilty = false;
};

/// Keeps each worker's batch in a small file, from which the next run learns what a dead one was doing. The
/// file is only a help, so a failure to read or write it is no error.
class DeathLog {
 public:
  /// Takes in what earlier runs left. The caller must be the file's only writer.
  explicit DeathLog(std::filesystem::path path);
  /// An end in good order, which puts no trial under suspicion.
  ~DeathLog();
  DeathLog(const DeathLog&) = delete;
  DeathLog& operator=(const DeathLog&) = delete;

  /// The runs that died with trials in flight.
  std::size_t count() const { return history_.deaths; }
  /// Null for a trial that is not one.
  const Suspect* suspect(TrialId id) const;

  /// Replaces the worker's batch. To be called before the worker hears of it.
  void note_batch(int worker, std::vector<TrialId> ids) const;
  /// The workers that still have a batch are taken for dead.
  void note_loss() { has_lost_workers_ = true; }
  /// For a run that got through all its trials.
  void forget();

  /// The count of a log that no run is using.
  static std::size_t count_in(const std::filesystem::path& path) { return read(path).deaths; }

 private:
  struct History {
    std::size_t deaths = 0;
    std::unordered_map<TrialId, Suspect> suspects;
  };

  static History read(const std::filesystem::path& path);
  void write_history();

  std::filesystem::path path_;
  History history_;
  Descriptor file_;
  bool has_lost_workers_ = false;
};

}  // namespace figlearn
