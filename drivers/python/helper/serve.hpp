#pragma once

#include <string_view>

namespace figlearn::python {

/// The argv[0] under which the Python package starts the program, which must then `serve_calls`.
inline constexpr std::string_view helper_name = "figlearn-python";

/// Answers calls from the socket on the standard input, and ends the process as soon as that closes.
[[noreturn]] void serve_calls();

}  // namespace figlearn::python
