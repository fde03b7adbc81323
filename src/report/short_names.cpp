#include "report/short_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "report/tuning.hpp"

namespace figlearn {
namespace {

/// It cuts only at a slash in front, and at any mark between words behind.
std::string telling_part(const std::string& path, const std::vector<std::string>& paths) {
  if (paths.size() == 1) return std::filesystem::path(path).stem();
  std::size_t first = 0;
  for (std::size_t slash = path.find('/'); slash != std::string::npos; slash = path.find('/', slash + 1)) {
    const auto shares_it = [&](const std::string& other) {
      return other.starts_with(path.substr(0, slash + 1));
    };
    if (std::ranges::all_of(paths, shares_it)) first = slash + 1;
  }
  for (std::size_t last = first + 1; (last = path.find_first_of("/._-", last)) != std::string::npos; ++last) {
    const std::string end = path.substr(last);
    const auto shares_it = [&](const std::string& other) {
      return other.ends_with(end) && other.size() > first + end.size();
    };
    if (std::ranges::all_of(paths, shares_it)) return path.substr(first, last - first);
  }
  return path.substr(first);
}

}  // namespace

void shorten_names(Factor& datasets, const Plan& plan) {
  std::vector<std::string> paths = datasets.levels;
  std::erase(paths, "");
  std::vector<std::string> labels(datasets.levels.size());
  for (std::size_t k = 0; k < datasets.level_of_choice.size(); ++k) {
    if (datasets.level_of_choice[k] != Factor::left_out)
      labels[datasets.level_of_choice[k]] = plan.axes[graph_axis][k].label;
  }
  std::vector<std::string> names = datasets.levels;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (names[k].empty()) continue;
    names[k] = !labels[k].empty() && std::ranges::count(labels, labels[k]) == 1
                   ? labels[k]
                   : telling_part(names[k], paths);
  }
  if (std::set(names.begin(), names.end()).size() == names.size()) datasets.levels = std::move(names);
}

void rename_in(Grid& grid, const std::string& pair) {
  // Either side may hold an equals sign of its own.
  for (std::size_t equals = pair.rfind('='); equals != std::string::npos && equals > 0;
       equals = pair.rfind('=', equals - 1)) {
    const std::string old_name = pair.substr(0, equals);
    bool is_found = false;
    const auto rename = [&](std::string& text, bool is_meant) {
      const bool is_oracles = text == old_name + oracle_suffix;
      if (!is_meant && !is_oracles && text != old_name) return;
      text = pair.substr(equals + 1) + (is_oracles ? oracle_suffix : "");
      is_found = true;
    };
    for (std::size_t k = 0; k < grid.columns.size(); ++k) {
      rename(grid.columns[k].title, grid.columns[k].name == old_name);
      if (!grid.columns[k].heading.empty()) rename(grid.columns[k].heading, false);
      if (grid.columns[k].is_number) continue;
      for (Grid::Line& line : grid.lines) rename(line.cells[k].text, false);
    }
    if (is_found) return;
  }
  throw InputError(
      fmt::format("--rename {}: write OLD=NEW, where OLD is a title or a name that the table shows", pair));
}

}  // namespace figlearn
