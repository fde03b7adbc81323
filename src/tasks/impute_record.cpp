#include "tasks/impute_record.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace figlearn {

ImputeRecord::ImputeRecord(const Columns& columns, std::unique_ptr<TableReader> truth)
    : columns_(columns),
      truth_(std::move(truth)),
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

void ImputeRecord::describe(const FillPlan& plan, ModelFile& file) const {
  file.kind = "impute";
  file.estimator = plan.name();
  file.series = plan.timing ? series_.result(plan.timing->clock.direction) : std::nullopt;
  file.examples = examples_;
  file.errors.clear();
  if (truth_) file.errors.push_back(tally_.result(plan.name()));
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

std::string about_gaps_left(std::size_t gaps, const Columns& columns) {
  return fmt::format("left {} in the columns that had too few values to learn from: {}", counted(gaps, "gap"),
                     list_names(columns.empty_names()));
}

}  // namespace figlearn
