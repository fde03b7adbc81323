#include "data/edge_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "base/errors.hpp"
#include "data/edges/formats.hpp"
#include "data/format.hpp"
#include "data/names.hpp"
#include "data/packed/unpack.hpp"
#include "data/text/cell.hpp"
#include "data/text/lines.hpp"
#include "graph/laplacian.hpp"

namespace figlearn {
namespace {

bool calls_by_number(const EdgeList& edges, const std::vector<std::string>& nodes) {
  const std::unordered_set<std::string> known(nodes.begin(), nodes.end());
  return std::ranges::all_of(
      edges.names, [&](const std::string& name) { return whole_number(name) && !known.contains(name); });
}

bool has_node(const EdgeList& edges, std::size_t number) {
  return std::ranges::count(edges.names, std::to_string(number)) > 0;
}

std::vector<std::size_t> places_among(const EdgeList& edges, const std::vector<std::string>& nodes) {
  std::unordered_map<std::string, std::size_t> known;
  for (const std::string& node : nodes) known.emplace(node, known.size());
  // GraphML cannot hold a control character.
  for (std::size_t i = 0; i < nodes.size(); ++i) known.emplace(tables::as_xml_allows(nodes[i]), i);
  const auto is_known = [&](const std::string& name) { return known.contains(name); };
  if (calls_by_number(edges, nodes)) {
    const std::size_t first = has_node(edges, 0) ? 0 : 1;
    known.clear();
    for (std::size_t i = 0; i < nodes.size(); ++i) known.emplace(std::to_string(first + i), i);
  }
  std::vector<std::size_t> places;
  for (const std::string& name : edges.names) {
    if (!is_known(name)) {
      throw InputError(fmt::format("{}: row {}: the node {} is not among the table's: {}", edges.source,
                                   edges.rows.at(places.size()), tables::in_quotes(name),
                                   tables::some_names(nodes)));
    }
    places.push_back(known[name]);
  }
  return places;
}

void write_listed_edges(OutputFile& output, EdgeFormat format, const std::vector<std::string>& names,
                        const tables::Edges& edges, const Coordinates& coordinates,
                        tables::EdgeFields fields) {
  if (format == EdgeFormat::graphml) return tables::write_graphml(output, names, edges, coordinates, fields);
  if (format == EdgeFormat::matrix_market) return tables::write_matrix_market(output, names, edges);
  tables::write_csv_edges(output, names, edges, fields);
}

}  // namespace

EdgeList read_edge_list(const std::filesystem::path& path, EdgeUse use) {
  const tables::InputFile file = tables::unpacked(tables::InputFile(path));
  if (tables::format_of(file) != tables::FileFormat::text) {
    file.fail("edges are read from CSV, GraphML or Matrix Market, and this is none of them");
  }
  tables::LineReader lines(file, "");
  const std::string start = tables::lower_case(tables::trimmed(lines.next().value_or("")).substr(0, 20));
  if (start.starts_with("%%matrixmarket")) return tables::read_matrix_market(file, use);
  if (start.starts_with("<?xml") || start.starts_with("<graphml")) return tables::read_graphml(file, use);
  return tables::read_csv_edges(file, use);
}

Matrix weights_among(const EdgeList& edges, const std::vector<std::string>& nodes) {
  const std::vector<std::size_t> places = places_among(edges, nodes);
  Matrix weights = Matrix::Zero(std::ssize(nodes), std::ssize(nodes));
  for (const auto& [a, b, weight] : edges.edges) {
    if (places[a] != places[b]) set_edge(weights, places[a], places[b], weight);
  }
  return weights;
}

SparseGraph sparse_weights_among(const EdgeList& edges, const std::vector<std::string>& nodes) {
  const std::vector<std::size_t> places = places_among(edges, nodes);
  SparseGraph graph{std::ssize(nodes)};
  for (const auto& [a, b, weight] : edges.edges) {
    if (!std::isnormal(static_cast<float>(weight))) {
      throw InputError(fmt::format(
          "{}: the edge between {} and {} has the weight {}; on {} nodes it must lie between 1e-37 and 1e38",
          edges.source, tables::in_quotes(edges.names[a]), tables::in_quotes(edges.names[b]), weight,
          nodes.size()));
    }
    const auto [source, target] = std::minmax(places[a], places[b]);
    if (source != target)
      graph.pairs.push_back(
          {static_cast<Node>(source), static_cast<Node>(target), static_cast<float>(weight)});
  }
  const auto ends = [](const WeightedPair& pair) { return std::pair(pair.source, pair.target); };
  std::ranges::stable_sort(graph.pairs, {}, ends);
  // Two spellings may name one node.
  const auto are_alike = [&](const auto& a, const auto& b) { return ends(a) == ends(b); };
  graph.pairs.erase(std::unique(graph.pairs.begin(), graph.pairs.end(), are_alike), graph.pairs.end());
  return graph;
}

void refuse_unclear_numbering(const EdgeList& edges, const std::vector<std::string>& nodes) {
  if (!calls_by_number(edges, nodes) || has_node(edges, 0) || has_node(edges, nodes.size())) return;
  throw InputError(fmt::format(
      "{0}: its nodes are numbers, and neither 0 nor {1} occurs, so they may count from 0 or from 1. Use the "
      "table's names, or add the loop 0,0 if they count from 0 and {1},{1} if from 1",
      edges.source, nodes.size()));
}

EdgeFormat edge_format_of(const std::filesystem::path& path) {
  const std::string extension = path.extension().string();
  if (tables::is_one_of(extension, {".graphml", ".xml"})) return EdgeFormat::graphml;
  return tables::is_one_of(extension, {".mtx", ".mm"}) ? EdgeFormat::matrix_market : EdgeFormat::csv;
}

void write_edges(OutputFile& output, EdgeFormat format, const std::vector<std::string>& names,
                 const Matrix& weights, const Matrix& adjacency, const Coordinates& coordinates,
                 const EdgeDetails* details) {
  tables::Edges edges;
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t j = i + 1; j < names.size(); ++j) {
      if (adjacency(i, j) == 0) continue;
      edges.push_back({i, j, weights(i, j)});
      if (details != nullptr) edges.back().detail.emplace(*details, i, j);
    }
  }
  using enum tables::EdgeFields;
  write_listed_edges(output, format, names, edges, coordinates,
                     details == nullptr        ? weight
                     : details->is_resampled() ? stability
                                               : detail);
}

void write_edges(OutputFile& output, EdgeFormat format, const std::vector<std::string>& names,
                 const SparseGraph& graph, const Coordinates& coordinates, bool has_details) {
  tables::Edges edges;
  for (const WeightedPair& pair : graph.pairs) {
    if (!pair.is_edge) continue;
    edges.push_back(
        {static_cast<std::size_t>(pair.source), static_cast<std::size_t>(pair.target), pair.weight});
    if (has_details) edges.back().detail = detail_of(pair);
  }
  write_listed_edges(output, format, names, edges, coordinates,
                     has_details ? tables::EdgeFields::detail : tables::EdgeFields::weight);
}

EdgeDetail detail_of(const WeightedPair& pair) {
  return {pair.strength, static_cast<double>(pair.forward_lag), static_cast<double>(pair.backward_lag)};
}

}  // namespace figlearn
