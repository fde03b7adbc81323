#include "impute_record.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace figlearn {

ImputeRecord::ImputeRecord(const Columns& columns, const std::filesystem::path& truth,
                           const TableOptions& options)
    : columns_(columns),
      truth_(truth.empty() ? nullptr : open_table_for(columns.names, truth, options)),
      true_row_(columns.names.size(), gap_value),
      series_(columns) {}

void ImputeRecord::add(const FilledRow& row) {
  const std::string& label = row.label;
  ++rows_;
  if (wild_values_ == 0 && !row.wild.empty())
    first_wild_value_ = fmt::format("row {} of {}", rows_, columns_.names[row.wild.front()]);
  wild_values_ += row.wild.size();
  if (truth_) {
    const std::string& source = truth_->info().source;
    if (!truth_->next(true_row_)) {
      throw InputError(fmt::format("{}: ends before observation {} of the table with gaps", source, rows_));
    }
    if (const std::string other = truth_->label(); !other.empty() && !label.empty() && other != label) {
      throw InputError(fmt::format("{}: observation {} is \"{}\", but \"{}\" in the table with gaps", source,
                                   rows_, other, label));
    }
    tally_.add(values_of(row.known), values_of(row.values), values_of(row.deviations), true_row_);
  }
  series_.add(row, true_row_);
  if (examples_.size() == most_examples) return;
  Array known_nodes = row.known(columns_.nodes);
  if (!known_nodes.hasNaN()) return;
  examples_.push_back({label.empty() ? fmt::format("row {}", rows_) : label, std::move(known_nodes),
                       row.values(columns_.nodes), columns_.of_nodes(true_row_)});
}

std::string ImputeRecord::about_wild_values() const {
  if (wild_values_ == 0) return "";
  return fmt::format("{} far from all around {} kept, but not used to fill others: {}{}",
                     counted(wild_values_, "value"), wild_values_ == 1 ? "it was" : "them were",
                     wild_values_ == 1 ? "" : "the first is ", first_wild_value_);
}

void ImputeRecord::finish() {
  if (!truth_) return;
  const std::string& source = truth_->info().source;
  if (truth_->next(true_row_)) {
    throw InputError(fmt::format("{}: has more rows than the {} of the table with gaps", source, rows_));
  }
  if (tally_.values() == 0) throw InputError(source + ": has no value for any gap that was filled");
}

}  // namespace figlearn
