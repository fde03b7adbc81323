// OpenBLAS starts a thread for each core while it is loaded, and ends the process if one is refused, as at a
// login node's limit on processes. Only a variable can stop that, and no code of a program runs early enough
// to set one. So this getenv, which libraries call in place of the C library's, answers for that variable
// until they are all loaded. `use_threads` then starts the threads that are wanted.

#include <unistd.h>

#include <array>
#include <cstdlib>
#include <string_view>

namespace {

constinit bool are_libraries_loaded = false;

// A program's own constructors run after those of its libraries.
[[gnu::constructor(101)]] void note_loading_done() {
  are_libraries_loaded = true;
}

}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library's is reserved.
extern "C" [[gnu::visibility("default")]] char* getenv(const char* name) noexcept {
  static constinit std::array one{'1', '\0'};
  const std::string_view wanted(name);
  if (!are_libraries_loaded && wanted == "OPENBLAS_NUM_THREADS") return one.data();
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string_view text(*entry);
    if (text.starts_with(wanted) && text.substr(wanted.size()).starts_with('='))
      return *entry + wanted.size() + 1;
  }
  return nullptr;
}
