#include "version.hpp"

#include <fmt/format.h>

#include "base/version.hpp"
#include "learn/figlearn/instruction_set.hpp"
#include "linalg/blas_library.hpp"
#include "linalg/runtime.hpp"

namespace figlearn {

std::string version_text() {
  return fmt::format("figlearn {} (commit {})\nMPI: {}{}\nBLAS: {}\nsolvers: {}\ninstruction set: {}",
                     program_version(), program_commit(), mpi_version(),
                     mpi_lacks_pmix() ? ", without PMIx" : "", blas_version(), solver_versions(),
                     instruction_set());
}

}  // namespace figlearn
