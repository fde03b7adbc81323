#pragma once

#include "table/summary.hpp"

namespace figlearn {

/// A column whose values wrap round, as directions do.
struct Angle {
  Index column = 0;
  /// Its values lie from `start` to `start + turn`.
  double start = 0;
  double turn = 360;

  /// Of a point, which need not lie on the circle.
  double of(double cosine, double sine) const;
  /// The same direction, within half a turn of another.
  double near(double value, double other) const { return other + std::remainder(value - other, turn); }
};

/// The nodes whose values fill a circle in degrees or radians, and that either run smoothly across its seam
/// or are degrees under a direction's name. It reads the table if any might.
std::vector<Angle> find_angles(const Observations& table, const TableSummary& summary);

/// The same test among some columns in memory, which it returns by their places.
Indices angle_columns(const Matrix& rows, std::span<const std::string> names);

/// The cosine and the sine of each angle in turn.
Observations on_circles(const Observations& table, const std::vector<Angle>& angles);

}  // namespace figlearn
