#include <fmt/format.h>

#include <cmath>
#include <set>

#include "data/edges/formats.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

/// For content and for attributes.
std::string xml_text(std::string_view name) {
  std::string text;
  for (const char byte : as_xml_allows(name)) {
    text += byte == '<'   ? "&lt;"
            : byte == '>' ? "&gt;"
            : byte == '&' ? "&amp;"
            : std::string_view("\"\t\n\r").find(byte) != std::string_view::npos
                ? fmt::format("&#{};", int{byte})
                : std::string(1, byte);
  }
  return text;
}

}  // namespace

std::string as_xml_allows(std::string_view name) {
  const std::string valid = as_utf8(name);
  std::string text;
  for (std::string_view rest = valid; !rest.empty(); rest.remove_prefix(1)) {
    const char byte = rest.front();
    const bool non_character = rest.starts_with("\xEF\xBF\xBE") || rest.starts_with("\xEF\xBF\xBF");
    if (non_character) rest.remove_prefix(2);
    const bool is_control =
        static_cast<unsigned char>(byte) < 0x20 && byte != '\t' && byte != '\n' && byte != '\r';
    text += non_character || is_control ? "\uFFFD" : std::string(1, byte);
  }
  return text;
}

void write_graphml(OutputFile& output, const std::vector<std::string>& names, const Edges& edges,
                   const Coordinates& coordinates, EdgeFields fields) {
  const auto declare = [&](std::string_view key, std::string_view owner, std::string_view type) {
    output.write(fmt::format("  <key id=\"{0}\" for=\"{1}\" attr.name=\"{0}\" attr.type=\"{2}\"/>\n", key,
                             owner, type));
  };
  const auto datum = [](std::string_view key, const auto& value) {
    return fmt::format("<data key=\"{}\">{}</data>", key, value);
  };
  output.write(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml "
      "xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
  declare("name", "node", "string");
  if (!coordinates.empty()) {
    for (const std::string& axis : coordinates.axes) declare(xml_text(axis), "node", "double");
  }
  declare("weight", "edge", "double");
  if (fields != EdgeFields::weight) {
    declare("sign", "edge", "int");
    declare("strength", "edge", "double");
    declare("lag", "edge", "int");
    declare("direction", "edge", "string");
    for (const char* key : {"stability", "lowest", "highest"}) {
      if (fields == EdgeFields::stability) declare(key, "edge", "double");
    }
  }
  output.write("  <graph edgedefault=\"undirected\">\n");

  // NetworkX and Gephi call a node by its id, igraph and Cytoscape by its name.
  std::vector<std::string> ids;
  std::set<std::string> taken;
  for (std::size_t i = 0; i < names.size(); ++i) {
    std::string& id = ids.emplace_back(xml_text(names[i]));
    std::string data = datum("name", id);
    while (!taken.insert(id).second) id += '_';
    if (!coordinates.empty() && !std::isnan(coordinates.x[i] + coordinates.y[i])) {
      data += datum(xml_text(coordinates.axes[0]), coordinates.x[i]) +
              datum(xml_text(coordinates.axes[1]), coordinates.y[i]);
    }
    output.write(fmt::format("    <node id=\"{}\">{}</node>\n", id, data));
  }
  for (const auto& [source, target, weight, detail] : edges) {
    std::string data = datum("weight", weight);
    if (detail) {
      data += datum("sign", detail->sign()) + datum("strength", detail->strength) +
              datum("lag", detail->lag) + datum("direction", detail->direction);
      if (const auto& stability = detail->stability) {
        data += datum("stability", stability->share) + datum("lowest", stability->lowest) +
                datum("highest", stability->highest);
      }
    }
    output.write(
        fmt::format("    <edge source=\"{}\" target=\"{}\">{}</edge>\n", ids[source], ids[target], data));
  }
  output.write("  </graph>\n</graphml>\n");
}

}  // namespace figlearn::tables
