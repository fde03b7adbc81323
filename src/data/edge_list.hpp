#pragma once

#include <filesystem>
#include <string>
#include <tuple>
#include <vector>

#include "base/output_file.hpp"
#include "data/table.hpp"
#include "graph/edge_details.hpp"
#include "graph/sparse_graph.hpp"

namespace figlearn {

/// An undirected graph from a file.
struct EdgeList {
  /// The file, as messages call it.
  std::string source;
  /// As the file declares them; else in order of first mention, or by value if all are whole numbers.
  std::vector<std::string> names;
  /// Each edge once, by the places of its names. Its weight is positive, and 1 if the file gives none.
  std::vector<std::tuple<std::size_t, std::size_t, double>> edges = {};
  /// The row in which each name first stands.
  std::vector<std::size_t> rows = {};
};

/// A truth that scores a learner may have signs and directions, which are dropped. Weights may have neither.
enum class EdgeUse { weights, truth };

/// Reads GraphML, Matrix Market, a square matrix as text, or the columns source, target and perhaps weight.
/// Loops are dropped, since they do not change a Laplacian. Throws InputError.
EdgeList read_edge_list(const std::filesystem::path& path, EdgeUse use = EdgeUse::weights);

/// The weights in the order of a table's `nodes`, which the edges call by name or by column number (from 0 if
/// there is a node 0, else from 1). Throws InputError for a node that the table lacks.
Matrix weights_among(const EdgeList& edges, const std::vector<std::string>& nodes);
/// The same with no matrix. It also refuses a weight that single precision cannot hold.
SparseGraph sparse_weights_among(const EdgeList& edges, const std::vector<std::string>& nodes);

/// Throws InputError if `weights_among` has to guess the number of the first node.
void refuse_unclear_numbering(const EdgeList& edges, const std::vector<std::string>& nodes);

enum class EdgeFormat { csv, graphml, matrix_market };

/// By the extension: .graphml or .xml, .mtx or .mm, and CSV for any other.
EdgeFormat edge_format_of(const std::filesystem::path& path);

/// Writes each pair whose `adjacency` is not 0 once, with its weight. Only GraphML holds the coordinates,
/// and Matrix Market no details.
void write_edges(OutputFile& output, EdgeFormat format, const std::vector<std::string>& names,
                 const Matrix& weights, const Matrix& adjacency, const Coordinates& coordinates = {},
                 const EdgeDetails* details = nullptr);
void write_edges(OutputFile& output, EdgeFormat format, const std::vector<std::string>& names,
                 const SparseGraph& graph, const Coordinates& coordinates, bool has_details);

EdgeDetail detail_of(const WeightedPair& pair);

}  // namespace figlearn
