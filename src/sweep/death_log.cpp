#include "sweep/death_log.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <fstream>
#include <tuple>

namespace figlearn {
namespace {

// The file is a row of 64-bit words: a mark, the deaths, the number of suspects and three words for each.
// Then each worker has a slot, with the size of its batch and the ids.

using Words = std::vector<std::uint64_t>;

constexpr std::uint64_t death_log_mark = 0x3148'5441'4544'4746;  // "FGDEATH1"

std::size_t slot_offset(std::size_t suspects, std::size_t worker) {
  return sizeof(std::uint64_t) * (3 + 3 * suspects + worker * (1 + largest_batch));
}

void write_words(const Descriptor& file, const Words& words, std::size_t offset) {
  std::ignore = pwrite(file.get(), words.data(), words.size() * sizeof words[0], static_cast<off_t>(offset));
}

}  // namespace

DeathLog::History DeathLog::read(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  const auto next = [&] {
    std::uint64_t word = 0;
    return file.read(reinterpret_cast<char*>(&word), sizeof word) ? word : 0;
  };
  if (next() != death_log_mark) return {};
  History history{next(), {}};
  const std::size_t suspects = next();
  for (std::size_t k = 0; k < suspects && file; ++k) {
    const TrialId id = next();
    history.suspects[id] = {next(), next() != 0};
  }

  std::size_t in_flight = 0;
  Suspect* latest = nullptr;
  for (std::size_t worker = 0; file.seekg(static_cast<std::streamoff>(slot_offset(suspects, worker)));
       ++worker) {
    const std::size_t size = std::min<std::size_t>(next(), largest_batch);
    for (std::size_t k = 0; k < size; ++k) {
      latest = &history.suspects[next()];
      if (size == 1) ++latest->deaths;
    }
    in_flight += size;
  }
  if (in_flight > 0) ++history.deaths;
  if (in_flight == 1 && latest->deaths >= 2) latest->is_guilty = true;
  return history;
}

DeathLog::DeathLog(std::filesystem::path path)
    : path_(std::move(path)),
      history_(read(path_)),
      file_(open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666)) {
  write_history();
}

DeathLog::~DeathLog() {
  if (has_lost_workers_ || !file_) return;
  write_history();
  if (history_.deaths == 0) unlink(path_.c_str());
}

void DeathLog::write_history() {
  Words words{death_log_mark, history_.deaths, history_.suspects.size()};
  for (const auto& [id, suspect] : history_.suspects)
    words.insert(words.end(), {id, suspect.deaths, std::uint64_t{suspect.is_guilty}});
  std::ignore = ftruncate(file_.get(), 0);
  write_words(file_, words, 0);
}

const Suspect* DeathLog::suspect(TrialId id) const {
  const auto found = history_.suspects.find(id);
  return found == history_.suspects.end() ? nullptr : &found->second;
}

void DeathLog::note_batch(int worker, std::vector<TrialId> ids) const {
  ids.insert(ids.begin(), ids.size());
  write_words(file_, ids, slot_offset(history_.suspects.size(), worker));
}

void DeathLog::forget() {
  history_ = {};
  has_lost_workers_ = false;
}

}  // namespace figlearn
