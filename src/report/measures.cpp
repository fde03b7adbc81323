#include "report/measures.hpp"

#include <algorithm>
#include <cmath>

#include "base/catalogue.hpp"

namespace figlearn {
namespace {

std::string title_of_score(std::string name) {
  if (name == "f1") return "F1";
  if (name == "change_f1") return "change F1";
  if (name == "auc") return "AUC";
  if (name == "oracle_f1") return "oracle's F1";
  std::replace(name.begin(), name.end(), '_', ' ');
  return name;
}

std::optional<double> worst_score(double Scores::*score) {
  if (score == &Scores::density) return std::nullopt;
  // Weights of zero have an error of 1, and the best scale is never worse.
  return score == &Scores::weight_error ? 1 : 0;
}

}  // namespace

const std::vector<Measure>& all_measures() {
  static const std::vector<Measure> measures = [] {
    std::vector<Measure> list;
    list.reserve(score_fields.size() + 2);
    for (const auto& field : score_fields) {
      const std::string name(field.first);
      list.push_back({name, title_of_score(name),
                      [score = field.second](const Row& row) { return row.scores.*score; },
                      worst_score(field.second)});
    }
    list.push_back({"seconds", "seconds", &Row::seconds, unbounded});
    list.push_back({"expected_precision", "expected precision", &Row::expected_precision});
    return list;
  }();
  return measures;
}

const std::vector<Measure>& named_measures() {
  static const std::vector<Measure> measures = [] {
    std::vector<Measure> list = all_measures();
    for (const auto& field : change_score_fields) {
      const std::string name(field.first);
      list.push_back({name, title_of_score(name),
                      [score = field.second](const Row& row) { return row.change_scores.*score; }});
    }
    list.push_back({"peak_megabytes", "peak megabytes", &Row::peak_megabytes, unbounded});
    return list;
  }();
  return measures;
}

Measure real_precision() {
  return {"real_precision", "real precision", [](const Row& row) {
            return std::isnan(row.expected_precision) ? gap_value : row.scores.precision;
          }};
}

std::vector<Measure> find_measures(const std::vector<std::string>& names) {
  std::vector<Measure> measures;
  const auto add = [&](const Measure& measure) {
    const auto is_it = [&](const Measure& other) { return other.name == measure.name; };
    if (std::none_of(measures.begin(), measures.end(), is_it)) measures.push_back(measure);
  };
  for (const std::string& name : names) {
    if (name == "all") {
      std::for_each(all_measures().begin(), all_measures().end(), add);
    } else {
      add(find_named(named_measures(), name, "score"));
    }
  }
  return measures;
}

Scores chance_scores(double density, double nodes) {
  Scores scores;
  scores.density = scores.precision = scores.average_precision = density;
  scores.recall = density > 0 ? 1 : 0;
  scores.f1 = scores.oracle_f1 = 2 * density / (1 + density);
  scores.accuracy = (density * (nodes - 1) + 1) / nodes;
  scores.auc = density > 0 && density < 1 ? 0.5 : 0;
  scores.weight_error = NAN;
  return scores;
}

}  // namespace figlearn
