#include "data/packed/pandas_blocks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/dates.hpp"
#include "data/limits.hpp"
#include "data/packed/cell_texts.hpp"
#include "data/packed/pickle.hpp"
#include "data/packed/time_zone.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

using Texts = std::vector<std::string>;
using ReadCells = decltype(FrameBlock::read);

/// For cells that count ticks: of "date" days, of "timedelta64" anything, and else a part of a second.
Texts as_times(Texts cells, const std::string& kind, const std::optional<TimeZone>& zone, bool& has_clock) {
  constexpr std::int64_t no_time = INT64_MIN;
  std::vector<std::int64_t> ticks(cells.size(), no_time);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    std::from_chars(cells[i].data(), cells[i].data() + cells[i].size(), ticks[i]);
    if (ticks[i] == no_time) cells[i].clear();
  }
  if (kind.starts_with("timedelta64")) return cells;
  const auto has_unit = [&](const char* unit) { return kind.find(unit) != std::string::npos; };
  const std::int64_t second = kind == "date" || has_unit("[s") ? 1
                              : has_unit("[ms")                ? 1000
                              : has_unit("[us")                ? 1'000'000
                                                               : 1'000'000'000;
  constexpr std::int64_t farthest = 9'200'000'000'000'000'000;  // An offset still fits beside it.
  std::vector<std::int64_t> offsets(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    ticks[i] = std::clamp(ticks[i], -farthest, farthest);
    if (kind == "date") ticks[i] = 86400 * (std::clamp<std::int64_t>(ticks[i], 1, 4'000'000) - 719'163);
    has_clock = has_clock || zone || (!cells[i].empty() && ticks[i] % (86400 * second) != 0);
    offsets[i] = zone ? ticks[i] / second : 0;
  }
  if (zone) offsets = zone->offsets(std::move(offsets));
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::int64_t offset = offsets[i] / 60 * 60;
    if (cells[i].empty()) continue;
    cells[i] = date_text(ticks[i] + offset * second, second, has_clock) + (zone ? offset_text(offset) : "");
  }
  return cells;
}

/// `kind` is NumPy's name for the cells' type, such as "datetime64[us, UTC]". `zone` may be empty.
ReadCells as_dates_if(const std::string& kind, const std::string& zone, ReadCells read) {
  if (kind != "date" && !kind.starts_with("datetime64") && !kind.starts_with("timedelta64")) return read;
  const bool is_zoned = !zone.empty() && !zone.starts_with("N.") && kind.starts_with("datetime64");
  return [read, kind, own = is_zoned ? std::optional(TimeZone(zone)) : std::nullopt, has_clock = false](
             std::size_t first, std::size_t count) mutable {
    return as_times(read(first, count), kind, own, has_clock);
  };
}

/// Of cells that hold a place among the `levels`, or -1.
ReadCells decoded(ReadCells codes, Texts levels) {
  return [codes = std::move(codes), levels = std::move(levels)](std::size_t first, std::size_t count) {
    Texts cells = codes(first, count);
    for (std::string& cell : cells) {
      const std::uint64_t place = whole_number(cell).value_or(levels.size());
      cell = place < levels.size() ? levels[place] : "";
    }
    return cells;
  };
}

class FrameGroup {
 public:
  FrameGroup(InputFile file, std::string path)
      : file_(std::move(file)), path_(std::move(path)), group_(Hdf5Input(file_).open(path_)) {}

  FrameBlocks blocks() const {
    FrameBlocks frame = group_.text("pandas_type") == "frame" ? fixed_blocks() : table_blocks();
    if (static_cast<double>(frame.rows) * static_cast<double>(frame.columns.size()) > max_array_values)
      file_.fail(fmt::format("the frame has more than the limit of {} values", max_array_values));
    frame.opaque = opaque_;
    return frame;
  }

 private:
  using Dataset = std::shared_ptr<const Hdf5Input>;

  void require(bool holds, const std::string& part) const {
    if (holds) return;
    file_.fail(fmt::format("the frame {} is damaged, empty or of an unknown kind at {}; save it as CSV",
                           in_quotes(path_), in_quotes(part)));
  }

  Dataset dataset(const std::string& name) const {
    Dataset opened = std::make_shared<const Hdf5Input>(group_.open(name));
    opened->chunk();  // It refuses a compression that HDF5 lacks.
    require(!opened->shape().empty(), name);
    return opened;
  }

  std::size_t count_in(const std::string& attribute) const {
    const std::vector<double> count = group_.numeric_attribute(attribute.c_str()).values;
    require(count.size() == 1 && count[0] >= 1 && count[0] <= max_cells_in_row, attribute);
    return static_cast<std::size_t>(count[0]);
  }

  Texts unpickled(const std::string& pickle, const std::string& part) const {
    std::optional<Texts> texts = pickled_texts(pickle);
    require(texts.has_value(), part);
    return std::move(texts).value_or(Texts());
  }

