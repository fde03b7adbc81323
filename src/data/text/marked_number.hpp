#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace figlearn::tables {

/// A number with what people write around it: "19.6%", "-$5", "18.5 p", "<0.4".
struct MarkedNumber {
  /// What is left, which `cell_number` reads under one decimal mark or the other.
  std::string number;
  /// A currency or a percent sign, or "".
  std::string_view unit;
  /// The letters after it, which are flags or a unit.
  std::string letters;
  /// '<' or '>' if the number is only a limit.
  char relation = '=';
};

/// Nothing for a bare number, or for a cell that is none.
std::optional<MarkedNumber> marked_number(std::string_view cell);

/// Without the letters or stars after it, by which statistical offices call a value provisional or the like.
std::string_view without_flags(std::string_view cell);

}  // namespace figlearn::tables
