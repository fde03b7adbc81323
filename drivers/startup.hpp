#pragma once

#include "command.hpp"
#include "sweep/transport.hpp"

namespace figlearn {

/// The seconds of silence after which a rank is taken for dead.
inline constexpr double default_patience = 20;

// Everything that the program does to its own process: signals, malloc, threads, HDF5, MPI and PETSc.

/// What every command needs, and the runtime that one asks for.
void start_process(Runtime runtime);

/// After that, makes the process one rank of a sweep, which a signal stops in good order. The ranks are those
/// of the launcher, if there is one, and else `jobs` forks, in each of which this returns.
std::unique_ptr<Transport> start_rank(std::size_t jobs, double patience = default_patience);

}  // namespace figlearn
