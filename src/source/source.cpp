#include "source/source.hpp"

#include <bit>

#include "base/catalogue.hpp"
#include "base/gaps.hpp"
#include "base/hash.hpp"
#include "source/entries.hpp"

namespace figlearn {

const std::vector<Source>& sources() {
  static const std::vector<Source> all = [] {
    std::vector<Source> list;
    for (const GraphModel& model : graph_models()) list.push_back(random_graph_source(model));
    list.push_back(edge_list_source());
    list.push_back(dag_source());
    list.push_back(generator_source());
    list.push_back(dataset_source());
    return list;
  }();
  return all;
}

const Source& find_source(std::string_view name) {
  return find_named(sources(), name, "graph model");
}

std::uint64_t checksum_of(std::string_view source, const Contents& contents) {
  std::uint64_t hash = hash_text(source);
  for (const double weight : values_of(contents.graph))
    hash = combine(hash, std::bit_cast<std::uint64_t>(weight));
  if (contents.sparse_graph.nodes > 0) hash = combine(hash, contents.sparse_graph.nodes);
  for (const WeightedPair& pair : contents.sparse_graph.pairs)
    hash =
        combine(combine(combine(hash, pair.source), pair.target), std::bit_cast<std::uint32_t>(pair.weight));
  // Neither the sign of a zero nor the bits of a NaN are content.
  for (const double value : values_of(contents.rows))
    hash = combine(hash, is_gap(value) ? 1 : std::bit_cast<std::uint64_t>(value + 0.0));
  for (const std::string& name : contents.names) hash = combine(hash, hash_text(name));
  return hash;
}

}  // namespace figlearn
