#include "data/text/lines.hpp"

#include <fmt/format.h>

#include "data/limits.hpp"

namespace figlearn::tables {

std::optional<std::string_view> LineReader::next() {
  std::size_t end = text_.find('\n', start_);
  while (end == std::string::npos) {
    text_.erase(0, start_);
    start_ = 0;
    const std::size_t searched = text_.size();
    if (searched > max_row_bytes) {
      fail(number_ + 1, fmt::format("the row is longer than the limit of {} MiB", max_row_bytes >> 20));
    }
    if (!decoder_.append_to(text_)) {
      if (text_.empty()) return std::nullopt;
      text_ += '\n';
    }
    end = text_.find('\n', searched);
  }
  const std::string_view line = std::string_view(text_).substr(start_, end - start_);
  start_ = end + 1;
  ++number_;
  return line;
}

void LineReader::fail(std::size_t row, std::string_view cause) const {
  decoder_.file().fail(fmt::format("row {}: {}", row, cause));
}

}  // namespace figlearn::tables
