#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace figlearn::process {

/// This process's variables as NAME=VALUE, without those of MPI's and SLURM's launchers, and with the
/// numerical libraries held to so many threads.
std::vector<std::string> environment_for_commands(std::size_t threads);

/// The file that `name` runs, as a shell in `folder` would find it.
std::optional<std::filesystem::path> find_program(const std::string& name,
                                                  const std::filesystem::path& folder);

/// Only the terminal's own process group may read from it.
enum class Group { own, parents };

/// Starts a program with every signal at its default. `streams` become its input, output, errors and further
/// files; -1 is /dev/null. Throws std::system_error.
pid_t spawn(const std::filesystem::path& program, const std::vector<std::string>& arguments,
            const std::vector<std::string>& environment, const std::vector<int>& streams,
            Group group = Group::own);

/// Also what a command has made read-only. It never throws.
void remove_folder(const std::filesystem::path& folder);

}  // namespace figlearn::process
