#include "base/process/spawn.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <system_error>

#include "base/launcher.hpp"
#include "base/text.hpp"

namespace figlearn::process {
namespace {

namespace fs = std::filesystem;

constexpr std::array thread_variables{
    "OMP_NUM_THREADS=",     "OPENBLAS_NUM_THREADS=", "MKL_NUM_THREADS=",   "BLIS_NUM_THREADS=",
    "NUMEXPR_NUM_THREADS=", "NUMBA_NUM_THREADS=",    "JULIA_NUM_THREADS=", "RAYON_NUM_THREADS="};

std::vector<char*> null_terminated(const std::vector<std::string>& texts) {
  std::vector<char*> pointers(texts.size() + 1);
  std::ranges::transform(texts, pointers.begin(),
                         [](const std::string& text) { return const_cast<char*>(text.c_str()); });
  return pointers;
}

}  // namespace

std::vector<std::string> environment_for_commands(std::size_t threads) {
  std::vector<std::string> variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const auto opens_it = [&](const char* prefix) { return std::string_view(*entry).starts_with(prefix); };
    // With a launcher's, a command that uses MPI itself would take itself for one of our ranks.
    if (!is_launchers_variable(*entry) && std::ranges::none_of(thread_variables, opens_it)) {
      variables.emplace_back(*entry);
    }
  }
  for (const char* variable : thread_variables) variables.push_back(variable + std::to_string(threads));
  return variables;
}

std::optional<fs::path> find_program(const std::string& name, const fs::path& folder) {
  const char* path = std::getenv("PATH");
  const bool is_a_path = name.find('/') != std::string::npos;
  for (const std::string& place : split(is_a_path ? "" : path == nullptr ? "/usr/bin:/bin" : path, ':')) {
    const fs::path file = folder / place / name;
    std::error_code ignored;
    if (fs::is_regular_file(file, ignored) && access(file.c_str(), X_OK) == 0) return file;
  }
  return std::nullopt;
}

pid_t spawn(const fs::path& program, const std::vector<std::string>& arguments,
            const std::vector<std::string>& environment, const std::vector<int>& streams, Group group) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int stream = 0; stream < std::ssize(streams); ++stream) {
    if (streams[stream] < 0) posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    if (streams[stream] >= 0) posix_spawn_file_actions_adddup2(&actions, streams[stream], stream);
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  constexpr short of_signals = POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF;
  constexpr short with_group = of_signals | POSIX_SPAWN_SETPGROUP;
  posix_spawnattr_setflags(&attributes, group == Group::own ? with_group : of_signals);

  pid_t child = 0;
  const int error = posix_spawn(&child, program.c_str(), &actions, &attributes,
                                null_terminated(arguments).data(), null_terminated(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    throw std::system_error(error, std::generic_category(), "cannot start " + arguments.front());
  return child;
}

void remove_folder(const fs::path& folder) {
  std::error_code error;
  fs::remove_all(folder, error);
  if (!error || !fs::is_directory(fs::symlink_status(folder, error))) return;
  fs::permissions(folder, fs::perms::owner_all, error);
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    remove_folder(entry->path());
  }
  fs::remove(folder, error);
}

}  // namespace figlearn::process
