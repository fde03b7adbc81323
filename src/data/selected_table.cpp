#include "data/selected_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/censoring.hpp"
#include "base/dates.hpp"
#include "base/errors.hpp"
#include "base/statistics.hpp"
#include "data/coordinates.hpp"
#include "data/format.hpp"
#include "data/names.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {

SelectedTable::SelectedTable(const InputFile& file, const TableOptions& options,
                             const std::vector<std::string>& model)
    : SelectedTable(open_format(file, options, model), options, model) {
  file_ = file;
  if (model.empty() && format_of(file) == FileFormat::text)
    read_spreads_ = [this, file, options] {
      return spreads_of_nodes(*open_format(file, options, {}), options);
    };
  may_be_sideways_ = model.empty() && !options.transpose && options.long_columns.empty() && !options.header;
}

SelectedTable::SelectedTable(std::unique_ptr<TableReader> table, const TableOptions& options,
                             const std::vector<std::string>& model)
    : file_table_(std::move(table)),
      places_(file_nodes().size()),
      file_row_(file_nodes().size()),
      is_for_model_(!model.empty()),
      keeps_empty_rows_(options.keeps_empty_rows),
      infinity_is_gap_(std::ranges::any_of(options.missing, is_infinite)) {
  if (file_nodes().empty()) fail("holds no rows of data");
  info_ = file_table_->info();
  const Coordinates coordinates =
      options.coordinates.empty() ? info_.coordinates : read_coordinates(options.coordinates, file_nodes());
  const std::vector<std::size_t> nodes = nodes_in_region(options.region, coordinates);
  if (model.empty()) {
    select(nodes, options.most_nodes);
  } else {
    match(nodes, model);
  }
  keep_coordinates(coordinates);
  marks_ = GapMarks(options.missing, info_.nodes);
  info_.notes.insert(info_.notes.end(), own_notes_.begin(), own_notes_.end());
}

std::vector<std::size_t> SelectedTable::nodes_in_region(const std::optional<Region>& region,
                                                        const Coordinates& coordinates) {
  if (region && !coordinates.geographic()) {
    fail("--region needs the nodes' longitudes and latitudes; give them with --coordinates");
  }
  std::vector<std::size_t> nodes;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    if (!region || contains(*region, coordinates.x[i], coordinates.y[i])) nodes.push_back(i);
  }
  if (nodes.empty()) fail(fmt::format("none of its {} nodes lies in the --region", places_.size()));
  if (region)
    own_notes_.push_back(fmt::format("{} of {} nodes lie in the region", nodes.size(), places_.size()));
  return nodes;
}

void SelectedTable::select(const std::vector<std::size_t>& nodes, std::size_t most) {
  if (nodes.size() > most) {
    fail(fmt::format("has {} nodes, more than the limit of {}; see --transpose and --region", nodes.size(),
                     most));
  }
  info_.nodes.clear();
  for (const std::size_t node : nodes) {
    places_[node] = info_.nodes.size();
    info_.nodes.push_back(file_nodes()[node]);
  }
}

void SelectedTable::match(const std::vector<std::size_t>& nodes, const std::vector<std::string>& model) {
  info_.nodes = model;
  const bool model_named = !std::ranges::all_of(model, is_default_name);
  const bool same_size = nodes.size() == model.size();
  if (info_.named || (!same_size && !model_named)) match_by_name(nodes, model);
  const auto matched =
      places_.size() - static_cast<std::size_t>(std::count(places_.begin(), places_.end(), std::nullopt));

  if (matched == 0 && same_size && !(info_.named && model_named)) {
    for (std::size_t i = 0; i < nodes.size(); ++i) places_[nodes[i]] = i;
    if (info_.named || model_named) own_notes_.emplace_back("matched the columns to the model's by position");
    return;
  }
  // A table without names may be a whole grid for a model of a region, but never a part of one.
  const bool cut_from_grid = matched == model.size() && model.back() != default_name(model.size() - 1);
  if (!info_.named && !cut_from_grid) {
    fail(fmt::format("has no names, and {} for the model's {}; see --header and --transpose",
                     counted(nodes.size(), "column"), counted(model.size(), "node")));
  }
  if (matched == 0) {
    fail(fmt::format("has none of the model's columns ({}), but {}; see --transpose", some_names(model),
                     some_names(file_nodes())));
  }
  std::vector<std::string> absent = model;
  for (const std::size_t node : nodes) {
    if (const auto place = places_[node]) {
      absent[*place].clear();
    } else if (info_.named) {
      info_.left_out.push_back({file_nodes()[node], "not in the model"});
    }
  }
  std::erase(absent, "");
  if (!absent.empty()) own_notes_.push_back("the table lacks the model's " + some_names(absent));
}

/// Exactly where it can, and then whatever the letter case.
void SelectedTable::match_by_name(const std::vector<std::size_t>& nodes,
                                  const std::vector<std::string>& model) {
  std::vector<bool> taken(model.size());
  for (const bool exactly : {true, false}) {
    const auto key = [exactly](const std::string& name) { return exactly ? name : lower_case(name); };
    std::unordered_multimap<std::string, std::size_t> free;
    for (std::size_t i = 0; i < model.size(); ++i) {
      if (!taken[i]) free.emplace(key(model[i]), i);
    }
    for (const std::size_t node : nodes) {
      const std::string name = key(file_nodes()[node]);
      if (places_[node] || free.count(name) != 1) continue;
      const std::size_t place = free.extract(name).mapped();
      places_[node] = place;
      taken[place] = true;
    }
  }
}

