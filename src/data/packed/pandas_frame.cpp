#include "data/packed/pandas_frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "data/names.hpp"
#include "data/packed/cell_texts.hpp"
#include "data/packed/pandas_blocks.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

/// The frames, each as one table, and then the datasets that are no part of one.
std::pair<std::vector<Variable>, std::size_t> frames_and_datasets(const Hdf5Input& root) {
  std::vector<Variable> datasets = root.datasets();
  std::vector<Variable> tables;
  for (const Variable& dataset : datasets) {
    const std::string_view name = base_name(dataset.name);
    if (!is_one_of(name, {"block0_values", "table"}) || name == dataset.name) continue;
    const std::string group = dataset.name.substr(0, dataset.name.size() - name.size() - 1);
    if (is_one_of(root.open(group).text("pandas_type"), {"frame", "frame_table"}))
      tables.push_back({group, {}, true});
  }
  const std::size_t frames = tables.size();
  std::erase_if(datasets, [&](const Variable& dataset) {
    return dataset.shape.size() < 2 || !dataset.numeric || dataset.name.find("/_i_") != std::string::npos ||
           std::ranges::any_of(
               tables, [&](const Variable& frame) { return dataset.name.starts_with(frame.name + "/"); });
  });
  tables.insert(tables.end(), datasets.begin(), datasets.end());
  return {tables, frames};
}

std::optional<std::string> choose_frame(const InputFile& file, std::string_view wanted) {
  const Hdf5Input root(file);
  if (!root.has_attribute("PYTABLES_FORMAT_VERSION")) return std::nullopt;
  const auto [tables, frames] = frames_and_datasets(root);
  if (wanted.starts_with('/')) wanted.remove_prefix(1);
  std::vector<std::string> names;
  for (const Variable& table : tables) names.push_back(table.name);
  if (frames == 0) return std::nullopt;
  if (wanted.empty() && names.size() == 1) return names[0];
  if (std::count(names.begin(), names.begin() + frames, wanted) > 0) return std::string(wanted);
  const auto is_wanted = [&](const Variable& dataset) {
    return dataset.name == wanted || base_name(dataset.name) == wanted;
  };
  if (std::ranges::any_of(root.datasets(), is_wanted)) return std::nullopt;
  file.fail(fmt::format("{}; choose one with --variable: {}",
                        wanted.empty() ? "holds several tables" : "has no table " + in_quotes(wanted),
                        some_names(names)));
}

/// Whether the index is 0, 1, 2, ..., which says nothing.
bool is_default_index(const FrameBlocks& frame) {
  if (frame.index.size() != 1 || !frame.index[0].names[0].empty()) return false;
  const std::vector<std::string> first = frame.index[0].read(0, std::min<std::size_t>(frame.rows, 1000));
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (whole_number(first[i]) != i) return false;
  }
  return true;
}

/// Gives the header, and then some rows at a time.
class FrameText {
 public:
  FrameText(const InputFile& file, FrameBlocks frame) : rows_(frame.rows) {
    blocks_ = std::move(frame.index);
    for (std::size_t level = 0; level < blocks_.size(); ++level) columns_.emplace_back(level, 0);
    std::multimap<std::string, Place> places;
    for (FrameBlock& block : frame.values) {
      for (std::size_t i = 0; i < block.names.size(); ++i)
        places.emplace(block.names[i], Place(blocks_.size(), i));
      blocks_.push_back(std::move(block));
    }
    for (const std::string& name : frame.columns) {
      const auto place = places.lower_bound(name);
      if (place == places.end() || place->first != name)
        file.fail("the frame is damaged: it lacks " + in_quotes(name));
      columns_.push_back(place->second);
      places.erase(place);
    }
    if (columns_.empty() || !places.empty()) file.fail("the frame's list of columns is damaged");
  }

  std::string operator()() {
    constexpr std::size_t cells_at_a_time = 1 << 16;
    const std::size_t count =
        has_header_ ? std::min(1 + cells_at_a_time / columns_.size(), rows_ - next_row_) : 1;
    if (count == 0) return "";
    std::vector<std::vector<std::string>> cells;
    cells.reserve(blocks_.size());
    for (const FrameBlock& block : blocks_)
      cells.push_back(has_header_ ? block.read(next_row_, count) : block.names);
    if (std::exchange(has_header_, true)) next_row_ += count;
    std::string text;
    for (std::size_t row = 0; row < count; ++row) {
      for (const auto& [block, column] : columns_) {
        append_cell(text, cells[block][row * blocks_[block].names.size() + column]);
        text += ',';
      }
      text.back() = '\n';
    }
    return text;
  }

 private:
  /// A block, and a column in it.
  using Place = std::pair<std::size_t, std::size_t>;

  std::vector<FrameBlock> blocks_;
  std::vector<Place> columns_;
  std::size_t rows_;
  std::size_t next_row_ = 0;
  bool has_header_ = false;
};

}  // namespace

std::optional<InputFile> frame_as_csv(const InputFile& file, const std::string& variable) {
  const std::optional<std::string> path = choose_frame(file, variable);
  if (!path) return std::nullopt;
  FrameBlocks frame = read_frame_blocks(file, *path);
  if (is_default_index(frame)) frame.index.clear();
  const std::size_t levels = frame.index.size();
  const std::string loss =
      frame.opaque.empty() ? ""
                           : fmt::format(
                                 "a column holds {}, which cannot be written as text; drop it, or convert it "
                                 "with astype(str)",
                                 in_quotes(frame.opaque));
  const InputFile csv(file.name(), FrameText(file, std::move(frame)));
  return csv.as({"HDF5, pandas frame " + in_quotes(*path), 0, true, levels, loss});
}

}  // namespace figlearn::tables
