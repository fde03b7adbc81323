#pragma once

#include <optional>
#include <string>
#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn {

/// Where to draw the nodes.
struct Places {
  std::vector<double> x;
  std::vector<double> y;
  std::string x_name;
  std::string y_name;
  /// The length of a unit of x, in units of y.
  double aspect = 1;
};

/// Longitude and latitude if the axes have such names, and else the first two axes. A region across the date
/// line stays in one piece. Absent unless every node has both coordinates.
std::optional<Places> places_of(const Matrix& coordinates, const std::vector<std::string>& axes);

}  // namespace figlearn
