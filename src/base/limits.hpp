#pragma once

#include <cstddef>
#include <string>

namespace figlearn {

/// For what holds n x n matrices, and for the sparse path, which holds none.
inline constexpr std::size_t max_nodes = 10'000;
inline constexpr std::size_t max_sparse_nodes = 1'000'000;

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
