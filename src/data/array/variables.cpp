#include "data/array/variables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "data/names.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

bool is_table(const Variable& variable) {
  return variable.numeric && variable.shape.size() >= 2;
}

std::string listed(const std::vector<Variable>& variables) {
  constexpr std::size_t most = 20;
  std::vector<std::string> entries;
  for (const Variable& variable : variables) {
    if (!is_table(variable)) continue;
    entries.push_back(fmt::format("{} ({})", in_quotes(variable.name), fmt::join(variable.shape, " x ")));
    if (entries.size() == most) return fmt::format("{}, ...", fmt::join(entries, ", "));
  }
  return entries.empty() ? "none" : fmt::format("{}", fmt::join(entries, ", "));
}

std::size_t find_variable(const InputFile& file, const std::vector<Variable>& variables,
                          std::string_view wanted) {
  if (wanted.starts_with('/')) wanted.remove_prefix(1);
  auto found = std::ranges::find(variables, wanted, &Variable::name);
  const auto has_base = [&](const Variable& variable) { return base_name(variable.name) == wanted; };
  if (found == variables.end() && std::ranges::count_if(variables, has_base) == 1) {
    found = std::ranges::find_if(variables, has_base);
  }
  if (found == variables.end() || !is_table(*found)) {
    const char* fault = found == variables.end() ? "does not exist" : "is not a table of real numbers";
    file.fail(fmt::format("--variable {} {}; the file's tables are: {}", in_quotes(wanted), fault,
                          listed(variables)));
  }
  return static_cast<std::size_t>(found - variables.begin());
}

}  // namespace

std::size_t choose_variable(const InputFile& file, const std::vector<Variable>& variables,
                            std::string_view wanted) {
  if (!wanted.empty()) return find_variable(file, variables, wanted);
  // MATLAB gives even a vector two axes.
  const auto merit = [](const Variable& variable) {
    if (!is_table(variable) || variable.standing == 0) return std::pair(std::ptrdiff_t{0}, 0);
    const auto long_axes =
        std::ranges::count_if(variable.shape, [](std::size_t extent) { return extent != 1; });
    return std::pair(std::min<std::ptrdiff_t>(long_axes, 2), variable.standing);
  };
  const auto best = std::ranges::max_element(variables, {}, merit);
  if (best == variables.end() || merit(*best).second == 0) {
    std::vector<std::string> names;
    names.reserve(variables.size());
    for (const Variable& variable : variables) names.push_back(variable.name);
    file.fail("holds no plain array of real numbers with two or more axes" +
              (names.empty() ? "" : ", only " + some_names(names)) +
              "; save the series as the columns of one array, or as CSV");
  }
  if (std::ranges::count(variables, merit(*best), merit) > 1) {
    file.fail("holds several tables; choose one with --variable: " + listed(variables));
  }
  return static_cast<std::size_t>(best - variables.begin());
}

std::string_view base_name(std::string_view path) {
  return path.substr(path.rfind('/') + 1);
}

int standing_by_name(std::string_view path) {
  return is_longitude_name(base_name(path)) || is_latitude_name(base_name(path)) ? 0 : 1;
}

int likeness_to_node_names(std::string_view name) {
  if (is_time_name(name) || is_one_of(name, {"dates", "times", "index", "units", "axis1"})) return 0;
  // pandas stores a frame's columns as block0_items.
  const bool says_so = is_identity_name(name) ||
                       is_one_of(name, {"columns", "stations", "labels", "block0_items"}) ||
                       lower_case(name).ends_with("names");
  return says_so ? 2 : 1;
}

}  // namespace figlearn::tables
