#include "report/places.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <initializer_list>
#include <numbers>

namespace figlearn {
namespace {

/// The number of axes if none has any of the names.
std::size_t find_axis(const std::vector<std::string>& axes, std::initializer_list<std::string_view> names) {
  const auto has_name = [&](std::string axis) {
    for (char& letter : axis) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return std::find(names.begin(), names.end(), axis) != names.end();
  };
  return static_cast<std::size_t>(std::find_if(axes.begin(), axes.end(), has_name) - axes.begin());
}

/// Cuts the globe open at the widest gap between the longitudes.
void unwrap(std::vector<double>& longitudes) {
  std::vector<double> sorted = longitudes;
  std::sort(sorted.begin(), sorted.end());
  // A global grid's gaps are all alike, and it stays as it is.
  double widest = 1.5 * (sorted.front() + 360 - sorted.back());
  double west = sorted.front();
  for (std::size_t k = 1; k < sorted.size(); ++k) {
    if (sorted[k] - sorted[k - 1] <= widest) continue;
    widest = sorted[k] - sorted[k - 1];
    west = sorted[k];
  }
  if (west == sorted.front() || sorted.back() - sorted.front() >= 360) return;
  for (double& longitude : longitudes) longitude += (longitude < west ? 360 : 0) - (west > 180 ? 360 : 0);
}

}  // namespace

std::optional<Places> places_of(const Matrix& coordinates, const std::vector<std::string>& axes) {
  if (coordinates.size() == 0 || axes.size() < 2 || std::ssize(axes) != coordinates.cols())
    return std::nullopt;
  const std::size_t longitude = find_axis(axes, {"longitude", "long", "lon", "lng"});
  const std::size_t latitude = find_axis(axes, {"latitude", "lat"});
  const bool is_map = longitude < axes.size() && latitude < axes.size();
  const std::size_t across = is_map ? longitude : 0;
  const std::size_t up = is_map ? latitude : 1;
  Places places{{}, {}, axes[across], axes[up]};
  for (Index node = 0; node < coordinates.rows(); ++node) {
    places.x.push_back(coordinates(node, across));
    places.y.push_back(coordinates(node, up));
  }
  if (!as_array(places.x).allFinite() || !as_array(places.y).allFinite()) return std::nullopt;
  if (is_map) {
    unwrap(places.x);
    const auto [south, north] = std::minmax_element(places.y.begin(), places.y.end());
    places.aspect = std::max(0.2, std::cos((*south + *north) / 2 * std::numbers::pi / 180));
  }
  return places;
}

}  // namespace figlearn
