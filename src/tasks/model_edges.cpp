#include "tasks/model_edges.hpp"

#include "data/edge_list.hpp"

namespace figlearn {

void write_model_edges(OutputFile& output, const ModelFile& file, bool wants_details_in_csv) {
  Coordinates places;
  if (file.coordinates.size() > 0) {
    places.axes = {file.axes.at(0), file.axes.at(1)};
    places.x.assign(file.coordinates.col(0).begin(), file.coordinates.col(0).end());
    places.y.assign(file.coordinates.col(1).begin(), file.coordinates.col(1).end());
  }
  const Estimate& estimate = file.model.estimate;
  const EdgeFormat format = edge_format_of(output.path());
  // Scripts rely on a CSV file's three columns.
  const bool has_details = estimate.details && (wants_details_in_csv || format != EdgeFormat::csv);
  write_edges(output, format, file.model.columns.node_names(), estimate.weights, estimate.adjacency, places,
              has_details ? &*estimate.details : nullptr);
}

}  // namespace figlearn
