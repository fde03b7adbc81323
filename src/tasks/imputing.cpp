#include "tasks/imputing.hpp"

#include <fmt/format.h>

#include <set>

#include "base/errors.hpp"
#include "base/progress.hpp"
#include "base/text.hpp"
#include "data/text/cell.hpp"
#include "model/fill_planning.hpp"
#include "model/study/group_filler.hpp"
#include "table/study.hpp"

namespace figlearn {

namespace {

FillOptions fill_options(const ModelFile& file, const ImputeRequest& request) {
  FillOptions options{find_estimator(request.estimator), order_named(request.order), request.seed};
  if (request.max_gap)
    options.max_gap = static_cast<Index>(std::min<std::size_t>(*request.max_gap, PTRDIFF_MAX));
  options.is_discrete = request.is_discrete;
  if (file.sparse && file.sparse->imputer) options.sparse = &*file.sparse->imputer;
  return options;
}

Model outline_of(const ModelFile& file) {
  Model outline;
  if (!file.sparse) return outline;
  outline.columns = file.sparse->columns;
  outline.rows = file.sparse->rows;
  outline.bounds = file.sparse->bounds;
  outline.values = file.sparse->values;
  outline.groups = file.sparse->groups;
  return outline;
}

/// Two files may spell one time in two ways.
bool are_same_labels(const std::string& a, const std::string& b) {
  return a.empty() || b.empty() || a == b || std::ranges::any_of(time_formats, [&](TimeFormat format) {
           const std::optional<double> time = read_time(a, format);
           return is_calendar(format) && time &&
                  (time == read_time(b, format) || time == read_time(b, TimeFormat::year_first));
         });
}

}  // namespace

Filling::Filling(const ModelFile& file, Observations table, const ImputeRequest& request,
                 std::unique_ptr<TableReader> truth)
    : outline_(outline_of(file)),
      model_(file.sparse ? outline_ : file.model),
      table_(std::move(table)),
      truth_(std::move(truth)),
      true_row_(truth_ ? model_.columns.names.size() : 0),
      record_(model_) {
  if (file.is_graph_only())
    throw InputError("the model holds only a graph, and cannot fill gaps; learn it without --graph-only");
  if (!model_.groups) {
    if (!request.groups.empty()) throw InputError("the model has no groups; learn it with --group too");
    plan_ = plan_filling(model_, table_, fill_options(file, request));
    return;
  }
  FilledGroups filled = fill_groups(model_, table_, request.groups, fill_options(file, request));
  plan_ = std::move(filled.plan);
  of_groups_ = std::move(filled.rows);
}

void Filling::fill_rows(bool wants_deviations, const FilledRowSink& receive) {
  const auto recording = [&](Index number, const FilledRow& row) {
    record(row);
    receive(number, row);
  };
  if (!model_.groups) fill_table(model_, plan_, table_, recording, wants_deviations || truth_);
  for (Index t = 0; t < std::ssize(of_groups_); ++t) recording(t, of_groups_[t]);
  check_end_of_truth();
}

RewriteSummary Filling::rewrite(const std::filesystem::path& path, const TableOptions& options,
                                OutputFile& filled, OutputFile* deviations) {
  Progress progress("writing " + filled.path().string());
  const FilledRows rows = [&](const auto& write) {
    fill_rows(deviations != nullptr, [&](Index place, const FilledRow& row) {
      write({values_of(row.known), values_of(row.values), values_of(row.deviations)});
      if (progress.due()) progress.show(0, counted(place + 1, "row"));
    });
  };
  return rewrite_table(model_.columns.names, path, options, rows, filled, deviations);
}

void Filling::describe(ModelFile& file) const {
  file.kind = "impute";
  file.fills = record_.report(plan_);
  if (truth_) file.fills.errors.push_back(record_.tally().result(plan_.name()));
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
    if (const std::string other = truth_->label(); !are_same_labels(other, row.label)) {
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

std::vector<std::string> groups_in_file(const ModelFile& file, const std::filesystem::path& path,
                                        TableOptions options, const std::string& column) {
  const std::optional<GroupModel>& groups = file.groups();
  if (!groups) return std::vector<std::string>(column.empty() ? 0 : 1);
  const std::string& wanted = column.empty() ? groups->column : column;
  if (wanted.empty()) return {name_without_extensions(path)};
  options.design = {wanted};
  Study study;
  study.group =
      add_table(study, *open_table_for(file.columns().names, path, options), "", options.design).front();
  if (study.group.cells.empty()) {
    throw InputError(
        fmt::format("{}: has no column {} to tell each row's group; add it, or name another with --group",
                    path.string(), tables::in_quotes(wanted)));
  }
  settle_design(study, options.missing);
  // A name that several of the model's tables had is known by its table too.
  const std::set<std::string> known(groups->names.begin(), groups->names.end());
  const std::string prefix = name_without_extensions(path) + "/";
  for (std::string& cell : study.group.cells) {
    if (known.contains(prefix + cell)) cell.insert(0, prefix);
  }
  return study.group.cells;
}

std::string Filling::about_gaps_left(std::size_t gaps) const {
  std::vector<std::string> places;
  if (!plan_.long_runs.empty()) places.emplace_back("in runs longer than --max-gap");
  if (const std::vector<std::string> empty = model_.columns.empty_names(); !empty.empty())
    places.push_back("in the columns that had too few values to learn from: " + list_names(empty));
  return fmt::format("left {} {}", counted(gaps, "gap"), join(places, ", and "));
}

}  // namespace figlearn
