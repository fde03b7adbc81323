#include "data/array/companions.hpp"

#include "data/names.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

std::string_view group_of(std::string_view path) {
  return path.substr(0, path.size() - base_name(path).size());
}

}  // namespace

void describe_from_companions(const std::vector<Variable>& variables, const std::string& table,
                              std::size_t nodes,
                              const std::function<std::vector<std::string>(const Variable&)>& texts,
                              const std::function<std::vector<double>(const Variable&)>& numbers,
                              TableInfo& info) {
  Coordinates places{{"longitude", "latitude"}, {}, {}};
  int best = 0;
  for (const Variable& variable : variables) {
    if (group_of(variable.name) != group_of(table)) continue;
    const std::string_view name = base_name(variable.name);
    if (variable.numeric && element_count(variable.shape) == nodes && !variable.shape.empty()) {
      if (is_longitude_name(name)) places.x = numbers(variable);
      if (is_latitude_name(name)) places.y = numbers(variable);
    }
    if (variable.numeric || likeness_to_node_names(name) <= best) continue;
    if (std::vector<std::string> names = texts(variable); names.size() == nodes) {
      info.nodes = std::move(names);
      best = likeness_to_node_names(name);
    }
  }
  if (places.x.size() == nodes && places.y.size() == nodes) info.coordinates = std::move(places);
}

std::vector<std::string> rows_of_characters(std::span<const double> codes, std::size_t rows) {
  if (rows == 0 || rows > codes.size()) return {};
  std::vector<std::string> texts(rows);
  for (std::size_t i = 0; i < codes.size(); ++i) {
    if (codes[i] > 0 && codes[i] <= 0x10FFFF) append_utf8(texts[i % rows], static_cast<char32_t>(codes[i]));
  }
  for (std::string& text : texts) text = std::string(trimmed(text));
  return texts;
}

}  // namespace figlearn::tables
