#include "base/text.hpp"

#include <fmt/format.h>

#include <charconv>

namespace figlearn {

std::string counted(std::size_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (const std::string& word : words) {
    if (&word != &words.front()) text += separator;
    text += word;
  }
  return text;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (;; text.remove_prefix(parts.back().size() + 1)) {
    if (parts.emplace_back(text.substr(0, text.find(separator))).size() == text.size()) return parts;
  }
}

std::vector<std::string> words_without(std::string_view text, std::string_view characters) {
  std::vector<std::string> words = split(text, ' ');
  std::erase_if(words,
                [&](const std::string& word) { return word.find_first_of(characters) != std::string::npos; });
  return words;
}

std::string cut_short(std::string_view text, std::size_t most_bytes) {
  if (text.size() <= most_bytes) return std::string(text);
  const auto continues_character = [](unsigned char byte) { return (byte & 0xc0) == 0x80; };
  while (most_bytes > 0 && continues_character(text[most_bytes])) --most_bytes;
  return std::string(text.substr(0, most_bytes)) + "…";
}

std::string printable(std::string_view text) {
  std::string shown;
  for (const char byte : text) {
    const auto code = static_cast<unsigned char>(byte);
    const bool is_control = (code < 0x20 && byte != '\n' && byte != '\t') || code == 0x7F;
    shown += is_control ? fmt::format("\\x{:02X}", code) : std::string(1, byte);
  }
  return shown;
}

std::optional<std::uint64_t> whole_number(std::string_view text, int base) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

}  // namespace figlearn
