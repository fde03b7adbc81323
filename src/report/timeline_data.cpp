#include "report/timeline_data.hpp"

#include <fmt/format.h>

namespace figlearn {

Json timeline_data(const Timeline& timeline, const std::vector<std::string>& names) {
  // These keep the page small. The timeline itself shows every change.
  constexpr std::size_t most_edges_drawn = 50'000;
  constexpr std::size_t most_lines = 500;
  Json data{{"rows", timeline.rows},
            {"newest_first", timeline.newest_first},
            {"warnings", timeline.warnings},
            {"changes", Json::array()},
            {"graphs", Json::array()}};
  Grid grid{{{"row", true}, {"between"}, {"and"}, {"change"}}, {}, {}};
  std::size_t edges_so_far = 0;
  std::size_t lines = 0;
  for (const GraphChange& change : timeline.changes) {
    data["changes"].push_back({{"row", change.row},
                               {"lowest", change.lowest_row},
                               {"highest", change.highest_row},
                               {"appeared", change.appeared.size()},
                               {"vanished", change.vanished.size()}});
    if (edges_so_far < most_edges_drawn) {
      data["graphs"].push_back(
          {{"appeared", change.appeared}, {"vanished", change.vanished}, {"stayed", change.stayed}});
    }
    edges_so_far += change.appeared.size() + change.vanished.size() + change.stayed.size();
    const std::size_t first_line = lines;
    for (const auto& [word, edges] : changed_edge_lists) {
      for (const auto& [i, j] : change.*edges) {
        if (++lines > most_lines) continue;
        grid.lines.push_back({{{count_text(change.row)}, {names[i]}, {names[j]}, {std::string(word)}},
                              lines == first_line + 1});
      }
    }
  }
  if (lines > most_lines)
    grid.notes = {fmt::format("These are the first {} of {} changed edges.", most_lines, count_text(lines))};
  data["table"] = table_data(grid);
  return data;
}

}  // namespace figlearn
