#pragma once

#include "command.hpp"

namespace figlearn {

/// Everything that the program does to its own process: signals, malloc, threads, HDF5, MPI and PETSc.
void start_process(Runtime runtime);

}  // namespace figlearn
