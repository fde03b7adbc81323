#include "table/table_source.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "data/names.hpp"

namespace figlearn {
namespace {

TableOptions with_empty_rows(TableOptions options) {
  options.keeps_empty_rows = true;
  return options;
}

TableOptions of_any_width(TableOptions options) {
  options.most_nodes = max_sparse_nodes;
  return options;
}

}  // namespace

// Only a file that is learned from is worth a temporary file. One that is to be filled has only two passes
// here, and a table in memory is cheap to read again.

TableSource::TableSource(const std::filesystem::path& path, TableOptions options,
                         const std::vector<std::string>& nodes)
    : TableSource(
          path.string(),
          [path, nodes, options = with_empty_rows(std::move(options))] {
            return open_table_for(nodes, path, options);
          },
          nodes.empty()) {
  if (nodes.empty()) hidden_groups_.emplace(info_);
}

TableSource::TableSource(const InMemoryTable& table, TableOptions options,
                         const std::vector<std::string>& nodes)
    : TableSource(
          table.name,
          [&table, nodes, options = of_any_width(with_empty_rows(std::move(options)))] {
            return open_in_memory(table, options, nodes);
          },
          false) {
  if (nodes.empty()) hidden_groups_.emplace(info_);
}

TableSource::TableSource(std::string name, Opener open, bool uses_disk)
    : name_(std::move(name)), open_(std::move(open)), reader_(open_()), info_(reader_->info()) {
  spool_.emplace(info_.nodes.size(), [uses_disk] { return uses_disk ? room_in_temporary_folder() : 0; });
}

Observations TableSource::observations(StageMonitor& monitor) {
  const RowSource rows = [this, &monitor](const RowSink& sink) {
    std::size_t count = 0;
    const std::size_t rows_a_step = std::clamp<std::size_t>((1 << 20) / info_.nodes.size(), 1, 1024);
    const RowSink counting = [&](std::span<const double> row) {
      sink(row);
      if (++count % rows_a_step != 0) return;
      rows_ == 0 ? monitor.count_rows(count) : monitor.step(static_cast<double>(count) / rows_);
    };
    if (rows_ > 0 && spool_) {
      spool_->replay([&](std::span<const double> row, std::string_view label) {
        replayed_label_ = label;
        counting(row);
      });
    } else {
      decode(counting);
    }
    if (rows_ > 0 && count != rows_) throw InputError(info_.source + ": changed while it was being read");
    rows_ = count;
  };
  return {info_.source,
          info_.nodes,
          rows,
          [this] { return reader_ ? reader_->label() : std::string(replayed_label_); },
          series::Direction::oldest_first,
          tables::is_time_name(info_.label_column.value_or(""))};
}

Observations TableSource::for_one_pass(StageMonitor& monitor) {
  spool_.reset();
  return observations(monitor);
}

void TableSource::decode(const RowSink& sink) {
  if (!reader_) reader_ = open_();
  std::vector<double> row(info_.nodes.size());
  while (reader_->info().nodes.size() == row.size() && reader_->next(row)) {
    if (spool_ && !spool_->add(row, reader_->label())) spool_.reset();
    if (hidden_groups_ && rows_ == 0) hidden_groups_->add(row, *reader_);
    sink(row);
  }
  if (rows_ == 0) info_ = reader_->info();
  reader_.reset();
}

}  // namespace figlearn
