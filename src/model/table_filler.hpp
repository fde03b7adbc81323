#pragma once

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

/// Gets a filled row and its place in the table, from 0.
using FilledRowSink = std::function<void(Index place, const FilledRow& row)>;

/// Fills a table's rows as a plan says. They come out in their order, and in a series some time after they
/// were read.
void fill_table(const Model& model, const FillPlan& plan, const Observations& table,
                const FilledRowSink& receive, bool wants_deviations = true);

}  // namespace figlearn
