#include "data/long/repeated_times.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

#include "base/limits.hpp"

namespace figlearn::tables {
namespace {

using Hashes = std::vector<std::size_t>;

template <typename CellAt>
std::size_t hash_of_cells(const std::vector<std::size_t>& columns, const CellAt& cell_at) {
  std::size_t hash = 0;
  for (const std::size_t column : columns) hash = 31 * hash + std::hash<std::string_view>()(cell_at(column));
  return hash;
}

Hashes hashes_in_sample(const TextRows& rows, const std::vector<std::size_t>& columns) {
  Hashes hashes;
  for (const SampleRow& row : rows.sample()) {
    if (row.cells.size() < rows.columns().size() || row.used_width() == 0) continue;
    hashes.push_back(
        hash_of_cells(columns, [&](std::size_t i) -> std::string_view { return row.cells[i].text; }));
  }
  return hashes;
}

/// Counts over the rows whose time comes more than once.
struct Repeats {
  std::size_t rows = 0;
  std::size_t times = 0;
  std::size_t nodes = 0;
  std::size_t pairs = 0;

  Repeats(const Hashes& time, const Hashes& node) {
    std::unordered_map<std::size_t, std::size_t> counts;
    for (const std::size_t hash : time) times += ++counts[hash] == 2 ? 1 : 0;
    std::set<std::size_t> seen_nodes;
    std::set<std::pair<std::size_t, std::size_t>> seen_pairs;
    for (std::size_t i = 0; i < time.size(); ++i) {
      if (counts[time[i]] < 2) continue;
      ++rows;
      seen_nodes.insert(node[i]);
      seen_pairs.emplace(time[i], node[i]);
    }
    nodes = seen_nodes.size();
    pairs = seen_pairs.size();
  }

  /// A few doubled rows are a fault of a long table, to be reported as one.
  bool are_told_apart() const { return pairs > times && pairs + 1 + rows / 50 >= rows; }
  /// Measurements tell rows apart too, but not by the same few values each time.
  bool form_a_grid(bool of_labels) const {
    return 2 * nodes <= pairs && (of_labels || ((times >= 5 || nodes >= 10) && 3 * pairs >= nodes * times));
  }
};

bool comes_in_long_runs(const Hashes& hashes) {
  std::size_t changes = 0;
  for (std::size_t i = 1; i < hashes.size(); ++i) changes += hashes[i] != hashes[i - 1] ? 1 : 0;
  return 50 * changes < hashes.size();
}

/// The rows at some of the table's times: the first, and a thinning share of the later ones.
struct WatchedRows {
  Hashes time;
  std::vector<Hashes> nodes;
  std::size_t repeated_times = 0;

  WatchedRows(const InputFile& file, const TextRows& rows, const std::vector<std::size_t>& time_columns,
              const std::vector<NodeCandidate>& candidates)
      : nodes(candidates.size()) {
    constexpr std::size_t first_times = 1000;
    constexpr std::size_t most_times = 4 * first_times;
    std::unordered_map<std::size_t, std::size_t> counts;
    // Too many nodes should still be seen as such, but the largest grids come with few columns.
    const std::size_t most_repeats =
        std::clamp(10 * max_sparse_nodes / rows.columns().size(), 2 * max_nodes, 2 * max_sparse_nodes);
    RecordReader records(file, rows.dialect());
    const auto cell_at = [&](std::size_t i) { return records.cells()[i]; };
    for (std::size_t row = 0; records.next();) {
      if (records.row() < rows.sample().front().number || records.cells().size() < rows.columns().size() ||
          cell_at(time_columns[0]).empty())
        continue;
      const std::size_t hash = hash_of_cells(time_columns, cell_at);
      const bool may_add = ++row <= first_times || (row % 101 == 0 && counts.size() < most_times);
      if (!may_add && !counts.contains(hash)) continue;
      repeated_times += ++counts[hash] == 2 ? 1 : 0;
      time.push_back(hash);
      for (std::size_t k = 0; k < nodes.size(); ++k)
        nodes[k].push_back(hash_of_cells(candidates[k].columns, cell_at));
      const std::size_t repeats = time.size() - counts.size();
      if (repeats >= (repeated_times >= 10 ? most_times : most_repeats)) break;
    }
  }
};

}  // namespace

std::vector<std::size_t> what_tells_repeats_apart(const InputFile& file, const TextRows& rows,
                                                  const std::vector<std::size_t>& time,
                                                  std::vector<NodeCandidate> candidates) {
  const Hashes first_times = hashes_in_sample(rows, time);
  std::erase_if(candidates, [&](const NodeCandidate& candidate) {
    const Hashes nodes = hashes_in_sample(rows, candidate.columns);
    return !comes_in_long_runs(nodes) && !Repeats(first_times, nodes).are_told_apart();
  });
  if (candidates.empty()) return {};
  const WatchedRows watched(file, rows, time, candidates);
  if (watched.repeated_times < 2) return {};
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    const Repeats repeats(watched.time, watched.nodes[k]);
    if (4 * repeats.rows >= watched.time.size() && repeats.are_told_apart() &&
        repeats.form_a_grid(candidates[k].is_label))
      return candidates[k].columns;
  }
  return {};
}

}  // namespace figlearn::tables
