#include "base/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <random>

#include "base/errors.hpp"

namespace figlearn {
namespace {

namespace fs = std::filesystem;

/// The paths of the open drafts, where a signal handler can read them. Any more are not removed by it.
std::array<std::atomic<const char*>, 64> open_drafts;

void replace_open_draft(const char* before, const char* after) {
  for (std::atomic<const char*>& slot : open_drafts) {
    if (const char* expected = before; slot.compare_exchange_strong(expected, after)) return;
  }
}

void remove_drafts_and_end(int signal) {
  for (const std::atomic<const char*>& slot : open_drafts) {
    if (const char* path = slot.load()) unlink(path);
  }
  std::raise(signal);
}

std::string draft_prefix(const fs::path& target) {
  constexpr std::size_t longest_stem = 200;
  return fmt::format(".{}.draft-", target.filename().string().substr(0, longest_stem));
}

[[noreturn]] void refuse_existing(const fs::path& path) {
  throw InputError(fmt::format("{}: exists already; choose another name, or add --force", path.string()));
}

}  // namespace

fs::path follow_links(const fs::path& path) {
  constexpr int most_links = 40;  // as in Linux
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  for (int links = 0; links < most_links; ++links) {
    // This stops at a link to something that is not there.
    target = fs::weakly_canonical(target, error);
    if (error) break;
    std::error_code ignored;
    if (!fs::is_symlink(target, ignored)) return target;
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  return path;
}

OutputFile::OutputFile(fs::path path, Overwrite overwrite)
    : path_(std::move(path)), target_(follow_links(path_)), overwrite_(overwrite) {
  if (path_.empty()) throw InputError("the output's name is empty");
  std::error_code ignored;
  const fs::file_status status = fs::status(path_, ignored);
  if (fs::is_directory(status) || !path_.has_filename()) {
    throw InputError(fmt::format("{}: is a folder; name a file", path_.string()));
  }
  is_stream_ = fs::is_other(status);
  if (is_stream_) return;
  if (fs::is_symlink(target_, ignored))
    throw InputError(fmt::format("{}: is a link that cannot be followed to its end", path_.string()));
  if (fs::exists(status) && overwrite_ == Overwrite::refuse) refuse_existing(path_);
  // Only a trial of the folder: a program that is killed during its work then leaves nothing behind.
  open_draft();
  draft_ = {};
  fs::remove(draft_path_, ignored);
  replace_open_draft(draft_path_.c_str(), nullptr);
}

OutputFile::~OutputFile() {
  if (draft_ && !is_stream_) unlink(draft_path_.c_str());
  replace_open_draft(draft_path_.c_str(), nullptr);
}

void OutputFile::open_draft() {
  if (draft_) return;
  if (is_stream_) {
    draft_ = Descriptor(path_, O_WRONLY);
    return;
  }
  draft_path_ =
      target_.parent_path() / fmt::format("{}{:08x}", draft_prefix(target_), std::random_device()());
  draft_ = Descriptor(draft_path_, O_WRONLY | O_CREAT | O_EXCL, path_);
  replace_open_draft(nullptr, draft_path_.c_str());
}

const fs::path& OutputFile::draft_path() {
  if (is_stream_) throw InputError(fmt::format("{}: this output must be a regular file", path_.string()));
  open_draft();
  return draft_path_;
}

void OutputFile::write(std::string_view bytes) {
  constexpr std::size_t buffer_size = std::size_t{1} << 20;
  if (buffer_.size() + bytes.size() < buffer_size) {
    buffer_ += bytes;
    return;
  }
  flush();
  draft_.write(bytes);
}

void OutputFile::flush() {
  open_draft();
  draft_.write(buffer_);
  buffer_.clear();
}

void OutputFile::commit() {
  flush();
  if (is_stream_) return;
  draft_.sync();
  std::error_code ignored;
  if (const fs::file_status old = fs::status(target_, ignored); fs::exists(old)) {
    if (overwrite_ == Overwrite::refuse) refuse_existing(path_);
    fs::permissions(draft_path_, old.permissions(), ignored);
  }
  if (std::rename(draft_path_.c_str(), target_.c_str()) != 0) {
    throw std::runtime_error(fmt::format("{}: cannot write: {}", path_.string(), std::strerror(errno)));
  }
  draft_ = {};
  replace_open_draft(draft_path_.c_str(), nullptr);
  sync_folder_of(target_);
}

void remove_drafts_on_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    if (sigaction(signal, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) continue;
    action.sa_handler = remove_drafts_and_end;
    action.sa_flags = static_cast<int>(SA_RESETHAND);
    sigaction(signal, &action, nullptr);
  }
}

void remove_stale_drafts(const fs::path& path) {
  const fs::path target = follow_links(path);
  const std::string prefix = draft_prefix(target);
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(target.parent_path(), ignored)) {
    if (entry.path().filename().string().starts_with(prefix)) fs::remove(entry.path(), ignored);
  }
}

void refuse_same_file(const fs::path& input, const fs::path& output) {
  std::error_code ignored;
  // The standard input may be a file that the shell opened.
  if (fs::equivalent(input == "-" ? "/dev/stdin" : input, output, ignored) ||
      follow_links(input) == follow_links(output)) {
    throw InputError(
        fmt::format("{}: is the same file as {}; choose another name", output.string(), input.string()));
  }
}

void refuse_same_files(const std::vector<fs::path>& inputs, const std::vector<fs::path>& outputs) {
  for (const fs::path& output : outputs) {
    for (const fs::path& input : inputs) refuse_same_file(input, output);
  }
}

}  // namespace figlearn
