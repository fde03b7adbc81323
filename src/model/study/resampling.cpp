#include "model/study/resampling.hpp"

#include <algorithm>

#include "base/statistics.hpp"
#include "model/training.hpp"

namespace figlearn {
namespace {

// Round numbers.
constexpr std::size_t fewest_drawn_groups = 8;
constexpr Index rows_per_drawn_block = 50;
constexpr double greatest_strength = 0.9999;

ArrayXX fisher_z(const Matrix& strengths) {
  const ArrayXX r = strengths.array().max(-greatest_strength).min(greatest_strength);
  return ((1 + r) / (1 - r)).log() / 2;
}

/// The first row of each of so many equal parts.
Indices even_starts(Index length, Index count) {
  Indices starts(count);
  for (Index k = 0; k < count; ++k) starts[k] = k * length / count;
  return starts;
}

}  // namespace

std::string resample_edges(const Observations& table, Learner learner, std::size_t count, std::uint64_t seed,
                           Model& model, StageMonitor& monitor) {
  EdgeDetails& details = model.estimate.details.value();
  const Indices& nodes = model.columns.nodes;
  Index length = 0;
  table.rows([&](std::span<const double>) { ++length; });
  const Indices groups = learner.stacking.starts;
  const bool draws_groups = groups.size() >= fewest_drawn_groups;
  const bool draws_blocks =
      !draws_groups && (learner.graph_only ? is_a_series(table, learner, model.estimate, monitor)
                                           : model.series_model.has_value());
  const Index blocks = std::min(length, std::clamp<Index>(length / rows_per_drawn_block, 10, 40));
  const Indices units = draws_groups ? groups : even_starts(length, draws_blocks ? blocks : length);
  if (draws_blocks && !learner.parameters.has("max_lag"))
    learner.parameters.set("max_lag", std::max(1.0, details.lag.maxCoeff()));
  learner.edge_rule.described = model.columns.among_columns(model.estimate.adjacency);

  const ArrayXX centre = fisher_z(details.strength);
  ArrayXX found = ArrayXX::Zero(centre.rows(), centre.cols());
  ArrayXX sums = found;
  ArrayXX squares = found;
  double kept_share = 0;
  monitor.begin("learning from " + std::to_string(count) + " resamples");
  for (std::size_t k = 0; k < count; ++k) {
    Random random(seed, k);
    Flags is_drawn = Flags::Zero(std::ssize(units));
    for (std::size_t draw = 0; draw < units.size(); ++draw) is_drawn[random.below(units.size())] = true;
    kept_share += is_drawn.cast<double>().mean() / count;
    learner.stacking.starts = groups;
    for (Index u = 0; draws_blocks && u < is_drawn.size(); ++u) {
      if (u == 0 || !is_drawn[u - 1]) learner.stacking.starts.push_back(units[u]);
    }
    std::ranges::sort(learner.stacking.starts);
    const Observations drawn = table.edited([&](Array& row, Index place) {
      if (!is_drawn[std::ranges::upper_bound(units, place) - units.begin() - 1]) row = gap_value;
    });
    Stage stage(monitor, k, count);
    QuietStages reading(stage);
    const TableSummary summary = summarise_for(*learner.method, drawn, learner.scaling, reading);
    const Estimate estimate = fit_graph(summary, learner, stage);
    const auto on_nodes = [&](const Matrix& graph) -> Matrix {
      return summary.columns.among_columns(graph)(nodes, nodes);
    };
    found += on_nodes(estimate.adjacency).array();
    const ArrayXX offsets = fisher_z(on_nodes(estimate.details.value().strength)) - centre;
    sums += offsets;
    squares += offsets.square();
  }
  // A share f of the units varies about the whole by (1 - f) / f of the whole's own variance.
  const ArrayXX variances =
      (squares - sums.square() / count).max(0) / (count - 1) * kept_share / (1 - kept_share);
  const ArrayXX margins =
      student_quantile(0.975, std::max(std::min(count, units.size()) - 1.0, 1.0)) * variances.sqrt();
  const auto is_edge = model.estimate.adjacency.array();
  details.stability = is_edge * found / count;
  details.lowest = is_edge * (centre - margins).tanh().min(details.strength.array());
  details.highest = is_edge * (centre + margins).tanh().max(details.strength.array());
  return draws_groups ? "groups" : draws_blocks ? "blocks of rows" : "rows";
}

}  // namespace figlearn
