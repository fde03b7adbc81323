#pragma once

#include <functional>

#include "data/gap_marks.hpp"
#include "data/input_file.hpp"
#include "data/pair_matrix.hpp"
#include "data/table.hpp"

namespace figlearn::tables {

/// A table of any format with the options that all formats share applied: coordinates, a region, the numbers
/// that mark gaps, and the order of a model's nodes.
class SelectedTable final : public TableReader {
 public:
  /// With a `model`, its nodes are the columns and rows without a value are kept.
  SelectedTable(const InputFile& file, const TableOptions& options, const std::vector<std::string>& model);
  /// The same of a table that is open already. Its values may be infinite.
  SelectedTable(std::unique_ptr<TableReader> table, const TableOptions& options,
                const std::vector<std::string>& model);

  bool next(std::span<double> row) override;
  std::string label() const override { return file_table_->label(); }
  std::optional<std::string> left_out_cell(std::size_t place) const override {
    return file_table_->left_out_cell(place);
  }

  /// The file's own nodes, and for each its place in a row, if it has one.
  const std::vector<std::string>& file_nodes() const { return file_table_->info().nodes; }
  const std::vector<std::optional<std::size_t>>& places() const { return places_; }
  /// The values of the file's own nodes in the row just read.
  const std::vector<double>& file_row() const { return file_row_; }

 private:
  std::vector<std::size_t> nodes_in_region(const std::optional<Region>& region,
                                           const Coordinates& coordinates);
  void select(const std::vector<std::size_t>& nodes, std::size_t most);
  void match(const std::vector<std::size_t>& nodes, const std::vector<std::string>& model);
  void match_by_name(const std::vector<std::size_t>& nodes, const std::vector<std::string>& model);
  void keep_coordinates(const Coordinates& all);
  void check_infinities();
  void replace_limits(std::span<double> row);
  std::vector<double> spreads_of_nodes(TableReader& table, const TableOptions& options) const;
  void check_orientation();
  void finish();
  [[noreturn]] void fail(std::string_view cause) const;

  /// Keeps what was unpacked for as long as it is read.
  std::optional<InputFile> file_;
  /// Only of a text that is learned from, which is read again if it has limits. As a function, it keeps the
  /// readers of files out of the shared library.
  std::function<std::vector<double>()> read_spreads_;
  std::vector<double> spreads_;
  std::unique_ptr<TableReader> file_table_;
  std::vector<std::optional<std::size_t>> places_;
  std::vector<double> file_row_;
  GapMarks marks_{{}, {}};
  PairMatrixCheck pair_matrix_;
  bool is_for_model_;
  bool keeps_empty_rows_;
  bool infinity_is_gap_;
  bool may_be_sideways_ = false;
  std::vector<std::string> own_notes_;
  std::size_t rows_ = 0;
  std::size_t empty_rows_ = 0;
  bool finished_ = false;
};

}  // namespace figlearn::tables
