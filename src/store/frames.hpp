#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/descriptor.hpp"

namespace figlearn {

// A frame is "FGLJ", the payload's length, a CRC-32 of length and payload, then the payload. The numbers
// take four bytes each, little-endian.

void append_frame(std::string& bytes, std::string_view payload);

struct Frame {
  std::size_t offset;
  /// Valid until the reader moves on.
  std::string_view payload;
};

/// Reads the whole frames of a file, and steps over whatever is torn or damaged between them.
class FrameReader {
 public:
  explicit FrameReader(const Descriptor& file, std::size_t offset = 0);

  std::optional<Frame> next();
  /// Where the last frame ended.
  std::size_t offset() const { return offset_; }

 private:
  /// Empty if the file ends before that many bytes.
  std::string_view peek(std::size_t count);

  const Descriptor& file_;
  std::size_t file_size_;
  std::size_t offset_;
  std::size_t window_start_ = 0;
  std::string window_;
};

}  // namespace figlearn
