#include "linalg/blas_library.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <filesystem>

namespace figlearn {
namespace {

/// The file whose matrix product the process calls; empty if that is linked in statically.
std::string blas_file() {
  Dl_info info{};
  void* product = dlsym(RTLD_DEFAULT, "dgemm_");
  return product != nullptr && dladdr(product, &info) != 0 ? info.dli_fname : "";
}

/// Searches that file and what it loads, and so no second BLAS that is in the process but unused.
void* blas_symbol(const char* name) {
  void* library = dlopen(blas_file().c_str(), RTLD_LAZY | RTLD_NOLOAD);
  if (library == nullptr) return nullptr;
  void* symbol = dlsym(library, name);
  dlclose(library);
  return symbol;
}

}  // namespace

std::string blas_version() {
  if (void* describe = blas_symbol("openblas_get_config")) return reinterpret_cast<char* (*)()>(describe)();
  std::error_code ignored;
  const std::string file = std::filesystem::canonical(blas_file(), ignored);
  if (file.empty()) return "linked statically";
  return is_reference_blas() ? "reference BLAS, " + file : file;
}

bool is_reference_blas() {
  // It has no mark but its file's name, and tuned libraries borrow that.
  for (const char* mark : {"openblas_get_config", "bli_dgemm", "MKL_Get_Version", "ATL_dgemm",
                           "flexiblas_get_version", "armplversion", "nvpl_blas_get_version"}) {
    if (blas_symbol(mark) != nullptr) return false;
  }
  std::error_code ignored;
  return std::filesystem::canonical(blas_file(), ignored).filename().string().starts_with("libblas.");
}

void set_blas_threads(int count) {
  static const std::array setters{dlsym(RTLD_DEFAULT, "openblas_set_num_threads"),
                                  dlsym(RTLD_DEFAULT, "flexiblas_set_num_threads"),
                                  dlsym(RTLD_DEFAULT, "MKL_Set_Num_Threads")};
  for (void* set : setters) {
    if (set != nullptr) reinterpret_cast<void (*)(int)>(set)(count);
  }
  set_blas_threads_of_this_thread(count);
}

void set_blas_threads_of_this_thread(int count) {
  static void* const set =
      blas_symbol("omp_set_num_threads") == nullptr ? nullptr : dlsym(RTLD_DEFAULT, "omp_set_num_threads");
  if (set == nullptr) return;
  reinterpret_cast<void (*)(int)>(set)(count);
  // LLVM's OpenMP marks each process with a file that it can do without, and that a kill would leave for
  // good.
  static std::atomic<pid_t> unmarked = 0;
  if (unmarked.exchange(getpid()) != getpid())
    unlink(fmt::format("/dev/shm/__KMP_REGISTERED_LIB_{}_{}", getpid(), getuid()).c_str());
}

}  // namespace figlearn
