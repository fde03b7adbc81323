#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace figlearn::tables {

/// How the text of an object starts that is no number, text or time. Its class follows.
inline constexpr std::string_view opaque_object = "a Python object";

/// The items of a list or a NumPy array of objects that Python pickled, as texts: "" for None and NaN, and a
/// tuple's parts with spaces between. Nothing in it is run. None if it is damaged, too large or something
/// else.
std::optional<std::vector<std::string>> pickled_texts(std::string_view pickle);

}  // namespace figlearn::tables
