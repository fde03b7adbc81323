#include "impute_record.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/errors.hpp"

namespace figlearn {

ImputeRecord::ImputeRecord(const Columns& columns, const std::filesystem::path& truth,
                           const TableOptions& options)
    : columns_(columns),
      truth_(truth.empty() ? nullptr : open_table_for(columns.names, truth, options)),
      true_row_(columns.names.size(), gap_value) {}

void ImputeRecord::add(std::string_view label, const std::vector<double>& known,
                       std::span<const double> filled, const std::vector<double>& deviations) {
  ++rows_;
  if (truth_) {
    const std::string& source = truth_->info().source;
    if (!truth_->next(true_row_)) {
      throw InputError(fmt::format("{}: ends before observation {} of the table with gaps", source, rows_));
    }
    if (const std::string other = truth_->label(); !other.empty() && !label.empty() && other != label) {
      throw InputError(fmt::format("{}: observation {} is \"{}\", but \"{}\" in the table with gaps", source,
                                   rows_, other, label));
    }
    tally_.add(known, filled, deviations, true_row_);
  }
  if (examples_.size() == most_examples) return;
  Array known_nodes = columns_.of_nodes(known);
  if (!known_nodes.hasNaN()) return;
  examples_.push_back({label.empty() ? fmt::format("row {}", rows_) : std::string(label),
                       std::move(known_nodes), columns_.of_nodes(filled), columns_.of_nodes(true_row_)});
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
