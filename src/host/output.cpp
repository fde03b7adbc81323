#include "host/output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "base/limits.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::host {
namespace {

bool is_of_a_library(std::string_view file) {
  const auto holds = [&](std::string_view part) { return file.find(part) != std::string_view::npos; };
  return file.starts_with('<') || holds("-packages/") || holds("/lib/python") || holds("/lib64/python") ||
         !file.ends_with(".py");
}

/// A frame is `  File "PATH", line N, in NAME`, and then its code, indented further. The exception is the
/// first line after the last frame that is not indented. Empty if the text has none.
std::string gist_of_traceback(std::string_view errors) {
  constexpr std::string_view opening = "  File \"";
  constexpr std::string_view middle = "\", line ";
  const std::vector<std::string> lines = split(errors, '\n');
  std::string place;
  std::string exception;
  bool is_after_frame = false;
  for (std::size_t k = 0; k + 1 < lines.size(); ++k) {
    const std::string& line = lines[k];
    const std::size_t end = line.rfind(middle);
    if (line.starts_with(opening) && end != std::string::npos) {
      is_after_frame = true;
      const std::string file = line.substr(opening.size(), end - opening.size());
      if (is_of_a_library(file)) continue;
      place = fmt::format("{}:{}", std::filesystem::path(file).filename().string(),
                          split(line.substr(end + middle.size()), ',').front());
      if (lines[k + 1].starts_with("    ")) place += ": " + as_plain_line(lines[k + 1]);
    } else if (is_after_frame && !line.starts_with(' ')) {
      is_after_frame = false;
      exception = as_plain_line(join({lines.begin() + static_cast<std::ptrdiff_t>(k), lines.end()}, " "));
    }
  }
  if (exception.empty()) return "";
  return cut_short(exception, 200) + (place.empty() ? "" : ", at " + cut_short(as_plain_line(place), 130));
}

}  // namespace

std::array<Descriptor, 2> Output::open_pipes() {
  std::array<Descriptor, 2> writing;
  for (std::size_t k = 0; k < pipes_.size(); ++k) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    pipes_[k] = Descriptor(ends[0]);
    writing[k] = Descriptor(ends[1]);
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
  }
  return writing;
}

void Output::start_trial(const std::filesystem::path& log) {
  errors_.clear();
  log_path_ = log;
  log_ = {};
  logged_bytes_ = 0;
}

void Output::drain() {
  constexpr std::size_t most_kept = 16384;
  static thread_local std::string buffer(1 << 16, '\0');
  for (const Descriptor& stream : pipes_) {
    const ssize_t count = read(stream.get(), buffer.data(), buffer.size());
    if (count <= 0) continue;
    const std::string_view text(buffer.data(), count);
    if (&stream == &pipes_.back()) errors_ += text;
    errors_.erase(0, errors_.size() - std::min(errors_.size(), most_kept));
    add_to_log(text);
  }
}

std::runtime_error Output::with_last_words(const std::runtime_error& error) const {
  const std::string gist = gist_of_errors(errors_);
  return std::runtime_error(error.what() + (gist.empty() ? "" : "; it said: " + gist));
}

void Output::add_to_log(std::string_view text) {
  constexpr std::size_t most_logged = 10'000'000;
  if (log_path_.empty() || logged_bytes_ > most_logged) return;
  // A log that cannot be written is no fault of the trial.
  try {
    if (!log_) log_ = Descriptor(log_path_, O_WRONLY | O_CREAT | O_APPEND);
    log_.write(text);
    if ((logged_bytes_ += text.size()) > most_logged)
      log_.write(fmt::format("\n[The log ends at its limit of {}.]\n", format_bytes(most_logged)));
  } catch (const std::runtime_error&) {
    log_path_.clear();
  }
}

std::string as_plain_line(std::string_view text) {
  std::string line;
  for (const char byte : tables::as_utf8(tables::trimmed(text))) {
    const bool is_blank = static_cast<unsigned char>(byte) <= ' ' || byte == 0x7F;
    if (!is_blank || !line.ends_with(' ')) line += is_blank ? ' ' : byte;
  }
  return line;
}

std::string gist_of_errors(std::string_view errors) {
  constexpr std::size_t longest = 240;
  if (std::string gist = gist_of_traceback(errors); !gist.empty()) return gist;
  errors = tables::trimmed(errors);
  if (errors.size() <= longest) return as_plain_line(errors);
  errors.remove_prefix(errors.size() - longest);
  while (!errors.empty() && (errors.front() & 0xC0) == 0x80) errors.remove_prefix(1);
  return "…" + as_plain_line(errors);
}

}  // namespace figlearn::host
