#include "store/model_changes.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"

namespace figlearn {
namespace {

constexpr std::array<std::pair<const char*, Index GraphChange::*>, 3> stored_change_rows{
    {{"row", &GraphChange::row},
     {"lowest_row", &GraphChange::lowest_row},
     {"highest_row", &GraphChange::highest_row}}};

constexpr std::array<std::pair<const char*, std::vector<NodePair> GraphChange::*>, 3> stored_change_edges{
    {{"appeared", &GraphChange::appeared},
     {"vanished", &GraphChange::vanished},
     {"stayed", &GraphChange::stayed}}};

}  // namespace

void write_timeline(const hdf5::Group& group, const Timeline& timeline) {
  const std::vector<GraphChange>& changes = timeline.changes;
  group.set_integer("rows", timeline.rows);
  group.set_integer("newest_first", timeline.newest_first ? 1 : 0);
  if (!timeline.warnings.empty()) group.write("warnings", timeline.warnings);
  for (const auto& [name, member] : stored_change_rows) {
    Array rows(changes.size());
    for (Index k = 0; k < rows.size(); ++k) rows[k] = changes[k].*member;
    group.write(name, rows, hdf5::Stored::integer);
  }
  for (const auto& [name, member] : stored_change_edges) {
    std::vector<double> cells;
    for (Index k = 0; k < std::ssize(changes); ++k) {
      for (const auto& [i, j] : changes[k].*member) cells.insert(cells.end(), {1.0 * k, 1.0 * i, 1.0 * j});
    }
    group.write(name, Matrix(Eigen::Map<Matrix>(cells.data(), std::ssize(cells) / 3, 3)),
                hdf5::Stored::integer);
  }
}

Timeline read_timeline(const hdf5::Group& group, Index nodes) {
  const auto require = [&](bool holds, const char* name) {
    if (holds) return;
    throw InputError(fmt::format("{}: is damaged: /changes/{} has a wrong shape, or a number out of range",
                                 group.file_name(), name));
  };
  Timeline timeline{group.integer("rows"), group.integer("newest_first") != 0};
  std::vector<GraphChange>& changes = timeline.changes;
  if (group.has("warnings")) timeline.warnings = group.read_texts("warnings");
  changes.resize(group.read_vector("row").size());
  for (const auto& [name, member] : stored_change_rows) {
    const Array rows = group.read_vector(name);
    require(rows.size() == std::ssize(changes) && (rows >= 1 && rows <= 1.0 * timeline.rows).all(), name);
    for (Index k = 0; k < rows.size(); ++k) changes[k].*member = std::lround(rows[k]);
  }
  for (const auto& [name, member] : stored_change_edges) {
    const Matrix edges = group.read_matrix(name);
    require(edges.cols() == 3, name);
    for (Index e = 0; e < edges.rows(); ++e) {
      const auto [k, i, j] = std::array{edges(e, 0), edges(e, 1), edges(e, 2)};
      require(k >= 0 && k < changes.size() && i >= 0 && i < j && j < nodes, name);
      (changes[static_cast<std::size_t>(k)].*member).emplace_back(i, j);
    }
  }
  return timeline;
}

}  // namespace figlearn
