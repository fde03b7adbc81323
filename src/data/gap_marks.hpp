#pragma once

#include <optional>
#include <string>

#include "data/far_values.hpp"

namespace figlearn::tables {

/// Numbers that stand for a gap: those that the user names, and those that look as if they should be named.
class GapMarks {
 public:
  /// "none" says that no other mark is hidden. "speed=0" and "speed=none" hold for that one of the `nodes`.
  GapMarks(const std::vector<std::string>& missing, std::vector<std::string> nodes);

  /// Turns the named numbers into NaN.
  void apply(std::span<double> row);
  /// Throws InputError if another number stood in the rows as a mark does.
  void refuse_unnamed_marks(const std::string& source) const;

 private:
  struct Mark {
    double value;
    std::optional<std::size_t> node;
  };

  std::vector<std::string> nodes_;
  std::vector<Mark> named_;
  std::optional<FarValueSearch> search_;
};

}  // namespace figlearn::tables
