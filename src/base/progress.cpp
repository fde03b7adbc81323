#include "base/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

namespace figlearn {
namespace {

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/// Open MPI's launcher gives a rank a terminal for its output but a pipe for its errors, whatever the
/// launcher's own are. So a rank asks whether its parent's errors go to a terminal.
bool errors_reach_terminal() {
  if (isatty(STDERR_FILENO) != 0) return true;
  if (std::getenv("OMPI_COMM_WORLD_RANK") == nullptr) return false;
  std::error_code ignored;
  const auto parents =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", getppid()), ignored).string();
  return parents.starts_with("/dev/pts/") || parents.starts_with("/dev/tty");
}

// Unlike fmt::print, this does not throw when the log's disk is full.
void print_to_errors(const std::string& text) {
  std::fputs(text.c_str(), stderr);
}

}  // namespace

std::string format_duration(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.1f} s", seconds);
  const long whole = std::lround(std::min(seconds, 1e15));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

Progress::Progress(std::string title)
    : title_(std::move(title)),
      on_terminal_(errors_reach_terminal()),
      next_seconds_(on_terminal_ ? 0.2 : 5) {}

Progress::~Progress() {
  wipe();
}

bool Progress::due() const {
  return seconds_since(start_) >= next_seconds_;
}

void Progress::show(double fraction, std::string_view detail) {
  if (!due()) return;
  const double elapsed = seconds_since(start_);
  fraction = std::clamp(fraction, 0.0, 1.0);
  std::string text = fmt::format("{:3.0f}%", std::floor(100 * fraction));
  if (!detail.empty()) text += fmt::format(", {}", detail);
  if (fraction > 0 && fraction < 1)
    text += fmt::format(", {} left", format_duration(elapsed * (1 - fraction) / fraction));
  if (!on_terminal_) {
    print_to_errors(fmt::format("{}: {}\n", title_, text));
    next_seconds_ = elapsed + std::clamp(elapsed / 2, 10.0, 600.0);
    return;
  }
  constexpr std::size_t width = 20;
  const std::string bar(static_cast<std::size_t>(fraction * width), '#');
  const std::string line = fmt::format("{} [{:<{}}] {}", title_, bar, width, text);
  print_to_errors("\r" + line.substr(0, terminal_columns() - 1) + "\033[K");
  drawn_ = true;
  next_seconds_ = elapsed + 0.2;
}

void Progress::note(std::string_view line) {
  wipe();
  print_to_errors(fmt::format("{}\n", line));
}

void Progress::wipe() {
  if (drawn_) std::fputs("\r\033[K", stderr);
  drawn_ = false;
}

}  // namespace figlearn
