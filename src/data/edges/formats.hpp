#pragma once

#include <optional>

#include "data/edge_list.hpp"
#include "data/input_file.hpp"

namespace figlearn::tables {

struct WeightedEdge {
  /// The lower number of the two.
  std::size_t source = 0;
  std::size_t target = 0;
  double weight = 0;
  std::optional<EdgeDetail> detail = std::nullopt;
};

using Edges = std::vector<WeightedEdge>;

/// What every edge of a list has. Each includes those before it.
enum class EdgeFields { weight, detail, stability };

EdgeList read_csv_edges(const InputFile& file, EdgeUse use);
void write_csv_edges(OutputFile& output, const std::vector<std::string>& names, const Edges& edges,
                     EdgeFields fields);

/// Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats: Initial Design", NISTIR 5935 (1996).
/// The format has no names, so they stand in comments: "% node 1 Arizona".
EdgeList read_matrix_market(const InputFile& file, EdgeUse use);
void write_matrix_market(OutputFile& output, const std::vector<std::string>& names, const Edges& edges);

/// Brandes, Eiglsperger, Herman, Himsolt and Marshall, "GraphML Progress Report", Graph Drawing (2001).
EdgeList read_graphml(const InputFile& file, EdgeUse use);
/// What XML 1.0 cannot hold at all becomes U+FFFD.
std::string as_xml_allows(std::string_view name);
void write_graphml(OutputFile& output, const std::vector<std::string>& names, const Edges& edges,
                   const Coordinates& coordinates, EdgeFields fields);

}  // namespace figlearn::tables
