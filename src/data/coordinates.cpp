#include "data/coordinates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "data/names.hpp"
#include "data/packed/unpack.hpp"
#include "data/text/rows.hpp"

namespace figlearn {
namespace tables {
namespace {

using NameTest = bool (*)(std::string_view);

std::optional<PlaceColumns> columns_called(const TextRows& rows, std::array<std::string, 2> axes,
                                           NameTest is_x, NameTest is_y) {
  const std::vector<TextColumn>& columns = rows.columns();
  const auto position = [&](NameTest test) {
    return static_cast<std::size_t>(std::ranges::find_if(columns, test, &TextColumn::heading) -
                                    columns.begin());
  };
  const PlaceColumns found{std::move(axes), position(is_x), position(is_y)};
  return std::max(found.x, found.y) < columns.size() ? std::optional(found) : std::nullopt;
}

PlaceColumns place_columns(const InputFile& file, const TextRows& rows) {
  if (const auto found = geographic_columns(rows)) return *found;
  const auto is_x = [](std::string_view name) { return is_one_of(name, {"x"}); };
  const auto is_y = [](std::string_view name) { return is_one_of(name, {"y"}); };
  if (const auto found = columns_called(rows, {"x", "y"}, is_x, is_y)) return *found;
  const std::vector<std::size_t>& numeric = rows.value_columns();
  if (numeric.size() != 2) file.fail("coordinates need columns called longitude and latitude, or x and y");
  return {{"x", "y"}, numeric[0], numeric[1]};
}

}  // namespace

std::optional<PlaceColumns> geographic_columns(const TextRows& rows) {
  return columns_called(rows, {"longitude", "latitude"}, is_longitude_name, is_latitude_name);
}

}  // namespace tables

Coordinates read_coordinates(const std::filesystem::path& path, const std::vector<std::string>& nodes) {
  using namespace tables;
  const InputFile file = unpacked(InputFile(path));
  TableOptions options;
  options.transpose = true;
  TextRows rows(file, options, nodes);
  const PlaceColumns columns = place_columns(file, rows);
  const bool by_name = rows.label_column() && rows.label_column() != columns.x;

  std::unordered_map<std::string, std::size_t> positions;
  for (const std::string& node : nodes) positions.emplace(node, positions.size());
  Coordinates places{columns.axes, std::vector<double>(nodes.size(), NAN),
                     std::vector<double>(nodes.size(), NAN)};
  Coordinates in_order{columns.axes, {}, {}};
  std::vector<bool> placed(nodes.size());
  std::size_t count = 0;
  for (std::vector<double> values(rows.value_columns().size()); rows.next(values); ++count) {
    const double x = rows.number(columns.x);
    const double y = rows.number(columns.y);
    if (places.geographic() && std::abs(y) > 90) {
      file.fail(
          fmt::format("row {}, column {}: the latitude {} is beyond a pole", rows.row(), columns.y + 1, y));
    }
    if (count < nodes.size()) {
      in_order.x.push_back(x);
      in_order.y.push_back(y);
    }
    const auto node = by_name ? positions.find(rows.row_name()) : positions.end();
    if (node == positions.end()) continue;
    if (placed[node->second])
      file.fail(fmt::format("row {}: {} comes twice", rows.row(), in_quotes(node->first)));
    placed[node->second] = true;
    places.x[node->second] = x;
    places.y[node->second] = y;
  }
  if (std::ranges::find(placed, true) != placed.end()) return places;
  if (count == nodes.size() && (!by_name || std::ranges::all_of(nodes, is_default_name))) return in_order;
  file.fail(by_name ? "names none of the nodes " + some_names(nodes)
                    : fmt::format("has no names, and {} for {}", counted(count, "row"),
                                  counted(nodes.size(), "node")));
}

bool contains(const Region& region, double longitude, double latitude) {
  const auto eastwards = [](double degrees) { return degrees - 360 * std::floor(degrees / 360); };
  const double span = region.east - region.west >= 360 ? 360 : eastwards(region.east - region.west);
  return latitude >= region.south && latitude <= region.north && eastwards(longitude - region.west) <= span;
}

}  // namespace figlearn
