#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"

namespace figlearn::tables {

/// "p0", "p1", ...: what a column without a name is called.
std::string default_name(std::size_t position);
bool is_default_name(std::string_view name);

/// "time" of "time (s)", "time [s]" and "Date/Time".
std::string_view without_unit(std::string_view name);

bool is_longitude_name(std::string_view name);
bool is_latitude_name(std::string_view name);
bool is_time_name(std::string_view name);
/// "t", "step", "no" and the like, which may also be measurements.
bool is_counter_name(std::string_view name);
/// "station", "name", "id" and the like.
bool is_identity_name(std::string_view name);
/// A heading under which even numbers are not measurements: a time, an identity, a place or an index.
bool is_label_heading(std::string_view name);

/// The position of a column given by name or by number from 1. A name that is a number wins.
std::optional<std::size_t> find_column(const std::string& wanted, const std::vector<std::string>& names);
/// Throws InputError about `source` and `option` for one that does not exist.
std::vector<std::size_t> find_columns(const std::vector<std::string>& wanted,
                                      const std::vector<std::string>& names, std::string_view source,
                                      std::string_view option);

/// The first few, in quotes: "a", "b", "c" and 7 more.
std::string some_names(const std::vector<std::string>& names);

}  // namespace figlearn::tables
