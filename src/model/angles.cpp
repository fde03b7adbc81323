#include "model/angles.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "data/text/cell.hpp"

namespace figlearn {
namespace {

constexpr double radians_a_turn = 2 * std::numbers::pi;
constexpr double seam_reach = 0.07;  // of a turn. The last of 16 compass points is nearer than this.

bool names_a_direction(const std::string& heading) {
  const std::string name = tables::lower_case(heading);
  // A machine's bearing has a temperature and a load.
  return name == "wd" || name.ends_with("bearing") ||
         std::ranges::any_of(std::array{"direction", "_dir", "dir_", "wdir", "winddir", "bearing_deg",
                                        "heading", "azimuth", "angle"},
                             [&](const char* word) { return name.find(word) != std::string::npos; });
}

/// The circle whose two ends the values come near, without passing them.
std::optional<Angle> circle_filled_by(Index column, double lowest, double highest, bool has_few_levels) {
  for (const double turn : {360.0, radians_a_turn}) {
    // A rating from 0 to 6 is not in radians.
    if (turn == radians_a_turn && has_few_levels) continue;
    for (const double start : {0.0, -turn / 2}) {
      const double below = (lowest - start) / turn;
      const double above = 1 - (highest - start) / turn;
      if (std::min(below, above) > -1e-3 && std::max(below, above) < seam_reach)
        return Angle{column, start, turn};
    }
  }
  return std::nullopt;
}

/// The share of a column's variance that each column has in common with it.
using SharedVariances = std::function<Array(Index column)>;

/// Whether a node that cannot be an angle jumps when this one does. A true angle shares at most about two
/// thirds of its variance with anything that is smooth at its seam.
bool is_followed_plainly(Array shares, const std::vector<Angle>& candidates) {
  for (const Angle& candidate : candidates) shares[candidate.column] = 0;
  return (shares > 0.8).any();
}

std::vector<Angle> true_angles(const Observations& table, const std::vector<Angle>& candidates,
                               const SharedVariances& shared_with) {
  if (candidates.empty()) return {};
  Array last = Array::Constant(std::ssize(candidates), gap_value);
  Array crossings = Array::Zero(last.size());
  Array half_turns = crossings;
  // The values in two bands on either side of the seam, and all others. Calm is often written as 0.
  ArrayXX bands = ArrayXX::Zero(5, last.size());
  table.rows([&](std::span<const double> row) {
    for (Index k = 0; k < last.size(); ++k) {
      const double value = row[candidates[k].column];
      if (is_gap(value)) continue;
      const Angle& angle = candidates[k];
      const double band = std::remainder((value - angle.start) / angle.turn, 1) / seam_reach;
      if (band != 0) ++bands(std::abs(band) < 2 ? static_cast<Index>(band + 2) : 4, k);
      const double jump = std::abs(value - std::exchange(last[k], value)) / candidates[k].turn;
      if (jump > 0.75) ++crossings[k];
      if (std::abs(jump - 0.5) < 0.125) ++half_turns[k];
    }
  });
  std::vector<Angle> angles;
  for (Index k = 0; k < last.size(); ++k) {
    // A load that is on or off also jumps from end to end, but does not spread across the seam.
    const auto near_seam = bands.col(k).head(4);
    const bool is_seamless = near_seam.minCoeff() > 0.1 * near_seam.maxCoeff();
    const bool crosses = is_seamless && crossings[k] > half_turns[k] + 1;
    const bool is_angle =
        names_a_direction(table.columns[candidates[k].column])
            ? crosses || (candidates[k].turn == 360 && (is_seamless || bands(4, k) > near_seam.sum() / 4))
            : crosses && !is_followed_plainly(shared_with(candidates[k].column), candidates);
    if (is_angle) angles.push_back(candidates[k]);
  }
  return angles;
}

}  // namespace

double Angle::of(double cosine, double sine) const {
  const double turns = std::atan2(sine, cosine) / radians_a_turn - start / turn;
  return start + turn * (turns - std::floor(turns));
}

std::vector<Angle> find_angles(const Observations& table, const TableSummary& summary) {
  const Indices& nodes = summary.columns.nodes;
  std::vector<Angle> candidates;
  for (const Index j : nodes) {
    const std::optional<Angle> angle = circle_filled_by(
        j, summary.extremes.lowest[j], summary.extremes.highest[j], !is_gap(summary.values.levels(j, 0)));
    if (angle) candidates.push_back(*angle);
  }
  return true_angles(table, candidates, [&](Index column) {
    const Matrix& covariance = summary.moments.covariance;
    const Index i = std::ranges::find(nodes, column) - nodes.begin();
    Array shares = Array::Zero(std::ssize(table.columns));
    for (Index j = 0; j < std::ssize(nodes); ++j)
      shares[nodes[j]] = std::pow(covariance(i, j), 2) / (covariance(i, i) * covariance(j, j));
    return shares;
  });
}

Indices angle_columns(const Matrix& rows, std::span<const std::string> names) {
  std::vector<ColumnSummary> summaries(rows.cols());
  for (Index t = 0; t < rows.rows(); ++t) {
    for (Index j = 0; j < rows.cols(); ++j) {
      if (!is_gap(rows(t, j))) summaries[j].add(rows(t, j));
    }
  }
  std::vector<Angle> candidates;
  for (Index j = 0; j < rows.cols(); ++j) {
    const ColumnSummary& own = summaries[j];
    const std::optional<Angle> angle = circle_filled_by(j, own.lowest().value, own.highest().value,
                                                        own.levels().size() <= ColumnSummary::most_levels);
    if (angle) candidates.push_back(*angle);
  }
  Matrix unit;
  const auto shared_with = [&](Index column) -> Array {
    if (unit.size() == 0) {
      unit = rows.transpose();
      for (Index j = 0; j < unit.rows(); ++j) {
        const double mean = summaries[j].mean();
        for (double& value : unit.row(j)) value = is_gap(value) ? 0 : value - mean;
        unit.row(j).normalize();
      }
    }
    return unit.lazyProduct(unit.row(column).transpose()).array().square();
  };
  Indices columns;
  const Observations table{"", {names.begin(), names.end()}, rows_of(rows)};
  for (const Angle& angle : true_angles(table, candidates, shared_with)) columns.push_back(angle.column);
  return columns;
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
