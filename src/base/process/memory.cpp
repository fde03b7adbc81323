#include "base/process/memory.hpp"

#include <fcntl.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <tuple>

#include "base/descriptor.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace figlearn::process {
namespace {

/// At the last reading of this process's own memory.
thread_local long page_faults = -1;

/// Empty if the process is gone.
std::string start_of_proc_file(const std::string& path) {
  std::array<char, 8192> text;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  const ssize_t size = read(file.get(), text.data(), text.size());
  return {text.data(), size < 0 ? 0 : static_cast<std::size_t>(size)};
}

double bytes_after(std::string_view key, const std::string& text) {
  const std::size_t place = text.find(key);
  return place == std::string::npos ? 0 : 1024 * std::strtod(&text[place + key.size()], nullptr);
}

Resident memory_of_one(const std::string& folder, Peak peak) {
  const std::string status = start_of_proc_file(folder + "/status");
  if (peak == Peak::restart) {
    const Descriptor file(open((folder + "/clear_refs").c_str(), O_WRONLY | O_CLOEXEC));
    std::ignore = write(file.get(), "5", 1);  // See proc(5).
  }
  return {bytes_after("\nVmRSS:", status), bytes_after("\nVmHWM:", status)};
}

void add_with_descendants(const std::string& process, std::vector<std::string>& folders) {
  std::error_code error;
  for (std::filesystem::directory_iterator thread(folders.emplace_back("/proc/" + process) + "/task", error),
       end;
       !error && thread != end; thread.increment(error)) {
    for (const std::string& child : split(start_of_proc_file(thread->path() / "children"), ' ')) {
      if (whole_number(child)) add_with_descendants(child, folders);
    }
  }
}

}  // namespace

Resident resident_memory(pid_t process, Peak peak) {
  std::vector<std::string> folders;
  add_with_descendants(std::to_string(process), folders);
  if (folders.size() == 1) return memory_of_one(folders.front(), peak);
  Resident all;
  for (const std::string& folder : folders) {
    // Forks share pages, of which each counts only its part.
    all.now += bytes_after("\nPss:", start_of_proc_file(folder + "/smaps_rollup"));
    all.peak = std::max({all.peak, all.now, memory_of_one(folder, peak).peak});
  }
  return all;
}

double take_own_peak() {
  static thread_local Resident last;
  rusage usage{};
  getrusage(RUSAGE_THREAD, &usage);
  // Memory grows only by page faults.
  if (std::exchange(page_faults, usage.ru_minflt) == usage.ru_minflt) return last.now;
  last = memory_of_one("/proc/self", Peak::restart);
  return last.peak;
}

void release_free_memory() {
  malloc_trim(0);
  page_faults = -1;
}

void enforce_memory_limit(double bytes, double limit) {
  if (bytes > limit) throw std::runtime_error(std::string(past_memory_limit) + format_bytes(limit));
}

}  // namespace figlearn::process
