#pragma once

#include <cstddef>
#include <string>

namespace figlearn {

/// Every method works on dense n x n matrices.
inline constexpr std::size_t max_nodes = 10'000;

/// The bytes that this process may use: the least of the machine's memory, its cgroup's and its own limit.
double memory_limit();

/// The bytes that the job's processes on this node share: the least of the machine's memory, the cgroup's and
/// what SLURM granted.
double node_memory_limit();

/// The cores that this process may run on, within its cgroup's share of them.
std::size_t usable_cores();

/// "1.5 GB"
std::string format_bytes(double bytes);

}  // namespace figlearn
