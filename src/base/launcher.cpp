#include "base/launcher.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>

#include "base/descriptor.hpp"
#include "base/text.hpp"

namespace figlearn {
namespace {

bool is_launcher_ignored = false;

bool is_set(const char* variable) {
  return std::getenv(variable) != nullptr;
}

/// The shell of `srun --pty` hands the step's variables on, but its other tasks do not run what is typed.
bool was_typed_in_a_step() {
  return is_set("SLURM_PTY_PORT") && getsid(0) != getpid() &&
         Descriptor(open("/dev/tty", O_RDONLY | O_CLOEXEC));
}

std::string about_process(const std::string& process, const char* file) {
  std::ifstream stream("/proc/" + process + "/" + file);
  std::string text;
  std::getline(stream, text);
  return text;
}

/// sbatch hands on the variables of a step that calls it, and none says so. SLURM's processes do: the job's
/// task is its copy of the script, under a daemon that is titled "slurmstepd: [JOB.batch]". A script may
/// replace the first, and a cluster may hide the second.
bool has_inherited_a_step() {
  const char* task = std::getenv("SLURM_TASK_PID");
  if (task == nullptr || !is_set("SLURM_STEP_NUM_TASKS")) return false;
  const std::string status = about_process(task, "stat");
  // After the name in brackets come the state and the parent.
  const std::vector<std::string> fields = split(status.substr(status.rfind(')') + 1), ' ');
  const std::string daemon = fields.size() > 2 ? about_process(fields[2], "cmdline") : "";
  if (daemon.starts_with("slurmstepd: [")) return daemon.find(".batch]") != std::string::npos;
  return about_process(task, "cmdline").find("/slurm_script") != std::string::npos;
}

/// 0 if no launcher says. An mpirun comes first, since it may itself run in a step of srun.
std::size_t stated_tasks() {
  const auto number_in = [](const char* variable) -> std::size_t {
    const char* text = std::getenv(variable);
    return text == nullptr ? 0 : whole_number(text).value_or(0);
  };
  if (is_launcher_ignored) return 1;
  if (is_set("OMPI_COMM_WORLD_SIZE")) return number_in("OMPI_COMM_WORLD_SIZE");
  const bool is_under_hydra = is_set("MPI_LOCALNRANKS");
  if (!is_under_hydra && was_typed_in_a_step()) return 1;
  if (is_under_hydra || is_set("ALPS_APP_PE") || is_set("PALS_RANKID")) return number_in("PMI_SIZE");
  if (has_inherited_a_step()) return 1;
  // SLURM's own PMI, which names the job, may be left over from an earlier step. Any other runs inside this
  // one.
  const bool has_other_pmi = !is_set("PMI_JOBID") || !is_set("SLURM_STEP_NUM_TASKS");
  return std::max(has_other_pmi ? number_in("PMI_SIZE") : 0, number_in("SLURM_STEP_NUM_TASKS"));
}

}  // namespace

bool is_launchers_variable(std::string_view entry) {
  constexpr std::array prefixes{"OMPI_",       "ORTE_",  "OPAL_", "PRTE_",     "PMIX_",  "PMI_",
                                "PMI2_",       "HYDRA_", "HYDI_", "MPI_LOCAL", "MPIR_",  "I_MPI_HYDRA_",
                                "I_MPI_INFO_", "ALPS_",  "PALS_", "SLURM_",    "SLURMD_"};
  return std::ranges::any_of(prefixes, [&](const char* prefix) { return entry.starts_with(prefix); });
}

void ignore_launcher() {
  is_launcher_ignored = true;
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
