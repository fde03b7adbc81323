#include "data/text/cell.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/csv_text.hpp"

namespace figlearn::tables {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view no_break_space = "\u00A0";
constexpr std::string_view narrow_space = "\u202F";

char lower_letter(char byte) {
  return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
}

/// NaN unless the whole text is a number, which may be infinite.
double read_whole(std::string_view text, char mark) {
  double value = 0;
  const char* end = text.data() + text.size();
  const fast_float::parse_options format(fast_float::chars_format::general, mark);
  const auto result = fast_float::from_chars_advanced(text.data(), end, value, format);
  // Newer versions of fast_float call 1e999 and 1e-999 out of range, but still give infinity and 0.
  return result.ec != std::errc::invalid_argument && result.ptr == end ? value : NAN;
}

/// Takes the first of the prefixes that the text starts with off it, and returns that one.
std::string_view take_prefix(std::string_view& text, std::initializer_list<std::string_view> prefixes) {
  for (const std::string_view prefix : prefixes) {
    if (!text.starts_with(prefix)) continue;
    text.remove_prefix(prefix.size());
    return prefix;
  }
  return {};
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view run = text.substr(0, text.find_first_not_of(digits));
  text.remove_prefix(run.size());
  return run;
}

std::string_view take_sign(std::string_view& text) {
  if (!take_prefix(text, {"-", "\u2212", "\u2013"}).empty()) return "-";
  return take_prefix(text, {"+"});
}

/// Also as accountants write it: "(3)" or "3-".
std::string_view take_outer_sign(std::string_view& text) {
  const bool bracketed = text.starts_with('(') && text.ends_with(')');
  if (!bracketed && !text.ends_with('-')) return take_sign(text);
  text.remove_suffix(1);
  text.remove_prefix(bracketed ? 1 : 0);
  return "-";
}

/// Appends the digits before the decimal mark. False if they are grouped, but not in thousands.
bool take_whole_part(std::string_view& text, DecimalMark mark, std::string& plain) {
  const std::string_view first = take_digits(text);
  plain += first;
  if (first.empty() || first.size() > 3 || first.front() == '0') return true;
  const std::string_view other_mark = mark == DecimalMark::point   ? ","
                                      : mark == DecimalMark::comma ? "."
                                                                   : " ";
  std::string_view between =
      take_prefix(text, {other_mark, " ", "'", "\u2019", no_break_space, narrow_space});
  while (!between.empty()) {
    const std::string_view group = take_digits(text);
    if (group.size() != 3) return false;
    plain += group;
    between = take_prefix(text, {between});
  }
  return true;
}

}  // namespace

bool is_plain_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  return std::isfinite(read_whole(text, '.'));
}

std::optional<std::string> plain_number(std::string_view cell, DecimalMark mark) {
  if (mark != DecimalMark::comma && !std::isnan(simple_number(cell, mark))) return std::string(cell);
  std::string_view text = trimmed(cell);
  std::string plain(take_outer_sign(text));
  if (!take_whole_part(text, mark, plain)) return std::nullopt;
  if (!take_prefix(text, {mark == DecimalMark::comma ? "," : "."}).empty()) {
    plain.append(".").append(take_digits(text));
  }
  if (const std::string_view letter = take_prefix(text, {"e", "E", "d", "D"}); !letter.empty()) {
    const std::string_view sign = take_sign(text);
    const bool fortran = letter == "d" || letter == "D";
    if (fortran && sign.empty()) return std::nullopt;  // "3D2" is a label.
    plain.append(fortran ? "E" : letter).append(sign).append(take_digits(text));
  }
  if (!text.empty() || !is_plain_number(plain)) return std::nullopt;
  return plain;
}

double simple_number(std::string_view cell, DecimalMark mark) {
  const double value = read_whole(cell, mark == DecimalMark::comma ? ',' : '.');
  return std::isinf(value) ? NAN : value;
}

std::optional<double> cell_number(std::string_view cell, DecimalMark mark) {
  if (const double value = simple_number(cell, mark); !std::isnan(value)) return value;
  const std::optional<std::string> plain = plain_number(cell, mark);
  if (!plain) return std::nullopt;
  return read_whole(std::string_view(*plain).substr(plain->starts_with('+') ? 1 : 0), '.');
}

bool is_missing(std::string_view cell) {
  return is_one_of(
      trimmed(cell),
      {"",    "na",   "nan",  "n/a", "null",    "none",    "nil",       "missing", "-",      "--",
       "---", ".",    "..",   "...", "?",       "n.a.",    "<na>",      "#n/a",    "#na",    "#nv",
       "\\n", "-nan", "+nan", "nat", "1.#qnan", "-1.#ind", "-nan(ind)", "(null)",  "\u2013", "\u2014"});
}

bool is_infinite(std::string_view cell) {
  std::string_view text = trimmed(cell);
  take_sign(text);
  return text == "\u221E" || std::isinf(read_whole(text, '.'));
}

bool is_comment(std::string_view line) {
  line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
  if (line.starts_with('#')) {
    return take_prefix(line, {"#N/A", "#NA", "#NV", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NULL!"}).empty();
  }
  return line == "%" || !take_prefix(line, {"% ", "%%", "//", "```"}).empty();
}

std::string_view trimmed(std::string_view text) {
  const std::initializer_list<std::string_view> spaces{" ", "\t", "\n", no_break_space, byte_order_mark};
  while (!take_prefix(text, spaces).empty()) {
  }
  for (std::size_t size = 0; size != text.size();) {
    size = text.size();
    for (const std::string_view space : spaces) text.remove_suffix(text.ends_with(space) ? space.size() : 0);
  }
  return text;
}

std::string cell_name(std::string_view cell) {
  std::string name(without_formula_guard(trimmed(cell)));
  for (std::size_t at = 0; (at = name.find(no_break_space, at)) != std::string::npos;) {
    name.erase(at, no_break_space.size() - 1)[at] = ' ';
  }
  return name;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), lower_letter);
  for (std::size_t i = 1; i < lower.size(); ++i) {
    const auto code = static_cast<unsigned char>(lower[i]);
    const bool accented_capital = lower[i - 1] == '\xC3' && code >= 0x80 && code <= 0x9E && code != 0x97;
    if (accented_capital) lower[i] = static_cast<char>(code + 0x20);
  }
  return lower;
}

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) {
    return std::ranges::equal(text, word, [](char a, char b) { return lower_letter(a) == b; });
  });
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string shown = "\"";
  for (const char byte : text) {
    const auto code = static_cast<unsigned char>(byte);
    const bool starts_character = (code & 0xC0) != 0x80;
    if (shown.size() > longest && starts_character) return shown + "...\"";
    shown += code < 0x20 || code == 0x7F ? fmt::format("\\x{:02X}", code) : std::string(1, byte);
  }
  return shown + '"';
}

}  // namespace figlearn::tables
