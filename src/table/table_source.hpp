#pragma once

#include <filesystem>
#include <memory>

#include "base/monitor.hpp"
#include "data/in_memory_table.hpp"
#include "table/hidden_groups.hpp"
#include "table/observations.hpp"
#include "table/row_spool.hpp"

namespace figlearn {

/// A table in a file or in memory. The first pass over it decodes it, and later ones replay its rows. Only a
/// table for which the spool has no room is opened again.
class TableSource {
 public:
  /// `nodes`, if given, are a model's columns, to which the table's are matched.
  TableSource(const std::filesystem::path& path, TableOptions options,
              const std::vector<std::string>& nodes = {});
  /// The table must outlive this object. It may have up to `max_sparse_nodes` columns.
  TableSource(const InMemoryTable& table, TableOptions options, const std::vector<std::string>& nodes = {});

  /// As the user gave it.
  const std::string& name() const { return name_; }
  /// Its notes are complete after a pass.
  const TableInfo& info() const { return info_; }
  /// On a column that sorts the rows into groups. They are known after a pass, unless the table is to be
  /// filled.
  std::vector<std::string> warnings() const {
    return hidden_groups_ ? hidden_groups_->warnings() : std::vector<std::string>();
  }
  /// This object and the monitor must outlive the result.
  Observations observations(StageMonitor& monitor);
  /// The same, but no rows are kept for a replay.
  Observations for_one_pass(StageMonitor& monitor);

 private:
  using Opener = std::function<std::unique_ptr<TableReader>()>;

  TableSource(std::string name, Opener open, bool uses_disk);
  void decode(const RowSink& sink);

  std::string name_;
  Opener open_;
  /// Null between passes, and in a replay.
  std::unique_ptr<TableReader> reader_;
  TableInfo info_;
  std::optional<RowSpool> spool_;
  std::optional<HiddenGroups> hidden_groups_;
  std::string_view replayed_label_;
  /// Known after the first pass.
  std::size_t rows_ = 0;
};

}  // namespace figlearn
