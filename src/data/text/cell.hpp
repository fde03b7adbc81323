#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "base/text.hpp"

namespace figlearn::tables {

inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

/// `unknown` reads a point, but no marks between thousands, since "1,234" could then mean either.
enum class DecimalMark { unknown, point, comma };

/// A finite number as programs write it, such as -1.5e3.
bool is_plain_number(std::string_view text);

/// The plain form, with the same digits, of a finite number as people write it: "1.234,50", "(3)", "1D+02".
std::optional<std::string> plain_number(std::string_view cell, DecimalMark mark);

/// The common case of `cell_number`: NaN unless the cell is a finite number with no mark but the decimal one.
/// It runs for every cell, where returning an optional costs as much as the parsing.
double simple_number(std::string_view cell, DecimalMark mark);

/// The value of what `plain_number` accepts.
std::optional<double> cell_number(std::string_view cell, DecimalMark mark);

/// Empty, NA, NaN, null and the like, in any letter case.
bool is_missing(std::string_view cell);

/// Inf and the like, or a number too large for a double.
bool is_infinite(std::string_view cell);

/// A line that starts with "#", "% " or "//", or a Markdown fence. "#N/A" and "#DIV/0!" are cells.
bool is_comment(std::string_view line);

/// Without the spaces around it, no-break spaces and stray byte-order marks included.
std::string_view trimmed(std::string_view text);

/// The name that a cell holds: trimmed, with plain spaces, and without a formula guard.
std::string cell_name(std::string_view cell);

/// Of the letters of ASCII and Latin-1.
std::string lower_case(std::string_view text);

/// Whatever the letter case of the text; the words are in lower case.
bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words);

/// Users' text for a message: in quotes, shortened, and with no control character for a terminal to obey.
std::string in_quotes(std::string_view text);

}  // namespace figlearn::tables
