#include "learn_changes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace figlearn {

void print_timeline(const Timeline& timeline) {
  constexpr std::size_t most_listed = 10;
  const std::size_t count = timeline.changes.size();
  if (count == 0) {
    fmt::print("changes   none found in {}\n", counted(timeline.rows, "row"));
  } else {
    fmt::print("changes   {} in {}; the model's own graph is that of all the rows together\n", count,
               counted(timeline.rows, "row"));
  }
  for (const GraphChange& change : std::span(timeline.changes).first(std::min(count, most_listed))) {
    fmt::print("          at row {} (between {} and {}), {} appeared and {} vanished\n", change.row,
               change.lowest_row, change.highest_row, counted(change.appeared.size(), "edge"),
               change.vanished.size());
  }
  if (count > most_listed) fmt::print("          and {} more\n", count - most_listed);
  std::fflush(stdout);
  for (const std::string& warning : timeline.warnings) fmt::print(stderr, "warning: {}\n", warning);
}

}  // namespace figlearn
