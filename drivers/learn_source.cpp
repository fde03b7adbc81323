#include "learn_source.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "base/errors.hpp"

namespace figlearn {

void StageProgress::begin(const std::string& stage) {
  Progress& progress = progress_.emplace(stage);
  if (isatty(STDERR_FILENO) == 0) progress.note(stage);
}

void StageProgress::step(double fraction) {
  if (progress_) progress_->show(fraction);
}

void StageProgress::count_rows(std::size_t rows) {
  if (progress_ && progress_->due()) progress_->show(0, fmt::format("{} rows", rows));
}

TableSource::TableSource(std::filesystem::path path, TableOptions options, std::vector<std::string> nodes)
    : path_(std::move(path)), options_(std::move(options)), nodes_(std::move(nodes)) {
  options_.keeps_empty_rows = true;
  reader_ = open_table_for(nodes_, path_, options_);
}

Observations TableSource::observations(StageProgress& progress) {
  const RowSource rows = [this, &progress](const RowSink& sink) {
    std::vector<double> row(info().nodes.size());
    const bool is_first_pass = rows_ == 0;
    if (!is_first_pass) {
      reader_.reset();
      reader_ = open_table_for(nodes_, path_, options_);
    }
    std::size_t count = 0;
    while (info().nodes.size() == row.size() && reader_->next(row)) {
      sink(row);
      if (++count % 1024 != 0) continue;
      if (is_first_pass) {
        progress.count_rows(count);
      } else {
        progress.step(static_cast<double>(count) / static_cast<double>(rows_));
      }
    }
    if (!is_first_pass && count != rows_)
      throw InputError(info().source + ": changed while it was being read");
    rows_ = count;
  };
  return {info().source, info().nodes, rows, [this] { return reader_->label(); }};
}

void TableSource::describe(ModelFile& file) const {
  file.provenance.emplace_back("data_format", info().format);
  const Coordinates& places = info().coordinates;
  if (places.empty()) return;
  const Columns& columns = file.model.columns;
  file.axes.assign(places.axes.begin(), places.axes.end());
  file.coordinates.resize(std::ssize(columns.nodes), 2);
  file.coordinates << columns.of_nodes(places.x).matrix(), columns.of_nodes(places.y).matrix();
}

}  // namespace figlearn
