#include "startup.hpp"

#include <csignal>
#include <cstdlib>

#include "base/hdf5_handle.hpp"
#include "base/launcher.hpp"
#include "base/output_file.hpp"
#include "linalg/blas_library.hpp"
#include "linalg/runtime.hpp"
#include "sweep/stop_signals.hpp"

namespace figlearn {
namespace {

void start_computing(MpiWorld world, bool may_warn) {
  return_large_blocks();
  hdf5::start_library();
  start_solvers(world);
  if (may_warn && is_reference_blas()) {
    say("figlearn: warning: running on the " + blas_version() + ", which is many times slower than OpenBLAS");
  }
}

}  // namespace

void start_process(Runtime runtime) {
  // A file past the user's size limit is then an error to report, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  remove_drafts_on_signals();
  // Many cluster file systems refuse HDF5's locks, and netCDF-C has no other way to do without them.
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  use_threads(threads_from_environment());
  if (runtime == Runtime::solvers) start_computing(MpiWorld::alone, is_first_rank());
  if (runtime != Runtime::ranks) return;
  catch_stop_signals();
  start_computing(MpiWorld::launched, is_first_rank());
}

std::unique_ptr<Transport> start_rank(std::size_t jobs, double patience) {
  catch_stop_signals();
  if (jobs == 1 || launched_tasks() > 1) {
    start_computing(MpiWorld::launched, is_first_rank());
    return join_mpi_ranks(patience);
  }
  std::unique_ptr<Transport> ranks = fork_ranks(jobs);
  start_computing(MpiWorld::alone, ranks->rank() == 0);
  return ranks;
}

}  // namespace figlearn
