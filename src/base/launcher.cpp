#include "base/launcher.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/descriptor.hpp"
#include "base/text.hpp"

namespace figlearn {
namespace {

bool is_set(const char* variable) {
  return std::getenv(variable) != nullptr;
}

/// The shell of `srun --pty` hands the step's variables on, but its other tasks do not run what is typed.
bool was_typed_in_a_step() {
  return is_set("SLURM_PTY_PORT") && getsid(0) != getpid() &&
         Descriptor(open("/dev/tty", O_RDONLY | O_CLOEXEC));
}

/// 0 if no launcher says. An mpirun comes first, since it may itself run in a step of srun.
std::size_t stated_tasks() {
  const auto number_in = [](const char* variable) -> std::size_t {
    const char* text = std::getenv(variable);
    return text == nullptr ? 0 : whole_number(text).value_or(0);
  };
  if (is_set("OMPI_COMM_WORLD_SIZE")) return number_in("OMPI_COMM_WORLD_SIZE");
  const bool is_under_hydra = is_set("MPI_LOCALNRANKS");
  if (!is_under_hydra && was_typed_in_a_step()) return 1;
  if (is_under_hydra || is_set("ALPS_APP_PE") || is_set("PALS_RANKID")) return number_in("PMI_SIZE");
  // Either may be left over from a step around this one.
  return std::max(number_in("PMI_SIZE"), number_in("SLURM_STEP_NUM_TASKS"));
}

}  // namespace

bool is_launchers_variable(std::string_view entry) {
  constexpr std::array prefixes{"OMPI_",       "ORTE_",  "OPAL_", "PRTE_",     "PMIX_",  "PMI_",
                                "PMI2_",       "HYDRA_", "HYDI_", "MPI_LOCAL", "MPIR_",  "I_MPI_HYDRA_",
                                "I_MPI_INFO_", "ALPS_",  "PALS_", "SLURM_",    "SLURMD_"};
  return std::ranges::any_of(prefixes, [&](const char* prefix) { return entry.starts_with(prefix); });
}

std::size_t launched_tasks() {
  return std::max<std::size_t>(stated_tasks(), 1);
}

bool has_fellow_ranks() {
  constexpr std::array variables{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK",  "PMI_RANK", "PMI_FD", "PMI_PORT",
                                 "ALPS_APP_PE",          "PALS_RANKID"};
  return stated_tasks() != 1 && std::ranges::any_of(variables, is_set);
}

bool is_first_rank() {
  if (!has_fellow_ranks()) return true;
  for (const char* name : std::array{"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (const char* rank = std::getenv(name)) return std::string_view(rank) == "0";
  }
  return true;
}

}  // namespace figlearn
