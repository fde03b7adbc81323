#include "report/measures.hpp"

#include <algorithm>
#include <cmath>

#include "base/catalogue.hpp"
#include "store/score_columns.hpp"

namespace figlearn {
namespace {

Measure built_in_measure(const ScoreColumn& column) {
  // Weights of zero have an error of 1, and the best scale is never worse.
  static const std::map<std::string, std::pair<std::string, std::optional<double>>> titles_and_worst{
      {"f1", {"F1", 0}},
      {"precision", {"precision", 0}},
      {"recall", {"recall", 0}},
      {"accuracy", {"accuracy", 0}},
      {"auc", {"AUC", 0}},
      {"average_precision", {"average precision", 0}},
      {"oracle_f1", {"oracle's F1", 0}},
      {"weight_error", {"weight error", 1}},
      {"density", {"density", {}}},
      {"change_f1", {"change F1", {}}},
      {"change_offset", {"change offset", {}}},
      {"false_alarms", {"false alarms", {}}},
      {"shd", {"SHD", unbounded}},
      {"mcc", {"MCC", -1}},
      {"laplacian_error", {"Laplacian error", 1}},
      {"nmi", {"NMI", 0}}};
  const auto& [title, worst] = titles_and_worst.at(column.name);
  return {column.name, title, column.of, worst};
}

}  // namespace

std::vector<Measure> named_measures(const Plan& plan) {
  std::vector<Measure> measures;
  for (const ScoreColumn& column : score_columns(plan)) {
    const auto own = std::ranges::find(plan.scores, column.name, &Choice::label);
    measures.push_back(own == plan.scores.end()
                           ? built_in_measure(column)
                           : Measure{column.name, column.name, column.of,
                                     own->parameters.flag("higher_is_better") ? -unbounded : unbounded});
  }
  measures.push_back({"seconds", "seconds", &Row::seconds, unbounded});
  measures.push_back({"peak_megabytes", "peak megabytes", &Row::peak_megabytes, unbounded});
  measures.push_back({"expected_precision", "expected precision", &Row::expected_precision});
  return measures;
}

std::vector<Measure> find_measures(const std::vector<std::string>& names, const Plan& plan) {
  const std::vector<Measure> known = named_measures(plan);
  std::vector<Measure> measures;
  const auto add = [&](std::string_view name, bool is_extra) {
    if (std::ranges::count(measures, name, &Measure::name) > 0) return;
    measures.emplace_back(find_named(known, name, "score")).is_extra = is_extra;
  };
  for (const std::string& name : names) {
    if (name != "all") {
      add(name, false);
      continue;
    }
    for (const auto& field : score_fields) add(field.first, false);
    for (const char* other : {"seconds", "expected_precision"}) add(other, false);
    for (const ScoreColumn& column : further_score_columns(plan)) add(column.name, true);
  }
  return measures;
}

std::vector<Measure> with_own_scores(std::vector<std::string> names, const Plan& plan) {
  for (const Choice& score : plan.scores) names.push_back(score.label);
  return find_measures(names, plan);
}

Measure real_precision() {
  return {"real_precision", "real precision", [](const Row& row) {
            return std::isnan(row.expected_precision) ? gap_value : row.scores.precision;
          }};
}

Row chance_row(const Row& row, const Plan& plan) {
  const Index nodes = plan.scored_nodes(row.trial);
  const double density = row.scores.density;
  Row guess{row.id, row.trial, 0, 0, {}, gap_value};
  Scores& scores = guess.scores;
  scores.density = scores.precision = scores.average_precision = density;
  scores.recall = density > 0 ? 1 : 0;
  scores.f1 = scores.oracle_f1 = 2 * density / (1 + density);
  scores.accuracy = (density * (nodes - 1) + 1) / nodes;
  scores.auc = density > 0 && density < 1 ? 0.5 : 0;
  scores.weight_error = gap_value;
  guess.structure = structure_implied_by(scores, nodes);
  if (!is_gap(row.structure.nmi)) guess.structure.nmi = 0;
  return guess;
}

}  // namespace figlearn
