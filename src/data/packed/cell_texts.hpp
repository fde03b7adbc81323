#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace figlearn::tables {

/// Appends a cell to a line of CSV, and keeps that one line, so that messages name the right row.
void append_cell(std::string& line, std::string_view text);

/// "2024-01-31", or "2024-01-31 14:30:00" with any fraction of a second. `ticks` count from 1970.
std::string date_text(std::int64_t ticks, std::int64_t ticks_a_second, bool with_clock);

/// "14:30:00"; the hours may pass 24.
std::string clock_text(std::int64_t ticks, std::int64_t ticks_a_second);

}  // namespace figlearn::tables
