#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"

namespace figlearn {

/// The end of a message about an unknown word: `did you mean "x"?`, or else the choices.
std::string suggest(std::string_view word, const std::vector<std::string>& choices);

/// "choose from a, b, c"
std::string list_choices(const std::vector<std::string>& choices);

}  // namespace figlearn
