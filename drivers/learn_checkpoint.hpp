#pragma once

#include "base/checkpoint.hpp"
#include "base/progress.hpp"
#include "stage_progress.hpp"
#include "store/checkpoint_file.hpp"

namespace figlearn {

/// Keeps a fit's progress in a file, about once a minute, and when a signal asks the fit to stop.
class LearnCheckpoint : public Checkpoint {
 public:
  /// Only the first rank's is given a file. `key` is as in `write_checkpoint_file`. After a signal, the fit
  /// has `grace` seconds to offer what it has.
  void start(const std::filesystem::path& path, std::string key, double grace);

  std::vector<char> load(const std::string& stage) override;
  bool is_due(bool ends_stage) override;
  /// Throws Stopped after a signal.
  void save(const std::string& stage, std::span<const char> bytes) override;

  /// To be called often. Writes what is due, and throws Stopped once the grace is over.
  void poll();
  /// After a signal, writes what it holds and throws Stopped.
  void stop_if_asked();
  void remove() const;

 private:
  bool is_time_to_write() const;
  void write();

  std::filesystem::path path_;
  std::string key_;
  double grace_ = 0;
  SavedStages stages_;
  bool has_unwritten_ = false;
  bool has_file_ = false;
  Clock::time_point written_ = Clock::now();
  std::optional<Clock::time_point> signalled_;
};

/// Polls the checkpoint, and shows the progress on the first rank.
class StoppableProgress : public StageMonitor {
 public:
  StoppableProgress(LearnCheckpoint& checkpoint, bool is_shown)
      : checkpoint_(checkpoint), shown_(is_shown ? progress_ : silent_) {}

  void begin(const std::string& stage) override { shown_.begin(stage); }
  void start_over() override { shown_.start_over(); }
  void step(double fraction) override {
    checkpoint_.poll();
    shown_.step(fraction);
  }
  void count_rows(std::size_t rows) override {
    checkpoint_.poll();
    shown_.count_rows(rows);
  }

 private:
  LearnCheckpoint& checkpoint_;
  StageProgress progress_;
  StageMonitor silent_;
  StageMonitor& shown_;
};

}  // namespace figlearn
