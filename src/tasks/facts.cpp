#include "tasks/facts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "graph/laplacian.hpp"
#include "learn/registry.hpp"

namespace figlearn {
namespace {

void add_fact(Facts& facts, std::string heading, std::string text) {
  facts.push_back({std::move(heading), std::move(text)});
}

void add_source(Facts& facts, const TableInfo& table, std::size_t rows) {
  add_fact(facts, "read",
           fmt::format("{} x {} from {} ({})", counted(rows, "row"), counted(table.nodes.size(), "column"),
                       table.source, table.format));
  for (const std::string& note : table.notes) add_fact(facts, "note", note);
}

void add_values(Facts& facts, std::size_t cells, const TableRemarks& remarks) {
  if (remarks.gaps > 0) {
    const double share = static_cast<double>(remarks.gaps) / static_cast<double>(cells);
    add_fact(facts, "gaps",
             fmt::format("{} ({:.2g}%); their rows are used", counted(remarks.gaps, "value"), 100 * share));
  }
  if (!remarks.rescaled.empty()) {
    add_fact(facts, "rescaled",
             fmt::format("{} whose spread is far from the others' (see --scale): {}",
                         counted(remarks.rescaled.size(), "column"), list_names(remarks.rescaled)));
  }
}

void add_left_out(Facts& facts, const TableInfo& table, const Columns& columns = {},
                  const TableRemarks& remarks = {}) {
  std::vector<std::pair<std::string, std::vector<std::string>>> by_reason;
  for (const LeftOutColumn& column : table.left_out) {
    if (by_reason.empty() || by_reason.back().first != column.reason)
      by_reason.push_back({column.reason, {}});
    by_reason.back().second.push_back(column.name);
  }
  std::vector<std::string> empty = columns.empty_names();
  const std::set<std::string> nearly_empty(remarks.nearly_empty.begin(), remarks.nearly_empty.end());
  std::erase_if(empty, [&](const std::string& name) { return nearly_empty.contains(name); });
  by_reason.emplace_back("empty", empty);
  by_reason.emplace_back("too few values", remarks.nearly_empty);
  by_reason.emplace_back("constant", columns.constant_names());
  for (const auto& [reason, names] : by_reason) {
    if (names.empty()) continue;
    add_fact(facts, "left out",
             fmt::format("{} ({}): {}", counted(names.size(), "column"), reason, list_names(names)));
  }
}

void add_groups(Facts& facts, const std::optional<GroupModel>& groups) {
  if (!groups) return;
  const double fewest = groups->rows.minCoeff();
  const double most = groups->rows.maxCoeff();
  add_fact(facts, "groups",
           fmt::format("{}, {}, of {} rows; each has its own levels and units", groups->names.size(),
                       groups->column.empty() ? "one for each table" : "by " + groups->column,
                       fewest == most ? to_text(most) : fmt::format("{} to {}", fewest, most)));
}

/// Of a dense model or a sparse one.
template <typename AnyModel>
void add_graph(Facts& facts, const AnyModel& model, std::size_t edges) {
  const auto& estimate = model.estimate;
  const double percent = 100.0 * static_cast<double>(edges) / static_cast<double>(count_pairs(model.nodes()));
  const bool is_slight = percent > 0 && percent < 0.1;
  add_fact(facts, "graph",
           fmt::format("{}, {} ({:.{}f}% of the pairs), by {}", counted(model.nodes(), "node"),
                       counted(edges, "edge"), percent,
                       is_slight ? 1 - static_cast<int>(std::floor(std::log10(percent))) : 1, model.method));
  if (estimate.expected_precision && estimate.expected_recall) {
    const auto method = std::ranges::find(methods(), model.method, &Method::name);
    const bool allows_for_misfit = method != methods().end() && method->examines_rows;
    add_fact(facts, "expected",
             fmt::format("precision {:.2f} and recall {:.2f}{}", *estimate.expected_precision,
                         *estimate.expected_recall, allows_for_misfit ? "" : ", if the model is right"));
  } else if (edges > 0) {
    add_fact(facts, "expected", "precision and recall are not known: this fit gives no edge probabilities");
  }
}

void add_filter(Facts& facts, const Array& response) {
  add_fact(facts, "filter",
           fmt::format("gain {:.3g} at the lowest graph frequency and {:.3g} at the highest", response[0],
                       response(Eigen::indexing::last)));
}

void add_findings(Facts& facts, const Model& model) {
  add_groups(facts, model.groups);
  for (const std::string& finding : model.estimate.findings) add_fact(facts, "found", finding);
  std::vector<std::string> angles;
  angles.reserve(model.angles.size());
  for (const Angle& angle : model.angles) angles.push_back(model.columns.names[angle.column]);
  if (!angles.empty()) add_fact(facts, "angles", "filled round the circle: " + list_names(angles));
  if (model.nodes() == 1) return add_fact(facts, "graph", "none, since only one column varies");
  add_graph(facts, model, count_edges(model.estimate.adjacency));
  if (!model.estimate.filter) return add_fact(facts, "model", "the graph alone");
  add_filter(facts, model.filter().response);
  std::vector<std::string> shares;
  std::vector<std::string> weights;
  for (const Tuning& tuning : model.tunings) {
    shares.push_back(fmt::format("{:.0f}%", 100 * tuning.known_share));
    weights.push_back(fmt::format("{:g}", tuning.blend.model_weight));
  }
  add_fact(facts, "blend",
           fmt::format("weight {} on the model, where {} of a row is known", join(weights, " / "),
                       join(shares, " / ")));
}

void add_findings(Facts& facts, const SparseModel& model, bool is_reversed) {
  add_groups(facts, model.groups);
  for (const std::string& finding : model.estimate.findings) add_fact(facts, "found", finding);
  add_graph(facts, model, std::ranges::count_if(model.estimate.graph.pairs, &WeightedPair::is_edge));
  if (model.filter) add_filter(facts, model.filter->response);
  add_fact(facts, "model", model.imputer ? "sparse" : "sparse, and the graph alone");
  if (!model.imputer) return;
  const Index rows = model.imputer->later_partials.cols() + 1;
  add_fact(facts, "order",
           model.imputer->is_series()
               ? fmt::format("in time{}; the model looks back {} row{}", is_reversed ? ", newest first" : "",
                             rows, rows == 1 ? "" : "s")
               : "none; each row is filled on its own");
}

void add_order(Facts& facts, const Model& model, bool is_reversed) {
  if (!model.estimate.filter) return;
  const auto& series_model = model.series_model;
  add_fact(facts, "order",
           series_model ? fmt::format("in time{}; the model {}", is_reversed ? ", newest first" : "",
                                      series::describe(*series_model))
                        : "none; each row is filled on its own");
}

}  // namespace

Facts facts_of_reading(const TableInfo& table, std::size_t rows) {
  Facts facts;
  add_source(facts, table, rows);
  add_left_out(facts, table);
  return facts;
}

Facts facts_of_training(const TableInfo& table, const Training& training) {
  Facts facts;
  add_source(facts, table, training.model.rows);
  if (training.remarks.was_sorted)
    add_fact(facts, "note", "sorted the rows by their times; rows' numbers below count in that order");
  add_values(facts, training.model.rows * training.model.nodes(), training.remarks);
  add_left_out(facts, table, training.model.columns, training.remarks);
  add_findings(facts, training.model);
  add_order(facts, training.model, training.clock.direction == series::Direction::newest_first);
  return facts;
}

Facts facts_of_training(const TableInfo& table, const SparseTraining& training, const series::Clock& clock) {
  const auto& [model, remarks] = training;
  Facts facts;
  add_source(facts, table, model.rows);
  if (clock.is_shuffled) add_fact(facts, "note", "sorted the rows by their times");
  add_values(facts, model.rows * model.nodes(), remarks);
  add_left_out(facts, table, model.columns, remarks);
  add_findings(facts, model, clock.direction == series::Direction::newest_first);
  return facts;
}

Facts facts_of_model(const Model& model) {
  Facts facts;
  add_findings(facts, model);
  add_order(facts, model, false);
  return facts;
}

Facts facts_of_model(const ModelFile& file) {
  if (!file.sparse) return facts_of_model(file.model);
  Facts facts;
  add_findings(facts, *file.sparse, false);
  return facts;
}

Fact fact_of_ranks(const Columns& columns, const Ranks& ranks) {
  const Index tiles = Layout(std::ssize(columns.names)).tiles();
  if (tiles >= ranks.size()) return {"ranks", std::to_string(ranks.size())};
  return {"ranks", fmt::format("{}, of which {} had columns, since those are dealt out {} at a time",
                               ranks.size(), tiles, Layout::tile_size)};
}

Facts facts_of_timeline(const Timeline& timeline) {
  constexpr std::size_t most_listed = 10;
  const std::size_t count = timeline.changes.size();
  const std::string rows = counted(timeline.rows, "row");
  if (count == 0) return {{"changes", "none found in " + rows}};
  Facts facts{{"changes",
               fmt::format("{} in {}; the model's own graph is that of all the rows together", count, rows)}};
  for (const GraphChange& change : std::span(timeline.changes).first(std::min(count, most_listed))) {
    add_fact(facts, "",
             fmt::format("at row {} (between {} and {}), {} appeared and {} vanished", change.row,
                         change.lowest_row, change.highest_row, counted(change.appeared.size(), "edge"),
                         change.vanished.size()));
  }
  if (count > most_listed) add_fact(facts, "", fmt::format("and {} more", count - most_listed));
  return facts;
}

}  // namespace figlearn
