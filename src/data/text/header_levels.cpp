#include "data/text/header_levels.hpp"

#include <set>

namespace figlearn::tables {

namespace {

bool repeats_a_name(const std::vector<std::string>& names, const std::vector<bool>& numeric) {
  std::set<std::string_view> seen;
  for (std::size_t i = 0; i < names.size() && i < numeric.size(); ++i) {
    if (numeric[i] && !names[i].empty() && !seen.insert(names[i]).second) return true;
  }
  return false;
}

}  // namespace

bool are_unclear(const std::vector<std::string>& names, const std::vector<bool>& numeric) {
  std::size_t unnamed = 0;
  for (std::size_t i = 1; i < names.size() && i < numeric.size(); ++i)
    unnamed += numeric[i] && names[i].empty() ? 1 : 0;
  return unnamed > 1 || repeats_a_name(names, numeric);
}

std::vector<std::string> joined_names(std::span<const SampleRow> levels, std::size_t chosen,
                                      const std::vector<std::string>& names,
                                      const std::vector<bool>& numeric) {
  if (levels.size() < 2 || !are_unclear(names, numeric)) return {};

  std::vector<std::string> joined(names.size());
  for (std::size_t level = 0; level < levels.size(); ++level) {
    const std::vector<SampleCell>& cells = levels[level].cells;
    std::string part;
    for (std::size_t i = 0; i < names.size() && i < cells.size() && i < numeric.size(); ++i) {
      // A merged cell is saved in the first of its columns.
      if (!cells[i].text.empty() || level + 1 == levels.size()) part = cell_name(levels[level].as_written(i));
      if (numeric[i]) {
        if (!part.empty()) joined[i] += (joined[i].empty() ? "" : " ") + part;
        continue;
      }
      // Above the labels stand the levels' own names.
      if (level == chosen || joined[i].empty()) joined[i] = cell_name(levels[level].as_written(i));
      part.clear();
    }
  }
  return repeats_a_name(joined, numeric) ? std::vector<std::string>() : joined;
}

}  // namespace figlearn::tables
