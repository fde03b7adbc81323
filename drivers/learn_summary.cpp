#include "learn_summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/suggest.hpp"
#include "graph/laplacian.hpp"

namespace figlearn {
namespace {

void print_fact(std::FILE* stream, std::string_view heading, std::string_view text) {
  fmt::print(stream, "{:<10}{}\n", heading, text);
}

void print_reading(std::FILE* stream, const TableInfo& table, const Training& training) {
  const Model& model = training.model;
  print_fact(stream, "read",
             fmt::format("{} x {} from {} ({})", counted(model.rows, "row"),
                         counted(table.nodes.size(), "column"), table.source, table.format));
  for (const std::string& note : table.notes) print_fact(stream, "note", note);
  if (training.gaps > 0) {
    const double share = static_cast<double>(training.gaps) / static_cast<double>(model.rows * model.nodes());
    print_fact(
        stream, "gaps",
        fmt::format("{} ({:.2g}%); their rows are used", counted(training.gaps, "value"), 100 * share));
  }
  if (!training.rescaled.empty()) {
    print_fact(stream, "rescaled",
               fmt::format("{} whose spread is far from the others' (see --scale): {}",
                           counted(training.rescaled.size(), "column"), list_names(training.rescaled)));
  }
}

void print_left_out(std::FILE* stream, const TableInfo& table, const Training& training) {
  const Columns& columns = training.model.columns;
  std::vector<std::pair<std::string, std::vector<std::string>>> by_reason;
  for (const LeftOutColumn& column : table.left_out) {
    if (by_reason.empty() || by_reason.back().first != column.reason)
      by_reason.push_back({column.reason, {}});
    by_reason.back().second.push_back(column.name);
  }
  std::vector<std::string> empty = columns.empty_names();
  for (const std::string& name : training.nearly_empty) std::erase(empty, name);
  by_reason.emplace_back("empty", empty);
  by_reason.emplace_back("too few values", training.nearly_empty);
  by_reason.emplace_back("constant", columns.constant_names());
  for (const auto& [reason, names] : by_reason) {
    if (names.empty()) continue;
    print_fact(stream, "left out",
               fmt::format("{} ({}): {}", counted(names.size(), "column"), reason, list_names(names)));
  }
}

void print_findings(std::FILE* stream, const Model& model) {
  const Estimate& estimate = model.estimate;
  for (const std::string& finding : estimate.findings) print_fact(stream, "found", finding);
  const std::size_t edges = count_edges(estimate.adjacency);
  const double density = static_cast<double>(edges) / static_cast<double>(count_pairs(model.nodes()));
  print_fact(stream, "graph",
             fmt::format("{}, {} ({:.1f}% of the pairs), by {}", counted(model.nodes(), "node"),
                         counted(edges, "edge"), 100 * density, model.method));
  if (estimate.expected_precision && estimate.expected_recall) {
    print_fact(
        stream, "expected",
        fmt::format("precision {:.2f} and recall {:.2f}{}", *estimate.expected_precision,
                    *estimate.expected_recall, model.method == "auto" ? "" : ", if the model is right"));
  } else if (edges > 0) {
    print_fact(stream, "expected",
               "precision and recall are not known: this fit gives no edge probabilities");
  }
  const FittedFilter& filter = model.filter();
  print_fact(stream, "filter",
             fmt::format("gain {:.3g} at the lowest graph frequency and {:.3g} at the highest",
                         filter.response[0], filter.response(Eigen::last)));
  std::vector<std::string> shares;
  std::vector<std::string> weights;
  for (const Tuning& tuning : model.tunings) {
    shares.push_back(fmt::format("{:.0f}%", 100 * tuning.known_share));
    weights.push_back(fmt::format("{:g}", tuning.blend.model_weight));
  }
  print_fact(stream, "blend",
             fmt::format("weight {} on the model, where {} of a row is known", join(weights, " / "),
                         join(shares, " / ")));
}

void print_order(std::FILE* stream, const Training& training) {
  const auto& memory = training.model.memory;
  const bool is_reversed = training.clock.direction == series::Direction::newest_first;
  print_fact(stream, "order",
             memory ? fmt::format("in time{}; the model {}", is_reversed ? ", newest first" : "",
                                  series::describe_memory(*memory))
                    : "none; each row is filled on its own");
}

}  // namespace

void print_training(std::FILE* stream, const TableInfo& table, const Training& training) {
  print_reading(stream, table, training);
  print_left_out(stream, table, training);
  print_findings(stream, training.model);
  print_order(stream, training);
  std::fflush(stream);
  for (const std::string& warning : training.model.estimate.warnings)
    fmt::print(stderr, "warning: {}\n", warning);
}

void print_errors(const std::vector<EstimatorError>& errors) {
  constexpr std::string_view line = "{:<11}{:>10}{:<14}{}\n";
  fmt::print("{:<11}{:<24}{}\n", "estimator", "mean squared error", "within 95% interval");
  for (const EstimatorError& error : errors) {
    const std::string deviation = is_gap(error.deviation) ? "" : fmt::format(" ± {:#.3g}", error.deviation);
    const std::string coverage = is_gap(error.coverage) ? "-" : fmt::format("{:.1f}%", 100 * error.coverage);
    fmt::print(line, error.estimator, fmt::format("{:#.4g}", error.mean), deviation, coverage);
  }
}

}  // namespace figlearn