void SelectedTable::keep_coordinates(const Coordinates& all) {
  if (all.empty()) return;
  Coordinates kept{all.axes, std::vector<double>(info_.nodes.size(), NAN),
                   std::vector<double>(info_.nodes.size(), NAN)};
  std::vector<std::string> unplaced;
  for (std::size_t node = 0; node < places_.size(); ++node) {
    const std::optional<std::size_t> place = places_[node];
    if (!place) continue;
    kept.x[*place] = all.x[node];
    kept.y[*place] = all.y[node];
    if (std::isnan(all.x[node] + all.y[node])) unplaced.push_back(file_nodes()[node]);
  }
  if (!unplaced.empty()) own_notes_.push_back("no coordinates for " + some_names(unplaced));
  info_.coordinates = std::move(kept);
}

void SelectedTable::check_infinities() {
  for (std::size_t node = 0; node < file_row_.size(); ++node) {
    if (!std::isinf(file_row_[node])) continue;
    if (!infinity_is_gap_) {
      fail(fmt::format("row {}, column {} ({}): the value is infinite; give --missing inf if it marks a gap",
                       rows_ + empty_rows_ + 1, node + 1, in_quotes(file_nodes()[node])));
    }
    file_row_[node] = NAN;
  }
}

/// The standard deviation of each node's values in the first rows, or NaN.
std::vector<double> SelectedTable::spreads_of_nodes(TableReader& table, const TableOptions& options) const {
  constexpr std::size_t most_rows = 20'000;  // Budget.
  GapMarks marks(options.missing, table.info().nodes);
  std::vector<double> row(table.info().nodes.size());
  std::vector<RunningMean> values(row.size());
  for (std::size_t t = 0; t < most_rows && table.next(row); ++t) {
    marks.apply(row);
    for (std::size_t node = 0; node < row.size(); ++node) {
      if (std::isfinite(row[node])) values[node].add(row[node]);
    }
  }
  std::vector<double> spreads(info_.nodes.size(), NAN);
  for (std::size_t node = 0; node < std::min(values.size(), places_.size()); ++node) {
    if (const auto place = places_[node]) spreads[*place] = std::sqrt(values[node].variance());
  }
  return spreads;
}

/// A normal tail's mean lies about half a deviation beyond its limit. Amounts end at 0, so they lie nearer.
void SelectedTable::replace_limits(std::span<double> row) {
  for (std::size_t j = 0; j < row.size(); ++j) {
    const std::optional<Limit> limit = std::isnan(row[j]) ? limit_of(row[j]) : std::nullopt;
    if (!limit) continue;
    if (spreads_.empty()) spreads_ = read_spreads_();
    const double spread = std::isfinite(spreads_[j]) ? spreads_[j] : NAN;
    const double way =
        limit->is_upper && limit->value > 0 ? std::fmin(spread, limit->value) : std::fmax(spread, 0);
    row[j] = limit->value + (limit->is_upper ? -way : way) / 2;
  }
}

bool SelectedTable::next(std::span<double> row) {
  while (!finished_ && file_table_->next(file_row_)) {
    check_infinities();
    pair_matrix_.add(*file_table_, file_row_);
    if (is_for_model_) std::ranges::fill(row, NAN);
    for (std::size_t node = 0; node < places_.size(); ++node) {
      if (const auto place = places_[node]) row[*place] = file_row_[node];
    }
    marks_.apply(row);
    if (read_spreads_) replace_limits(row);
    if (is_for_model_ || !std::ranges::all_of(row, [](double value) { return std::isnan(value); })) {
      ++rows_;
      return true;
    }
    ++empty_rows_;
    if (keeps_empty_rows_) return true;
  }
  if (!finished_) finish();
  return false;
}

void SelectedTable::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", file_table_->info().source, cause));
}

void SelectedTable::check_orientation() {
  constexpr std::size_t fewest_times = 8;
  constexpr std::size_t most_columns_a_row = 5;
  const std::vector<std::string>& names = info_.nodes;
  const auto is_time = [](const std::string& name) {
    const std::uint64_t year = whole_number(name).value_or(0);
    return (year >= 1700 && year <= 2100) || looks_like_time(name);
  };
  const std::size_t times = std::ranges::count_if(names, is_time);
  const bool has_times_across = times >= fewest_times && 10 * times >= 9 * names.size();
  if (has_times_across && rows_ < names.size()) {
    fail(fmt::format(
        "its {} columns are times ({}), and it has {}; give --transpose if the rows are the nodes, "
        "or --header if the columns are",
        names.size(), some_names(names), counted(rows_, "row")));
  }
  if (has_times_across || names.size() > most_columns_a_row * rows_) {
    own_notes_.push_back(
        fmt::format("{}; give --transpose if the rows are the nodes",
                    has_times_across ? "its columns are times" : "it has far more columns than rows"));
  }
}

void SelectedTable::finish() {
  finished_ = true;
  if (rows_ == 0) fail(empty_rows_ > 0 ? "all of its rows are empty" : "holds no rows of data");
  if (!is_for_model_) pair_matrix_.finish(file_table_->info());
  if (may_be_sideways_) check_orientation();
  marks_.refuse_unnamed_marks(info_.source);
  info_.notes = file_table_->info().notes;
  info_.notes.insert(info_.notes.end(), own_notes_.begin(), own_notes_.end());
  if (empty_rows_ > 0)
    info_.notes.push_back(fmt::format("skipped {} without a value", counted(empty_rows_, "row")));
}

}  // namespace figlearn::tables
