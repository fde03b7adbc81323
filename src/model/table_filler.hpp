#pragma once

#include <deque>
#include <optional>

#include "model/imputer.hpp"
#include "model/series/series_filler.hpp"
#include "table/observations.hpp"

namespace figlearn {

/// How one table is to be filled.
struct FillPlan {
  Estimator estimator = Estimator::blend;
  std::uint64_t seed = 0;
  /// Nothing if each row is filled alone.
  std::optional<series::Timing> timing = std::nullopt;
  std::optional<Bounds> bounds = std::nullopt;
  /// What the user should know of the choice.
  std::vector<std::string> notes = {};

  std::string name() const { return timing ? "series" : name_of(estimator); }
};

/// A value for each of the model's columns.
struct FilledRow {
  std::string label;
  Array known;
  Array values;
  /// As `Imputer::fill` gives them, if they were asked for.
  Array deviations;
  /// The columns whose values stand as they were, but were too far out to fill others from.
  Indices outliers;
};

/// Fills a table's rows as a plan says. They come out in their order, and in a series some time after they
/// went in. The model must outlive this object.
class TableFiller {
 public:
  TableFiller(const Model& model, const FillPlan& plan, bool wants_deviations);
  TableFiller(const TableFiller&) = delete;
  TableFiller& operator=(const TableFiller&) = delete;

  void add(std::span<const double> row, std::string label);
  /// Makes all the rows ready.
  void finish();

  bool has_row() const { return ready_ > 0; }
  FilledRow take();

 private:
  void receive(const series::SmoothedRow& smoothed);

  const Columns& columns_;
  std::optional<Bounds> bounds_;
  bool wants_deviations_;
  Imputer imputer_;
  std::optional<series::SeriesFiller> series_;
  std::deque<FilledRow> rows_;
  std::size_t ready_ = 0;
};

/// Gives each filled row to `receive`, with its number from 0.
void fill_table(const Model& model, const FillPlan& plan, const Observations& table,
                const std::function<void(Index number, const FilledRow& row)>& receive,
                bool wants_deviations = true);

}  // namespace figlearn
