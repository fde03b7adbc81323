#include "linalg/runtime.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <malloc.h>
#include <slepcsys.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <latch>
#include <map>
#include <mutex>
#include <thread>

#include "base/launcher.hpp"
#include "base/limits.hpp"
#include "linalg/blas_library.hpp"
#include "linalg/petsc.hpp"

namespace figlearn {
namespace {

constexpr std::size_t most_threads = 1024;
std::size_t threads_of_a_fit = 1;

using Environment = std::map<std::string, std::string>;

Environment current_environment() {
  Environment variables;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string_view text(*entry);
    variables.emplace(text.substr(0, text.find('=')), text.substr(text.find('=') + 1));
  }
  return variables;
}

void restore_environment(const Environment& saved) {
  for (const auto& [name, value] : current_environment()) {
    if (!saved.contains(name)) unsetenv(name.c_str());
  }
  for (const auto& [name, value] : saved) setenv(name.c_str(), value.c_str(), 1);
}

void initialise_mpi() {
  // A sweep passes messages on one thread while PETSc computes on another.
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided);
}

/// A process on its own needs neither Open MPI's daemon nor a search for networks, which take most of its
/// start-up time. Only variables can say so, and they are put back, with those that MPI itself sets.
void initialise_mpi_alone() {
  const Environment saved = current_environment();
  // With a launcher's variables MPI would wait for other ranks, or take a place that is given only once.
  for (const auto& [name, value] : saved) {
    const bool locates_mpi = name.starts_with("OPAL_") || name.find("_MCA_mca_base_") != std::string::npos;
    if (is_launchers_variable(name) && !locates_mpi) unsetenv(name.c_str());
  }
  // All such processes would share one folder, and remove it under each other.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  setenv("OMPI_MCA_osc", "^ucx", 0);
  // MPICH needs no network either, and its queue in shared memory can be one that any limit on files allows.
  setenv("UCX_TLS", "self", 1);
  setenv("MPIR_CVAR_CH4_SHM_POSIX_IQUEUE_NUM_CELLS", "2", 0);
  setenv("MPIR_CVAR_CH4_SHM_POSIX_IQUEUE_CELL_SIZE", "512", 0);
  setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio", 0);
  initialise_mpi();
  restore_environment(saved);
}

/// An MPICH that lacks PMIx aborts at the sight of its variables. Without them each task starts alone, which
/// the caller can explain.
void initialise_mpi_among_ranks() {
  if (mpi_lacks_pmix()) {
    for (const auto& [name, value] : current_environment()) {
      if (name.starts_with("PMIX_")) unsetenv(name.c_str());
    }
  }
  initialise_mpi();
}

void start_mpi(MpiWorld world) {
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return;
  (world == MpiWorld::launched && has_fellow_ranks() ? initialise_mpi_among_ranks : initialise_mpi_alone)();
  std::atexit([] {
    int ended = 0;
    MPI_Finalized(&ended);
    if (ended == 0) MPI_Finalize();
  });
}

void start_slepc() {
  PetscBool started = PETSC_FALSE;
  check_petsc(PetscInitialized(&started));
  if (started == PETSC_TRUE) return check_petsc(SlepcInitializeNoArguments());
  // Each rank solves on its own, and neither signals nor a stray .petscrc are PETSc's to act on. It heeds the
  // second flag only as an argument, and keeps the pointers.
  PETSC_COMM_WORLD = MPI_COMM_SELF;
  static std::array<const char*, 4> arguments{"figlearn", "-no_signal_handler", "-skip_petscrc", nullptr};
  int count = arguments.size() - 1;
  auto** first = const_cast<char**>(arguments.data());
  check_petsc(SlepcInitialize(&count, &first, nullptr, nullptr));
  check_petsc(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  std::atexit([] {
    int ended = 0;
    MPI_Finalized(&ended);
    if (ended == 0) SlepcFinalize();
  });
}

/// How many of so many more threads the system grants. OpenBLAS would wait for ever for one that it was
/// refused.
std::size_t spare_threads(std::size_t wanted) {
  std::latch all_started(1);
  std::vector<std::jthread> threads;
  threads.reserve(wanted);
  try {
    while (threads.size() < wanted) threads.emplace_back([&] { all_started.wait(); });
  } catch (const std::system_error&) {
    // Those that started are the answer.
  }
  all_started.count_down();
  return threads.size();
}

}  // namespace

void start_solvers(MpiWorld world) {
  static std::once_flag once;
  std::call_once(once, [world] {
    start_mpi(world);
    start_slepc();
  });
}

void return_large_blocks() {
#ifdef M_MMAP_MAX
  constexpr int glibc_default = 65536;
  mallopt(M_MMAP_MAX, glibc_default);
  mallopt(M_MMAP_THRESHOLD, large_block);
#endif
}

void use_threads(std::size_t count) {
  static std::size_t most_so_far = 1;
  count = std::min(count == 0 ? usable_cores() : count, most_threads);
  if (count > most_so_far) most_so_far += spare_threads(count - most_so_far);
  threads_of_a_fit = std::min(count, most_so_far);
  set_blas_threads(static_cast<int>(threads_of_a_fit));
}

std::size_t thread_count() {
  return threads_of_a_fit;
}

std::size_t threads_from_environment() {
  for (const char* name : {"OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"}) {
    const char* text = std::getenv(name);
    const long count = text == nullptr ? 0 : std::strtol(text, nullptr, 10);
    if (count > 0) return std::min<std::size_t>(count, most_threads);
  }
  return 1;
}

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name(text.data());
  name.resize(std::min(name.size(), name.find_first_of(",\n")));
  // MPICH sets its version off with a tab or several blanks.
  std::ranges::replace(name, '\t', ' ');
  name.erase(std::unique(name.begin(), name.end(), [](char a, char b) { return a == ' ' && b == ' '; }),
             name.end());
  return name;
}

bool mpi_lacks_pmix() {
  return mpi_version().starts_with("MPICH") && dlsym(RTLD_DEFAULT, "PMIx_Init") == nullptr;
}

std::string solver_versions() {
  return fmt::format("PETSc {}.{}.{}, SLEPc {}.{}.{}", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR,
                     PETSC_VERSION_SUBMINOR, SLEPC_VERSION_MAJOR, SLEPC_VERSION_MINOR,
                     SLEPC_VERSION_SUBMINOR);
}

}  // namespace figlearn
