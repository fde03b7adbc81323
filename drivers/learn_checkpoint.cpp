#include "learn_checkpoint.hpp"

#include <fmt/format.h>

#include "base/output_file.hpp"
#include "command.hpp"
#include "sweep/stop_signals.hpp"

namespace figlearn {

void LearnCheckpoint::start(const std::filesystem::path& path, std::string key, double grace) {
  catch_stop_signals();
  path_ = path;
  key_ = std::move(key);
  grace_ = grace;
  written_ = Clock::now();
  if (path_.empty()) return;
  remove_stale_drafts(path_);
  if (!is_checkpoint_file(path_)) return;
  std::optional<SavedStages> saved = read_checkpoint_file(path_, key_);
  has_file_ = saved.has_value();
  if (saved) stages_ = *std::move(saved);
  say(has_file_ ? fmt::format("going on from {}, as far as it is of the same rows", path_.string())
                : fmt::format("note: {} is damaged, or of other settings or another version; starting afresh",
                              path_.string()));
}

std::vector<char> LearnCheckpoint::load(const std::string& stage) {
  const auto found = stages_.find(stage);
  return found == stages_.end() ? std::vector<char>() : found->second;
}

bool LearnCheckpoint::is_time_to_write() const {
  constexpr double interval = 60;
  return stop_signal() != 0 || seconds_since(written_) >= interval;
}

// A finished stage is not offered again, so it is held until a write is due.
bool LearnCheckpoint::is_due(bool ends_stage) {
  return ends_stage || is_time_to_write();
}

void LearnCheckpoint::save(const std::string& stage, std::span<const char> bytes) {
  stages_[stage].assign(bytes.begin(), bytes.end());
  has_unwritten_ = true;
  stop_if_asked();
  poll();
}

void LearnCheckpoint::poll() {
  if (is_time_to_write()) write();
  if (stop_signal() == 0) return;
  if (!signalled_) signalled_ = Clock::now();
  if (seconds_since(*signalled_) >= grace_) stop_if_asked();
}

void LearnCheckpoint::write() {
  if (!std::exchange(has_unwritten_, false)) return;
  try {
    std::error_code ignored;
    if (std::filesystem::exists(std::filesystem::symlink_status(path_, ignored)) &&
        !is_checkpoint_file(path_))
      throw std::runtime_error(path_.string() + " exists, and is no checkpoint");
    write_checkpoint_file(path_, key_, stages_);
    has_file_ = true;
  } catch (const std::runtime_error& error) {
    // The fit may well finish without it.
    say(fmt::format("warning: the progress was not saved: {}", error.what()));
  }
  written_ = Clock::now();
}

void LearnCheckpoint::stop_if_asked() {
  if (stop_signal() == 0) return;
  write();
  throw Stopped(fmt::format("Stopped by {}. {}", signal_name(stop_signal()),
                            has_file_ ? "The progress is in " + path_.string() +
                                            "; run the same command to go on, on any number of ranks."
                                      : "Run the same command again."));
}

void LearnCheckpoint::remove() const {
  std::error_code ignored;
  if (is_checkpoint_file(path_)) std::filesystem::remove(path_, ignored);
}

}  // namespace figlearn
