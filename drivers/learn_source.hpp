#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "base/progress.hpp"
#include "data/table.hpp"
#include "model/training.hpp"
#include "store/model_file.hpp"

namespace figlearn {

/// Shows each stage's progress: as a bar on a terminal, and as lines in a log.
class StageProgress : public StageMonitor {
 public:
  void begin(const std::string& stage) override;
  void step(double fraction) override;
  /// For a stage whose end is not known.
  void count_rows(std::size_t rows);
  /// Wipes the bar.
  void end() { progress_.reset(); }

 private:
  std::optional<Progress> progress_;
};

/// A table in a file, which is opened again for each pass over it.
class TableSource {
 public:
  /// `nodes`, if given, are a model's columns, to which the table's are matched.
  TableSource(std::filesystem::path path, TableOptions options, std::vector<std::string> nodes = {});

  /// Its notes are complete after a pass.
  const TableInfo& info() const { return reader_->info(); }
  /// This object and the progress must outlive the result.
  Observations observations(StageProgress& progress);
  /// Copies the format, and the nodes' places if the table has them.
  void describe(ModelFile& file) const;

 private:
  std::filesystem::path path_;
  TableOptions options_;
  std::vector<std::string> nodes_;
  std::unique_ptr<TableReader> reader_;
  /// Of the last pass, or 0.
  std::size_t rows_ = 0;
};

}  // namespace figlearn
