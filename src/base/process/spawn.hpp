#pragma once

#include <sys/types.h>

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace figlearn::process {

/// This process's variables as NAME=VALUE, without those of MPI's and SLURM's launchers, and with the
/// numerical libraries held to one thread.
std::vector<std::string> environment_for_commands();

/// The file that `name` runs, as a shell in `folder` would find it.
std::optional<std::filesystem::path> find_program(const std::string& name,
                                                  const std::filesystem::path& folder);

/// Starts a program in a process group of its own, with every signal at its default. `streams` become its
/// input, output and errors; -1 is /dev/null. Throws std::system_error.
pid_t spawn(const std::filesystem::path& program, const std::vector<std::string>& arguments,
            const std::vector<std::string>& environment, std::array<int, 3> streams);

/// Also what a command has made read-only. It never throws.
void remove_folder(const std::filesystem::path& folder);

}  // namespace figlearn::process
