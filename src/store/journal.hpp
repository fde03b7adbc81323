#pragma once

#include <atomic>
#include <memory>

#include "base/periodic.hpp"
#include "store/results.hpp"

namespace figlearn {

// The journal holds the trials that finished since the results file was last written. Each run appends its
// header and then its records, a checksummed frame each, so damage costs only the frames that it touches.

/// A file that goes with a results file, such as "sweep.h5.journal". Links to the results file are followed.
std::filesystem::path companion_path(const std::filesystem::path& results, std::string_view suffix);
std::filesystem::path journal_path(const std::filesystem::path& results);
std::filesystem::path death_log_path(const std::filesystem::path& results);
/// The results file and all its companions, whether or not they exist.
std::vector<std::filesystem::path> files_of_results(const std::filesystem::path& results);

/// An open journal, to read. It stays readable when its run removes it.
class JournalReader {
 public:
  explicit JournalReader(const std::filesystem::path& path);

  bool exists() const { return file_ != nullptr; }
  /// Adds the journal's headers and trials to the results.
  void replay(Results& results) const;

 private:
  std::string name_;
  std::shared_ptr<const Descriptor> file_;
};

class JournalWriter {
 public:
  /// Starts a journal, or goes on with one.
  JournalWriter(const std::filesystem::path& path, const SweepHeader& header);

  /// Writes the records, then adds them to the results, whose plan must be the header's. They reach the
  /// disk itself within half a second.
  void append(const std::vector<Record>& records, Results& results);
  void sync() const { file_->sync(); }

 private:
  void sync_in_background();

  std::shared_ptr<const Descriptor> file_;
  std::size_t size_;
  std::atomic<bool> has_unsynced_ = false;
  /// Set once, before `sync_failed_`.
  std::exception_ptr sync_error_;
  std::atomic<bool> sync_failed_ = false;
  /// On a thread, since a network file system may take seconds, and workers would wait.
  Periodic syncing_{std::chrono::milliseconds(500), [this] { sync_in_background(); }};
};

}  // namespace figlearn
