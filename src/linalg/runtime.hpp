#pragma once

#include <cstddef>
#include <string>

namespace figlearn {

/// Whether MPI joins the ranks that a launcher started with this process, or pays the launcher no heed.
enum class MpiWorld { alone, launched };

/// Starts MPI, PETSc and SLEPc unless they run already, and ends at exit what it started. Nothing calls it
/// on its own: the program, the library and the tests each do so in one place, before the first solver.
void start_solvers(MpiWorld world = MpiWorld::alone);

/// SuperLU_DIST, which PETSc loads, tells malloc never to give memory back. The holes that large matrices
/// leave then add a third to the peak. This undoes it, for a process that is ours to set up.
void return_large_blocks();
inline constexpr int large_block = 6 << 20;

/// The cores that one fit may use, in BLAS and in its own kernels; 0 is all that the process may run on.
void use_threads(std::size_t count);
std::size_t thread_count();

/// The threads that OPENBLAS_NUM_THREADS or OMP_NUM_THREADS asks for, and else 1.
std::size_t threads_from_environment();

// None of these starts MPI.
std::string mpi_version();
/// Whether it is an MPICH that was built without PMIx, and so needs PMI-2 from SLURM.
bool mpi_lacks_pmix();
/// "PETSc 3.18.5, SLEPc 3.18.2"
std::string solver_versions();

}  // namespace figlearn
