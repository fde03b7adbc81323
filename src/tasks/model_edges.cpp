#include "tasks/model_edges.hpp"

#include <fmt/format.h>

#include "data/csv_text.hpp"
#include "data/edge_list.hpp"
#include "graph/pairs.hpp"

namespace figlearn {

void write_model_edges(OutputFile& output, const ModelFile& file, bool wants_details_in_csv) {
  Coordinates places;
  if (file.coordinates.size() > 0) {
    places.axes = {file.axes.at(0), file.axes.at(1)};
    places.x.assign(file.coordinates.col(0).begin(), file.coordinates.col(0).end());
    places.y.assign(file.coordinates.col(1).begin(), file.coordinates.col(1).end());
  }
  const EdgeFormat format = edge_format_of(output.path());
  // Scripts rely on a CSV file's three columns.
  const bool wants_details = wants_details_in_csv || format != EdgeFormat::csv;
  const std::vector<std::string> names = file.columns().node_names();
  if (file.sparse)
    return write_edges(output, format, names, file.sparse->estimate.graph, places, wants_details);
  const Estimate& estimate = file.model.estimate;
  write_edges(output, format, names, estimate.weights, estimate.adjacency, places,
              wants_details && estimate.details ? &*estimate.details : nullptr);
}

void write_group_strengths(OutputFile& output, const Model& model) {
  const GroupModel& groups = model.groups.value();
  const std::vector<std::string> nodes = model.columns.node_names();
  const Flags is_edge = pairs_of(model.estimate.adjacency) != 0;
  const Indices edges = indices_where(is_edge);
  const std::vector<NodePair> ends = pairs_where(is_edge, std::ssize(nodes));
  output.write("group,source,target,strength\n");
  for (Index g = 0; g < groups.strengths.rows(); ++g) {
    for (std::size_t e = 0; e < edges.size(); ++e) {
      output.write(fmt::format("{},{},{},{:.6g}\n", csv_text(groups.names[g]), csv_text(nodes[ends[e].first]),
                               csv_text(nodes[ends[e].second]), groups.strengths(g, edges[e])));
    }
  }
}

}  // namespace figlearn
