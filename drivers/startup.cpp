#include "startup.hpp"

#include <csignal>
#include <cstdlib>

#include "base/hdf5_handle.hpp"
#include "base/launcher.hpp"
#include "linalg/blas_library.hpp"
#include "linalg/runtime.hpp"
#include "sweep/stop_signals.hpp"

namespace figlearn {

void start_process(Runtime runtime) {
  // A file past the user's size limit is then an error to report, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  // Many cluster file systems refuse HDF5's locks, and netCDF-C has no other way to do without them.
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  use_threads(threads_from_environment());
  if (runtime == Runtime::none) return;

  if (runtime == Runtime::ranks) catch_stop_signals();
  return_large_blocks();
  hdf5::start_library();
  start_solvers(runtime == Runtime::ranks ? MpiWorld::launched : MpiWorld::alone);
  if (is_first_rank() && is_reference_blas()) {
    say("figlearn: warning: running on the " + blas_version() + ", which is many times slower than OpenBLAS");
  }
}

}  // namespace figlearn
