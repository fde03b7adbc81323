#include "report/kept_data.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/suggest.hpp"
#include "graph/pairs.hpp"
#include "report/default_factors.hpp"

namespace figlearn {
namespace {

/// Names a trial's input for a menu.
class InputTitles {
 public:
  explicit InputTitles(const TrialSet& trials)
      : plan_(trials.plan()), factors_(default_factors(trials)), graphs_(trials.factor("graph")) {}

  std::string of(const Trial& trial) const {
    const Choice& source = plan_.choice(trial, graph_axis);
    const bool is_recorded = is_dataset(source);
    std::vector<std::string> parts;
    for (const Factor& factor : factors_) {
      const std::string& level = factor.levels[factor.level(trial)];
      if (level.empty() || factor.axis == method_axis || (is_recorded && factor.axis != graph_axis)) continue;
      const bool is_option = factor.name.starts_with("dataset.");
      if (factor.name != "dataset.rows")
        parts.push_back(label_text(is_option ? factor.name + "=" + level : level, 200));
    }
    if (!is_recorded) parts.push_back(label_text(graphs_.levels[graphs_.level(trial)]));
    parts.push_back(fmt::format("{} nodes, {} samples", source.parameters.integer("nodes"),
                                plan_.choice(trial, signals_axis).parameters.integer("samples")));
    if (!is_recorded || source.parameters.has("rows"))
      parts.push_back(fmt::format("repeat {}", trial.repeat));
    return join(parts);
  }

 private:
  const Plan& plan_;
  std::vector<Factor> factors_;
  Factor graphs_;
};

std::vector<const Row*> kept_rows(const TrialSet& trials) {
  std::vector<const Row*> rows = trials.rows();
  std::erase_if(rows,
                [&](const Row* row) { return row->failed() || !trials.results().kept().contains(row->id); });
  return rows;
}

std::size_t most_nodes(const Plan& plan, const std::vector<const Row*>& rows) {
  std::size_t nodes = 1;
  for (const Row* row : rows)
    nodes = std::max<std::size_t>(nodes, plan.choice(row->trial, graph_axis).parameters.integer("nodes"));
  return nodes;
}

constexpr std::size_t most_curve_steps = 80;

/// The precision at each threshold that finds more true edges: the steps whose area is the average precision.
/// Many steps are joined into fewer of the same area.
Json precision_recall_curve(const Kept& kept) {
  const Array truth = pairs_of(kept.true_weights);
  const Array weights = pairs_of(kept.weights);
  std::vector<std::pair<double, bool>> pairs(truth.size());
  for (Index k = 0; k < truth.size(); ++k) pairs[k] = {weights[k], truth[k] != 0};
  std::ranges::sort(pairs, std::greater());
  const auto edges = static_cast<double>((truth != 0).count());

  Json curve{{"x", Json::array()}, {"y", Json::array()}};
  double hits = 0;
  double hits_above = 0;
  double hits_drawn = 0;
  double area = 0;
  for (std::size_t k = 0; k < pairs.size() && hits_drawn < edges; ++k) {
    if (pairs[k].second) ++hits;
    // No threshold parts pairs of equal weight.
    if (k + 1 < pairs.size() && pairs[k + 1].first == pairs[k].first) continue;
    area += (hits - hits_above) * hits / static_cast<double>(k + 1);
    hits_above = hits;
    if (hits < edges && hits - hits_drawn < edges / most_curve_steps) continue;
    curve["x"].push_back(rounded(hits / edges, 3));
    curve["y"].push_back(rounded(area / (hits - hits_drawn), 3));
    hits_drawn = hits;
    area = 0;
  }
  return curve;
}

}  // namespace

Json kept_data(const TrialSet& trials, std::size_t most_bytes) {
  constexpr std::size_t most_cells = 128;
  const std::vector<const Row*> rows = kept_rows(trials);
  const std::size_t cells = std::min(most_nodes(trials.plan(), rows), most_cells);
  // Three triangles at three bytes a cell, and three curves.
  const std::size_t count = std::min(rows.size(), most_bytes / (5 * cells * cells + 12'000));
  const InputTitles titles(trials);
  const Factor methods = trials.factor("method");
  Json data{{"count", rows.size()}, {"trials", Json::array()}};
  for (std::size_t k = 0; k < count; ++k) {
    const Row& row = *rows[k * rows.size() / count];
    const Kept kept = trials.results().kept().at(row.id)();
    std::string method = methods.levels[methods.level(row.trial)];
    if (row.setting != 0) method += ' ' + trials.results().text(row.setting);
    // A tuned row has the id of its method's first setting.
    const std::string trial = row.setting != 0 ? "The trial" : "Trial " + format_id(row.id);
    data["trials"].push_back({
        {"title", label_text(method) + ", " + titles.of(row.trial)},
        {"note", fmt::format("{} has F1 {:.4f}, precision {:.4f} and recall {:.4f}.", trial, row.scores.f1,
                             row.scores.precision, row.scores.recall)},
        // A negative edge is an edge.
        {"truth", matrix_data(kept.true_weights.cwiseAbs(), most_cells)},
        {"adjacency", matrix_data(kept.adjacency, most_cells)},
        {"weights", matrix_data(kept.weights, most_cells)},
        {"true_filter", curve_data(kept.true_eigenvalues, kept.true_response)},
        {"learned_filter", curve_data(kept.eigenvalues, kept.response)},
        {"loss", loss_data(kept.loss)},
    });
  }
  return data;
}

Json precision_recall_data(const TrialSet& trials, std::size_t most_bytes) {
  constexpr std::size_t most_curves = 24;
  // Each curve's matrices are read and sorted, which must not take minutes.
  constexpr std::size_t most_cells_read = 200'000'000;
  const std::vector<const Row*> rows = kept_rows(trials);
  std::vector<std::vector<const Row*>> inputs;
  for_each_input(rows,
                 [&](std::span<const Row* const> input) { inputs.emplace_back(input.begin(), input.end()); });
  const Factor methods = trials.factor("method");
  const std::size_t curves = std::min(methods.levels.size(), most_curves);
  Json data{{"count", inputs.size()},
            {"methods", methods.levels.size()},
            {"series", Json::array()},
            {"inputs", Json::array()}};
  if (inputs.empty()) return data;
  for (std::size_t k = 0; k < curves; ++k) data["series"].push_back(label_text(methods.levels[k]));

  const std::size_t nodes = most_nodes(trials.plan(), rows);
  const std::size_t room = std::min(most_bytes / (400 + curves * (100 + 12 * most_curve_steps)),
                                    most_cells_read / (curves * nodes * nodes));
  const std::size_t count = std::clamp<std::size_t>(room, 1, inputs.size());
  const InputTitles titles(trials);
  for (std::size_t k = 0; k < count; ++k) {
    const std::vector<const Row*>& input = inputs[k * inputs.size() / count];
    Json entry{{"title", titles.of(input[0]->trial)},
               {"density", rounded(input[0]->scores.density)},
               {"curves", Json::array()}};
    for (const Row* row : input) {
      if (methods.level(row->trial) >= curves) continue;
      Json curve = precision_recall_curve(trials.results().kept().at(row->id)());
      curve["series"] = methods.level(row->trial);
      curve["recall"] = rounded(row->scores.recall);
      curve["precision"] = rounded(row->scores.precision);
      curve["area"] = rounded(row->scores.average_precision);
      entry["curves"].push_back(std::move(curve));
    }
    data["inputs"].push_back(std::move(entry));
  }
  return data;
}

}  // namespace figlearn
