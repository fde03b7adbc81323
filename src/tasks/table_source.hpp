#pragma once

#include <filesystem>
#include <memory>

#include "data/memory_table.hpp"
#include "model/training.hpp"
#include "store/model_file.hpp"

namespace figlearn {

/// A table in a file or in memory, which is opened again for each pass over it.
class TableSource {
 public:
  /// `nodes`, if given, are a model's columns, to which the table's are matched.
  TableSource(std::filesystem::path path, TableOptions options, std::vector<std::string> nodes = {});
  /// The table must outlive this object.
  TableSource(const MemoryTable& table, TableOptions options, std::vector<std::string> nodes = {});

  /// Its notes are complete after a pass.
  const TableInfo& info() const { return reader_->info(); }
  /// This object and the monitor must outlive the result.
  Observations observations(StageMonitor& monitor);
  /// Copies its name, its format, and the nodes' places if the table has them.
  void describe(ModelFile& file) const;

 private:
  std::string name_;
  std::function<std::unique_ptr<TableReader>()> open_;
  std::unique_ptr<TableReader> reader_;
  /// Of the last pass, or 0.
  std::size_t rows_ = 0;
};

}  // namespace figlearn
