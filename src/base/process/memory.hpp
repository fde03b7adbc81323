#pragma once

#include <sys/types.h>

#include <string_view>

namespace figlearn::process {

/// In bytes. Both are 0 where the system does not tell.
struct Resident {
  double now = 0;
  double peak = 0;
};

enum class Peak { keep, restart };

/// Of a process with its descendants. Their peak is the greater of any one's, and of what all hold now.
Resident resident_memory(pid_t process, Peak peak);

/// The most that this process held since the last call. It is quick enough for the shortest of trials.
double take_own_peak();
/// Gives freed memory back to the system, so that it is no part of the next peak.
void release_free_memory();

inline constexpr std::string_view past_memory_limit = "passed its memory limit of ";

/// Throws std::runtime_error, starting with those words, if the bytes are past the limit.
void enforce_memory_limit(double bytes, double limit);

}  // namespace figlearn::process
