#include <algorithm>

#include "store/header_json.hpp"
#include "store/results_file.hpp"
#include "store/trial_columns.hpp"

namespace figlearn {
namespace {

using hdf5::Stored;

/// Writes one column at a time in slices, so that it needs little memory beside the rows.
class ColumnWriter {
 public:
  ColumnWriter(hdf5::Group group, const std::deque<Row>& rows) : group_(std::move(group)), rows_(rows) {}

  template <typename Get>
  void numbers(const std::string& name, Stored stored, bool compress, Get get) const {
    fill<double>(group_.create_column(name, rows_.size(), stored, compress), get);
  }

  /// `get` returns a view that outlives the call.
  template <typename Get>
  void texts(const std::string& name, Get get) const {
    std::size_t width = 0;
    for (const Row& row : rows_) width = std::max(width, std::string_view(get(row)).size());
    fill<std::string_view>(group_.create_text_column(name, rows_.size(), width, true), get);
  }

  void ids() const {
    constexpr std::size_t digits = 16;
    std::vector<std::string> slice(hdf5::Column::slice);
    std::size_t count = 0;
    fill<std::string_view>(group_.create_text_column("id", rows_.size(), digits, false),
                           [&](const Row& row) -> std::string_view {
                             return slice[count++ % slice.size()] = format_id(row.id);
                           });
  }

 private:
  template <typename Cell, typename Get>
  void fill(const hdf5::Column& column, Get get) const {
    std::vector<Cell> cells;
    std::size_t written = 0;
    for (const Row& row : rows_) {
      cells.push_back(get(row));
      if (cells.size() < hdf5::Column::slice && written + cells.size() < rows_.size()) continue;
      column.write(written, cells);
      written += cells.size();
      cells.clear();
    }
  }

  hdf5::Group group_;
  const std::deque<Row>& rows_;
};

void write_plan(const hdf5::Group& root, const Results& results) {
  hdf5::Group group = root.create_group("plan");
  SweepHeader header = results.header();
  header.provenance.clear();
  group.set_text("json", header_to_json(header));
  const ColumnWriter writer(std::move(group), results.rows());
  for (const Axis axis : all_axes) {
    writer.numbers(axis_name(axis), Stored::integer, true,
                   [&](const Row& row) { return row.trial.choices[axis]; });
  }
  if (results.plan().scores.empty()) return;
  // A score may be NaN, so the columns cannot tell which have been computed.
  writer.numbers("scored", Stored::real, true, [](const Row& row) {
    std::uint64_t bits = 0;
    for (std::size_t k = 0; k < row.own_scores.size(); ++k) bits |= std::uint64_t{row.has_own_score(k)} << k;
    return static_cast<double>(bits);
  });
}

void write_kept(const hdf5::Group& root, const Results& results) {
  if (results.kept().empty()) return;
  const hdf5::Group all = root.has("kept") ? root.group("kept") : root.create_group("kept");
  std::vector<std::string> present = all.members();
  std::ranges::sort(present);
  hdf5::LeanWriter writer(root);
  for (const auto& [id, load] : results.kept()) {
    const std::string trial = format_id(id);
    if (std::ranges::binary_search(present, trial)) continue;
    const hdf5::Group group = all.create_group(trial);
    const Kept kept = load();
    for_each_member(kept, [&](const std::string& name, const auto& member) {
      const bool is_sparse = 2 * (member.array() == 0).count() > member.size();
      writer.write(group, name, member, is_sparse || name == "adjacency" || name == "loss");
    });
  }
}

bool has_lean_kept(const std::filesystem::path& path) {
  if (std::error_code ignored; !std::filesystem::exists(path, ignored)) return false;
  const hdf5::Group root = hdf5::open_file(path);
  return root.has("kept") && root.integer("format_version") >= 3;
}

}  // namespace

void write_results_file(const Results& results, OutputFile& output, const std::filesystem::path& earlier) {
  const auto fill = [&](const hdf5::Group& root) {
    write_root(root, "results", results_format_version, results.header().provenance);
    write_plan(root, results);
    write_kept(root, results);
    // Last, since HDF5 can give back only the room at a file's end when the next run removes them.
    root.flush();
    write_trial_columns(ColumnWriter(root.create_group("trials"), results.rows()), results);
  };
  hdf5::write_file(output, fill, has_lean_kept(earlier) ? earlier : "", "kept");
}

}  // namespace figlearn
