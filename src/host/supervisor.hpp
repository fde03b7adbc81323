#pragma once

#include <string_view>

namespace figlearn::host {

// A process that is killed cannot end its children. So users' programs are children of a supervisor: a second
// copy of this program, which outlives its owner just long enough to end them and remove their files.
//
//   supervisor  "ready", the scratch folder's path; or "failed", why
//   owner       "run", the limit on a file's bytes, the folder to run in, the threads, a variable to set or
//               nothing, the program, its arguments
//   supervisor  "started", the process id; or "failed", why
//   owner       "stop", if it loses patience
//   supervisor  "ended", the wait status, the seconds, whether the folder grew too large, the peak memory

/// Its argv[0]. A program that runs commands must, under that name, do nothing but `supervise`.
inline constexpr std::string_view supervisor_name = "command-supervisor";

/// Serves the socket that is its file 3 until that closes. The programs inherit its standard streams.
int supervise();

}  // namespace figlearn::host
