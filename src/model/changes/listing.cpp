#include "model/changes/listing.hpp"

#include <fmt/format.h>

#include "data/csv_text.hpp"

namespace figlearn {

void write_changes(OutputFile& output, const std::vector<GraphChange>& changes,
                   const std::vector<std::string>& names) {
  output.write("row,source,target,change\n");
  for (const GraphChange& change : changes) {
    for (const auto& [word, edges] : changed_edge_lists) {
      for (const auto& [i, j] : change.*edges)
        output.write(fmt::format("{},{},{},{}\n", change.row, csv_text(names[i]), csv_text(names[j]), word));
    }
  }
}

}  // namespace figlearn
