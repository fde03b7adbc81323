#include "data/names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {

std::string_view without_unit(std::string_view name) {
  return trimmed(name.substr(0, name.find_first_of("([/")));
}

std::string default_name(std::size_t position) {
  return fmt::format("p{}", position);
}

bool is_default_name(std::string_view name) {
  return name.starts_with('p') && whole_number(name.substr(1));
}

bool is_longitude_name(std::string_view name) {
  return is_one_of(without_unit(name), {"longitude", "lon", "lng", "long", "nav_lon"});
}

bool is_latitude_name(std::string_view name) {
  return is_one_of(without_unit(name), {"latitude", "lat", "nav_lat"});
}

bool is_time_name(std::string_view name) {
  return is_one_of(
      without_unit(name),
      {"time",       "date",   "datetime",  "date_time", "date time", "timestamp",  "year",      "month",
       "week",       "day",    "hour",      "minute",    "epoch",     "datum",      "zeit",      "fecha",
       "valid_time", "time_s", "unix_time", "doy",       "stamp",     "time_stamp", "time stamp"});
}

bool is_counter_name(std::string_view name) {
  return is_one_of(name, {"t", "i", "n", "no", "no.", "nr", "step", "sample", "obs"});
}

bool is_identity_name(std::string_view name) {
  return is_one_of(name, {"node", "nodes", "name", "names", "id", "label", "station", "station_id",
                          "station_name", "site", "sensor", "sensor_id"});
}

bool is_label_heading(std::string_view name) {
  return is_time_name(name) || is_identity_name(name) || is_longitude_name(name) || is_latitude_name(name) ||
         is_one_of(name, {"index", "idx", "row", "rownames", "record", "#", "unnamed: 0"});
}

std::optional<std::size_t> find_column(const std::string& wanted, const std::vector<std::string>& names) {
  auto position = static_cast<std::size_t>(std::ranges::find(names, wanted) - names.begin());
  if (position == names.size()) position = whole_number(wanted).value_or(0) - 1;
  return position < names.size() ? std::optional(position) : std::nullopt;
}

std::vector<std::size_t> find_columns(const std::vector<std::string>& wanted,
                                      const std::vector<std::string>& names, std::string_view source,
                                      std::string_view option) {
  std::vector<std::size_t> positions;
  for (const std::string& name : wanted) {
    const std::optional<std::size_t> position = find_column(name, names);
    if (!position) {
      throw InputError(fmt::format("{}: {} {}: there is no such column among {}", source, option,
                                   in_quotes(name), some_names(names)));
    }
    positions.push_back(*position);
  }
  return positions;
}

std::string some_names(const std::vector<std::string>& names) {
  constexpr std::size_t most = 8;
  std::string list;
  for (std::size_t i = 0; i < std::min(most, names.size()); ++i)
    list += (i > 0 ? ", " : "") + in_quotes(names[i]);
  return names.size() > most ? fmt::format("{} and {} more", list, names.size() - most) : list;
}

}  // namespace figlearn::tables
