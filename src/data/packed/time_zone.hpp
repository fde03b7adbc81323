#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace figlearn::tables {

/// The zone that pandas stored with some times.
class TimeZone {
 public:
  /// Of a name such as "Europe/Berlin", or of text that starts with a pickled zone. One that this machine
  /// does not know is UTC, which leaves every instant right.
  explicit TimeZone(std::string_view stored);

  /// How far its clock is ahead of UTC at each of these seconds since 1970.
  std::vector<std::int64_t> offsets(std::vector<std::int64_t> instants) const;

 private:
  /// Of the system's rules for it, or "".
  std::string path_;
  std::int64_t fixed_offset_ = 0;
};

}  // namespace figlearn::tables