  /// Of a dataset of the format "fixed", and how many rows it has.
  std::pair<ReadCells, std::size_t> array(const std::string& name, std::size_t width) const {
    const Dataset data = dataset(name);
    require(width > 0, name);
    if (data->text("PSEUDOATOM") == "object") {
      const auto cells = std::make_shared<const Texts>(unpickled(data->first_byte_string(), name));
      const auto is_opaque = [](const std::string& cell) { return cell.starts_with(opaque_object); };
      if (const auto cell = std::ranges::find_if(*cells, is_opaque); cell != cells->end()) opaque_ = *cell;
      const auto read = [cells, width](std::size_t first, std::size_t count) {
        return Texts(cells->begin() + first * width, cells->begin() + (first + count) * width);
      };
      return {read, cells->size() / width};
    }
    const Extents shape = data->shape();
    const std::size_t axis = width == 1 && shape[0] == 1 ? shape.size() - 1 : 0;
    const auto read = [data, width, axis](std::size_t first, std::size_t count) {
      return data->cells("", {axis, first, count}, count * width);
    };
    return {as_dates_if(data->text("kind") + data->text("value_type"), data->text("tz"), read), shape[axis]};
  }

  /// One block for each of its levels.
  std::pair<std::vector<FrameBlock>, std::size_t> axis(const std::string& key) const {
    const auto heading = [&](const std::string& name) {
      const std::string text = dataset(name)->text("name");
      return Texts{text == "N." ? "" : text};  // None, pickled
    };
    if (group_.text(key + "_variety") != "multi") {
      auto [read, length] = array(key, 1);
      return {{{heading(key), read}}, length};
    }
    std::pair<std::vector<FrameBlock>, std::size_t> levels;
    for (std::size_t i = 0; i < count_in(key + "_nlevels"); ++i) {
      const std::string level = fmt::format("{}_level{}", key, i);
      const auto [values, count] = array(level, 1);
      const auto [codes, length] = array(fmt::format("{}_label{}", key, i), 1);
      require(count <= max_long_rows && (i == 0 || length == levels.second), level);
      levels.first.push_back({heading(level), decoded(codes, values(0, count))});
      levels.second = length;
    }
    return levels;
  }

  Texts names_on(const std::string& key) const {
    const auto [levels, length] = axis(key);
    require(length <= max_cells_in_row, key);
    Texts names(length);
    for (const FrameBlock& level : levels) {
      const Texts parts = level.read(0, length);
      for (std::size_t i = 0; i < length; ++i) names[i] += (names[i].empty() ? "" : " ") + parts[i];
    }
    return names;
  }

  FrameBlocks fixed_blocks() const {
    FrameBlocks frame;
    std::tie(frame.index, frame.rows) = axis("axis1");
    frame.columns = names_on("axis0");
    for (std::size_t i = 0; i < count_in("nblocks"); ++i) {
      const Texts names = names_on(fmt::format("block{}_items", i));
      const std::string values = fmt::format("block{}_values", i);
      const auto [read, rows] = array(values, names.size());
      require(rows == frame.rows, values);
      frame.values.push_back({names, read});
    }
    return frame;
  }

  /// Of a field of the format "table". A pickled dictionary for each field holds its zone, or refers to that
  /// of an earlier one.
  std::string zone_of(const std::string& name) const {
    const std::string info = group_.text("info");
    const std::size_t key = info.find("Vtz\n");
    const std::size_t start = info.find("V" + name + "\n");
    if (key == std::string::npos || start == std::string::npos) return "";
    const std::string own = info.substr(start, info.find("\nssV", start) - start);
    const std::string reference = "g" + split(info.substr(key + 4, 20), '\n')[0].erase(0, 1) + "\n";
    const std::size_t body = own.find("(d");
    if (body == std::string::npos || own.compare(own.find('\n', body) + 1, 1, "s") == 0) return "";
    const std::size_t at = std::min(own.find("Vtz\n"), own.find(reference));
    if (at == std::string::npos) return "";
    return own.compare(at, reference.size() + 1, reference + "g") == 0 ? info.substr(key) : own.substr(at);
  }

  ReadCells field(const Dataset& table, const std::string& name, std::size_t width) const {
    return as_dates_if(table->text(name + (name == "index" ? "_kind" : "_dtype")), zone_of(name),
                       [table, name, width](std::size_t first, std::size_t count) {
                         return table->cells(name, {0, first, count}, count * width);
                       });
  }

  FrameBlocks table_blocks() const {
    const Dataset table = dataset("table");
    FrameBlocks frame{table->shape()[0], {{{""}, field(table, "index", 1)}}, {}, {}};
    for (const std::string& name : unpickled(group_.text("values_cols"), "values_cols")) {
      const Texts names = unpickled(table->text(name + "_kind"), name);
      ReadCells read = field(table, name, names.size());
      if (table->text(name + "_meta") == "category") {
        const Dataset levels = dataset("meta/" + name + "/meta/table");
        require(levels->shape()[0] <= max_cells_in_row, name);
        read = decoded(read, field(levels, "values", 1)(0, levels->shape()[0]));
      }
      frame.values.push_back({names, read});
    }
    frame.columns = unpickled(names_list(group_.text("non_index_axes")), "non_index_axes");
    return frame;
  }

  /// The pickle of [(1, names)], cut off where the names are complete.
  static std::string names_list(const std::string& pickle) {
    return pickle.substr(0, pickle.rfind("atp")) + "a.";
  }

  InputFile file_;
  std::string path_;
  Hdf5Input group_;
  mutable std::string opaque_;
};

}  // namespace

FrameBlocks read_frame_blocks(const InputFile& file, const std::string& path) {
  return FrameGroup(file, path).blocks();
}

}  // namespace figlearn::tables
