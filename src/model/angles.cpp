#include "model/angles.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "data/text/cell.hpp"

namespace figlearn {
namespace {

constexpr double radians_a_turn = 2 * std::numbers::pi;

bool names_a_direction(const std::string& heading) {
  const std::string name = tables::lower_case(heading);
  return name == "wd" ||
         std::ranges::any_of(std::array{"direction", "_dir", "dir_", "wdir", "winddir", "bearing", "heading",
                                        "azimuth", "angle"},
                             [&](const char* word) { return name.find(word) != std::string::npos; });
}

/// The circle whose two ends the values come near, without passing them.
std::optional<Angle> circle_filled_by(Index column, const TableSummary& summary) {
  constexpr double reach = 0.07;  // of a turn. The last of 16 compass points is nearer than this.
  for (const double turn : {360.0, radians_a_turn}) {
    // A rating from 0 to 6 is not in radians.
    if (turn == radians_a_turn && !is_gap(summary.values.levels(column, 0))) continue;
    for (const double start : {0.0, -turn / 2}) {
      const double below = (summary.extremes.lowest[column] - start) / turn;
      const double above = 1 - (summary.extremes.highest[column] - start) / turn;
      if (std::min(below, above) > -1e-3 && std::max(below, above) < reach) return Angle{column, start, turn};
    }
  }
  return std::nullopt;
}

}  // namespace

double Angle::of(double cosine, double sine) const {
  const double turns = std::atan2(sine, cosine) / radians_a_turn - start / turn;
  return start + turn * (turns - std::floor(turns));
}

std::vector<Angle> find_angles(const Observations& table, const TableSummary& summary) {
  std::vector<Angle> candidates;
  for (const Index column : summary.columns.nodes) {
    if (const std::optional<Angle> angle = circle_filled_by(column, summary)) candidates.push_back(*angle);
  }
  if (candidates.empty()) return {};
  Array last = Array::Constant(std::ssize(candidates), gap_value);
  Array crossings = Array::Zero(last.size());
  Array half_turns = crossings;
  table.rows([&](std::span<const double> row) {
    for (Index k = 0; k < last.size(); ++k) {
      const double value = row[candidates[k].column];
      if (is_gap(value)) continue;
      const double jump = std::abs(value - std::exchange(last[k], value)) / candidates[k].turn;
      if (jump > 0.75) ++crossings[k];
      if (std::abs(jump - 0.5) < 0.125) ++half_turns[k];
    }
  });
  std::vector<Angle> angles;
  for (Index k = 0; k < last.size(); ++k) {
    if (crossings[k] > half_turns[k] + 1 || names_a_direction(table.columns[candidates[k].column]))
      angles.push_back(candidates[k]);
  }
  return angles;
}

Observations on_circles(const Observations& table, const std::vector<Angle>& angles) {
  Observations points = table.with_rows([table, angles](const RowSink& sink) {
    std::vector<double> point(2 * angles.size());
    table.rows([&](std::span<const double> row) {
      for (std::size_t k = 0; k < angles.size(); ++k) {
        const double value = row[angles[k].column];
        const double radians = is_gap(value) ? gap_value : value / angles[k].turn * radians_a_turn;
        point[2 * k] = std::cos(radians);
        point[2 * k + 1] = std::sin(radians);
      }
      sink(point);
    });
  });
  points.columns.clear();
  for (const Angle& angle : angles) {
    for (const char* function : {"cos ", "sin "})
      points.columns.push_back(function + table.columns[angle.column]);
  }
  return points;
}

}  // namespace figlearn
