#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace figlearn {

/// "1 row", "2 rows"
std::string counted(std::size_t count, std::string_view noun);

/// "a, b, c"
std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");

/// The parts between the separators, empty ones too.
std::vector<std::string> split(std::string_view text, char separator);

/// The words that hold none of these characters, by which messages of one kind are alike.
std::vector<std::string> words_without(std::string_view text, std::string_view characters);

/// Ends UTF-8 that is longer with "…", between two characters.
std::string cut_short(std::string_view text, std::size_t most_bytes);

/// With \x1B and the like for the control characters that a terminal would obey. Line feeds stay.
std::string printable(std::string_view text);

/// Digits alone.
std::optional<std::uint64_t> whole_number(std::string_view text, int base = 10);

}  // namespace figlearn
