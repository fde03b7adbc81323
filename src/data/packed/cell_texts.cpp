#include "data/packed/cell_texts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

namespace figlearn::tables {

void append_cell(std::string& line, std::string_view text) {
  const auto is_control = [](char byte) { return static_cast<unsigned char>(byte) < ' '; };
  if (std::ranges::none_of(text, [&](char byte) { return byte == ',' || byte == '"' || is_control(byte); })) {
    line += text;
    return;
  }
  line += '"';
  for (const char byte : text) {
    if (byte != '\r') line.append(byte == '"' ? 2 : 1, is_control(byte) ? ' ' : byte);
  }
  line += '"';
}

std::string clock_text(std::int64_t ticks, std::int64_t ticks_a_second) {
  const std::int64_t seconds = ticks / ticks_a_second;
  std::string text = fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
  if (ticks % ticks_a_second == 0) return text;
  return text + "." + std::to_string(ticks_a_second + ticks % ticks_a_second).substr(1);
}

std::string date_text(std::int64_t ticks, std::int64_t ticks_a_second, bool with_clock) {
  const std::int64_t day = 86400 * ticks_a_second;
  const std::int64_t days = ticks / day - (ticks % day < 0 ? 1 : 0);
  constexpr std::int64_t first_day = -719'162;  // of the year 1
  constexpr std::int64_t last_day = 2'932'896;  // of 9999
  if (days < first_day || days > last_day) return std::to_string(ticks);
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(days))};
  std::string text = fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                                 static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  if (!with_clock && ticks % day == 0) return text;
  return text + " " + clock_text((ticks % day + day) % day, ticks_a_second);
}

}  // namespace figlearn::tables
