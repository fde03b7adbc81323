#include "base/limits.hpp"

#include <fmt/format.h>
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

/// SLURM and containers set the limit on the process's group or on one above it.
double cgroup_limit(double limit) {
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    const std::string mount = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    const char* file = unified ? "/memory.max" : "/memory.limit_in_bytes";
    for (std::filesystem::path group = line.substr(line.rfind(':') + 1);; group = group.parent_path()) {
      double bytes = 0;
      if (std::ifstream(mount + group.string() + file) >> bytes && bytes > 0) limit = std::min(limit, bytes);
      if (!group.has_relative_path()) break;
    }
  }
  return limit;
}

double machine_limit() {
  return cgroup_limit(static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                      static_cast<double>(sysconf(_SC_PAGESIZE)));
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

std::string format_bytes(double bytes) {
  if (bytes >= 1e12) return fmt::format("{:.1f} TB", bytes / 1e12);
  if (bytes >= 1e9) return fmt::format("{:.1f} GB", bytes / 1e9);
  if (bytes >= 1e6) return fmt::format("{:.0f} MB", bytes / 1e6);
  return fmt::format("{:.0f} kB", std::ceil(bytes / 1e3));
}

}  // namespace figlearn
