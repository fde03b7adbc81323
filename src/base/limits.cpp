#include "base/limits.hpp"

#include <fmt/format.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "base/text.hpp"

namespace figlearn {
namespace {

/// SLURM and containers set a limit on the process's group or on one above it. These are the folders of all.
std::vector<std::string> cgroups_of(const std::string& controller) {
  std::vector<std::string> folders;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string> fields = split(line, ':');
    const bool unified = line.starts_with("0::");
    if (fields.size() < 3 || (!unified && std::ranges::count(split(fields[1], ','), controller) == 0))
      continue;
    const std::string mount = "/sys/fs/cgroup" + (unified ? "" : "/" + controller);
    for (std::filesystem::path group = line.substr(line.find(':', line.find(':') + 1) + 1);;
         group = group.parent_path()) {
      folders.push_back(mount + group.string());
      if (!group.has_relative_path()) break;
    }
  }
  return folders;
}

double machine_limit() {
  double limit = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const std::string& group : cgroups_of("memory")) {
    for (const char* file : {"/memory.max", "/memory.limit_in_bytes"}) {
      double bytes = 0;
      if (std::ifstream(group + file) >> bytes && bytes > 0) limit = std::min(limit, bytes);
    }
  }
  return limit;
}

}  // namespace

double memory_limit() {
  double limit = machine_limit();
  rlimit own{};
  if (getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY) {
    limit = std::min(limit, static_cast<double>(own.rlim_cur));
  }
  return limit;
}

double node_memory_limit() {
  const auto number_in = [](const char* variable) {
    const char* text = std::getenv(variable);
    return static_cast<double>(text == nullptr ? 0 : whole_number(text).value_or(0));
  };
  // Not every cluster enforces a job's share by a cgroup.
  const double of_node = number_in("SLURM_MEM_PER_NODE");
  const double mebibytes =
      of_node > 0 ? of_node : number_in("SLURM_MEM_PER_CPU") * number_in("SLURM_CPUS_ON_NODE");
  return mebibytes > 0 ? std::min(mebibytes * 0x1p20, machine_limit()) : machine_limit();
}

std::size_t usable_cores() {
  cpu_set_t allowed;
  double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  for (const std::string& group : cgroups_of("cpu")) {
    double quota = 0;
    double period = 0;
    const bool has_share = std::ifstream(group + "/cpu.max") >> quota >> period ||
                           (std::ifstream(group + "/cpu.cfs_quota_us") >> quota &&
                            std::ifstream(group + "/cpu.cfs_period_us") >> period);
    if (has_share && quota > 0 && period > 0) cores = std::min(cores, std::ceil(quota / period));
  }
  return static_cast<std::size_t>(cores);
}

std::string format_bytes(double bytes) {
  if (bytes >= 1e12) return fmt::format("{:.1f} TB", bytes / 1e12);
  if (bytes >= 1e9) return fmt::format("{:.1f} GB", bytes / 1e9);
  if (bytes >= 1e6) return fmt::format("{:.0f} MB", bytes / 1e6);
  return fmt::format("{:.0f} kB", std::ceil(bytes / 1e3));
}

}  // namespace figlearn
