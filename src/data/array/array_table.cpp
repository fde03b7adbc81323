#include "data/array/array_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "base/dates.hpp"
#include "data/limits.hpp"
#include "data/names.hpp"

namespace figlearn::tables {
namespace {

/// A node's value in observation t of a block of `count` is at `(outer * count + t) * run + inner`,
/// where `run` is the number of values that lie between one observation and the next.
struct NodeOffset {
  std::size_t outer = 0;
  std::size_t inner = 0;
};

class ArrayTable final : public TableReader {
 public:
  ArrayTable(InputFile file, std::unique_ptr<ArraySource> source, const TableOptions& options)
      : file_(std::move(file)), source_(std::move(source)) {
    const ArrayLayout& layout = source_->layout();
    slab_.axis = options.transpose ? layout.shape.size() - 1 : layout.time_axis;
    observations_ = layout.shape[slab_.axis];
    width_ = element_count(Slab{slab_.axis, 0, 1}.extents(layout.shape));
    check_size(options);
    info_.source = file_.name();
    info_.format = layout.format;
    info_.is_single_precision = layout.is_single_precision;
    source_->describe(slab_.axis, width_, info_);
    if (info_.nodes.empty() && !options.transpose && options.header != false)
      check_names_of_rows(options.most_nodes);
    settle_names();
    find_offsets();
    leave_out(options.ignore);

    constexpr std::size_t usual_block = 1 << 18;
    constexpr std::size_t largest_block = 1 << 25;
    // Whole chunks, where they fit, are unpacked only once.
    const std::size_t chunk = layout.chunk.empty() ? 1 : std::max<std::size_t>(1, layout.chunk[slab_.axis]);
    block_rows_ = std::min(std::max(chunk, usual_block / width_ / chunk * chunk), largest_block / width_);
  }

  bool next(std::span<double> row) override {
    if (position_ == observations_) return false;
    if (position_ == slab_.first + slab_.count) {
      slab_.first = position_;
      slab_.count = std::min(block_rows_, observations_ - position_);
      block_.resize(slab_.count * width_);
      source_->read(slab_, block_);
    }
    const std::size_t t = position_++ - slab_.first;
    for (std::size_t node = 0; node < offsets_.size(); ++node)
      row[node] = block_[(offsets_[node].outer * slab_.count + t) * run_ + offsets_[node].inner];
    return true;
  }

  std::string label() const override { return source_->label(position_ - 1); }

 private:
  void check_size(const TableOptions& options) const {
    const Extents& shape = source_->layout().shape;
    const std::string array = fmt::format("the array of {}", fmt::join(shape, " x "));
    if (element_count(shape) == 0) file_.fail(array + " is empty");
    if (element_count(shape) > max_array_values) {
      file_.fail(fmt::format("{} has more than the limit of {} values", array, max_array_values));
    }
    const std::size_t most = options.region ? max_grid_points : options.most_nodes + options.ignore.size();
    if (width_ > most) {
      file_.fail(fmt::format("{} has {} nodes, more than the limit of {}; see --transpose and --region",
                             array, width_, most));
    }
  }

  /// Names for the rows and none for the columns suggest that the array lies on its side.
  void check_names_of_rows(std::size_t most_nodes) {
    const ArrayLayout& layout = source_->layout();
    if (layout.shape.size() != 2 || layout.states_its_axes || observations_ > most_nodes) return;
    TableInfo turned;
    source_->describe(1, observations_, turned);
    if (std::set(turned.nodes.begin(), turned.nodes.end()).size() != observations_ ||
        looks_like_time(turned.nodes[0]))
      return;
    const std::string doubt =
        fmt::format("its {} fit the rows, and none fit the {}; give --transpose if the rows are the nodes",
                    counted(observations_, "name"), counted(width_, "column"));
    if (observations_ < width_) file_.fail(doubt + ", or --no-header if the columns are");
    info_.notes.push_back(doubt);
  }

  void settle_names() {
    const std::set<std::string_view> distinct(info_.nodes.begin(), info_.nodes.end());
    info_.named = distinct.size() == width_ && !distinct.contains("");
    if (info_.named) return;
    if (!info_.nodes.empty())
      info_.notes.emplace_back("the file's names are not all different; numbered the nodes");
    info_.nodes.clear();
    for (std::size_t node = 0; node < width_; ++node) info_.nodes.push_back(default_name(node));
  }

  void find_offsets() {
    const ArrayLayout& layout = source_->layout();
    const std::size_t rank = layout.shape.size();
    const auto is_inner = [&](std::size_t axis) { return (axis > slab_.axis) != layout.column_major; };
    Extents strides(rank);
    std::size_t outer_stride = 1;
    for (std::size_t k = 0; k < rank; ++k) {
      const std::size_t axis = layout.column_major ? k : rank - 1 - k;
      if (axis == slab_.axis) continue;
      std::size_t& stride = is_inner(axis) ? run_ : outer_stride;
      strides[axis] = stride;
      stride *= layout.shape[axis];
    }
    offsets_.resize(width_);
    for (std::size_t node = 0; node < width_; ++node) {
      for (std::size_t axis = rank, rest = node; axis-- > 0;) {
        if (axis == slab_.axis) continue;
        (is_inner(axis) ? offsets_[node].inner : offsets_[node].outer) +=
            rest % layout.shape[axis] * strides[axis];
        rest /= layout.shape[axis];
      }
    }
  }

  void leave_out(const std::vector<std::string>& ignore) {
    const std::vector<std::size_t> found = find_columns(ignore, info_.nodes, file_.name(), "--ignore");
    const std::set<std::size_t, std::greater<>> from_last(found.begin(), found.end());
    for (const std::size_t node : from_last) {
      const auto erase = [node](auto& list) {
        if (!list.empty()) list.erase(list.begin() + static_cast<std::ptrdiff_t>(node));
      };
      info_.left_out.insert(info_.left_out.begin(), {info_.nodes[node], "--ignore"});
      erase(info_.nodes);
      erase(offsets_);
      erase(info_.coordinates.x);
      erase(info_.coordinates.y);
    }
  }

  InputFile file_;
  std::unique_ptr<ArraySource> source_;
  std::size_t observations_ = 0;
  std::size_t width_ = 0;
  std::size_t run_ = 1;
  std::vector<NodeOffset> offsets_;
  std::size_t block_rows_ = 0;
  Slab slab_;
  std::vector<double> block_;
  std::size_t position_ = 0;
};

}  // namespace

std::unique_ptr<TableReader> open_array_table(const InputFile& file, std::unique_ptr<ArraySource> source,
                                              const TableOptions& options) {
  return std::make_unique<ArrayTable>(file, std::move(source), options);
}

}  // namespace figlearn::tables
