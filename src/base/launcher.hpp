#pragma once

#include <cstddef>
#include <string_view>

namespace figlearn {

// What the variables of mpirun, srun and their like say of this process, before MPI starts.

/// Whether a launcher may have set this variable. `entry` is its name, or NAME=VALUE.
bool is_launchers_variable(std::string_view entry);

/// From now on this process is alone, whatever started it.
void ignore_launcher();

/// The processes that were started together with this one, itself included.
std::size_t launched_tasks();

/// Whether there are others, and the launcher offers MPI a way to find them.
bool has_fellow_ranks();

bool is_first_rank();

}  // namespace figlearn
