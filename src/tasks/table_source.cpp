#include "tasks/table_source.hpp"

#include "base/errors.hpp"

namespace figlearn {
namespace {

TableOptions with_empty_rows(TableOptions options) {
  options.keeps_empty_rows = true;
  return options;
}

}  // namespace

TableSource::TableSource(std::filesystem::path path, TableOptions options, std::vector<std::string> nodes)
    : name_(path.string()),
      open_([path = std::move(path), options = with_empty_rows(std::move(options)),
             nodes = std::move(nodes)] { return open_table_for(nodes, path, options); }),
      reader_(open_()) {}

TableSource::TableSource(const MemoryTable& table, TableOptions options, std::vector<std::string> nodes)
    : name_(table.name),
      open_([&table, options = with_empty_rows(std::move(options)), nodes = std::move(nodes)] {
        return open_memory_table(table, options, nodes);
      }),
      reader_(open_()) {}

Observations TableSource::observations(StageMonitor& monitor) {
  const RowSource rows = [this, &monitor](const RowSink& sink) {
    std::vector<double> row(info().nodes.size());
    const bool is_first_pass = rows_ == 0;
    if (!is_first_pass) {
      reader_.reset();
      reader_ = open_();
    }
    std::size_t count = 0;
    while (info().nodes.size() == row.size() && reader_->next(row)) {
      sink(row);
      if (++count % 1024 != 0) continue;
      if (is_first_pass) {
        monitor.count_rows(count);
      } else {
        monitor.step(static_cast<double>(count) / static_cast<double>(rows_));
      }
    }
    if (!is_first_pass && count != rows_)
      throw InputError(info().source + ": changed while it was being read");
    rows_ = count;
  };
  return {info().source, info().nodes, rows, [this] { return reader_->label(); }};
}

void TableSource::describe(ModelFile& file) const {
  file.provenance.emplace_back("data", name_);
  file.provenance.emplace_back("data_format", info().format);
  const Coordinates& places = info().coordinates;
  if (places.empty()) return;
  const Columns& columns = file.model.columns;
  file.axes.assign(places.axes.begin(), places.axes.end());
  file.coordinates.resize(std::ssize(columns.nodes), 2);
  file.coordinates << columns.of_nodes(places.x).matrix(), columns.of_nodes(places.y).matrix();
}

}  // namespace figlearn
