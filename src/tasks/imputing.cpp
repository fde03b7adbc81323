#include "tasks/imputing.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "base/progress.hpp"
#include "base/text.hpp"
#include "model/fill_planning.hpp"

namespace figlearn {
namespace {

constexpr std::size_t most_kept_deviations = 1 << 21;

/// Fills the rows that are being rewritten, with a reader of its own that runs as far ahead as it must.
class FillerAhead {
 public:
  FillerAhead(const Model& model, const FillPlan& plan, bool wants_deviations,
              const std::filesystem::path& path, const TableOptions& options)
      : filler_(model, plan, wants_deviations),
        ahead_(plan.timing ? open_table_for(model.columns.names, path, options) : nullptr) {}

  FilledRow fill(std::span<const double> row, std::string_view label) {
    if (!ahead_) filler_.add(row, std::string(label));
    for (std::vector<double> next(row.size()); !filler_.has_row();) {
      if (ahead_->next(next)) {
        filler_.add(next, ahead_->label());
        continue;
      }
      filler_.finish();
      if (!filler_.has_row()) throw InputError(ahead_->info().source + ": changed while it was being read");
    }
    return filler_.take();
  }

 private:
  TableFiller filler_;
  std::unique_ptr<TableReader> ahead_;
};

}  // namespace

Filling::Filling(const Model& model, Observations table, const ImputeRequest& request,
                 std::unique_ptr<TableReader> truth)
    : model_(model),
      table_(std::move(table)),
      plan_(plan_filling(model, table_, find_estimator(request.estimator), order_named(request.order),
                         request.seed)),
      truth_(std::move(truth)),
      true_row_(truth_ ? model.columns.names.size() : 0),
      record_(model.columns) {}

void Filling::fill_rows(bool wants_deviations, const std::function<void(Index, const FilledRow&)>& receive) {
  const auto recording = [&](Index number, const FilledRow& row) {
    record(row);
    receive(number, row);
  };
  fill_table(model_, plan_, table_, recording, wants_deviations || truth_);
  check_end_of_truth();
}

RewriteSummary Filling::rewrite(const std::filesystem::path& path, const TableOptions& options,
                                OutputFile& filled, OutputFile* deviations) {
  const auto write = [&](OutputFile& output, KnownCells cells, const FillRow& fill) {
    Progress progress("writing " + output.path().string());
    std::size_t rows = 0;
    const FillRow counting = [&](std::span<double> row, std::string_view label) {
      fill(row, label);
      ++rows;
      if (progress.due()) progress.show(0, counted(rows, "row"));
    };
    return rewrite_table(model_.columns.names, path, options, output, counting, cells);
  };
  // Smoothing is dear, so it is done again only if the deviations are too many to keep.
  std::vector<Array> kept;
  const std::size_t most_kept =
      plan_.timing && deviations != nullptr ? most_kept_deviations / model_.columns.names.size() : 0;
  auto filler = std::make_unique<FillerAhead>(model_, plan_, truth_ != nullptr, path, options);
  RewriteSummary summary =
      write(filled, KnownCells::keep, [&](std::span<double> row, std::string_view label) {
        FilledRow result = filler->fill(row, label);
        as_array(row) = result.values;
        record(result);
        if (kept.size() < most_kept) kept.push_back(std::move(result.deviations));
      });
  check_end_of_truth();
  if (deviations == nullptr) return summary;

  filler.reset();
  if (kept.size() < summary.rows) filler = std::make_unique<FillerAhead>(model_, plan_, true, path, options);
  std::size_t next = 0;
  write(*deviations, KnownCells::replace, [&](std::span<double> row, std::string_view label) {
    as_array(row) = filler ? filler->fill(row, label).deviations : kept.at(next++);
  });
  return summary;
}

void Filling::describe(ModelFile& file) const {
  file.kind = "impute";
  file.estimator = plan_.name();
  file.series = record_.series(plan_);
  file.examples = record_.examples();
  file.errors.clear();
  if (truth_) file.errors.push_back(record_.tally().result(plan_.name()));
}

std::string Filling::about_outliers() const {
  if (outliers_ == 0) return "";
  return fmt::format("{} far from all around {} kept, but not used to fill others: {}{}",
                     counted(outliers_, "value"), outliers_ == 1 ? "it was" : "them were",
                     outliers_ == 1 ? "" : "the first is ", first_outlier_);
}

void Filling::record(const FilledRow& row) {
  ++rows_;
  if (outliers_ == 0 && !row.outliers.empty())
    first_outlier_ = fmt::format("row {} of {}", rows_, model_.columns.names[row.outliers.front()]);
  outliers_ += row.outliers.size();
  if (truth_) {
    const std::string& source = truth_->info().source;
    if (!truth_->next(true_row_))
      throw InputError(fmt::format("{}: ends before observation {} of the table with gaps", source, rows_));
    if (const std::string other = truth_->label();
        !other.empty() && !row.label.empty() && other != row.label) {
      throw InputError(fmt::format("{}: observation {} is \"{}\", but \"{}\" in the table with gaps", source,
                                   rows_, other, row.label));
    }
  }
  record_.add(row, rows_, true_row_);
}

void Filling::check_end_of_truth() {
  if (!truth_) return;
  const std::string& source = truth_->info().source;
  if (truth_->next(true_row_)) {
    throw InputError(fmt::format("{}: has more rows than the {} of the table with gaps", source, rows_));
  }
  if (record_.tally().values() == 0) throw InputError(source + ": has no value for any gap that was filled");
}

std::string about_gaps_left(std::size_t gaps, const Columns& columns) {
  return fmt::format("left {} in the columns that had too few values to learn from: {}", counted(gaps, "gap"),
                     list_names(columns.empty_names()));
}

}  // namespace figlearn
