#pragma once

#include <optional>

#include "model/imputer.hpp"
#include "model/series/series_filler.hpp"
#include "table/observations.hpp"

namespace figlearn {

struct SparseImputer;

/// How one table is to be filled.
struct FillPlan {
  Estimator estimator = Estimator::blend;
  std::uint64_t seed = 0;
  /// Nothing if each row is filled alone.
  std::optional<series::Timing> timing = std::nullopt;
  std::optional<Bounds> bounds = std::nullopt;
  /// What the user should know of the choice.
  std::vector<std::string> notes = {};
  /// If the rows are out of the order of time: the table as sorted, and each of its rows' place in the file.
  /// All the other fields then tell of the sorted table.
  std::optional<Observations> sorted = std::nullopt;
  Indices places = {};
  /// The model's, less those that the table contradicts.
  series::Rests rests = {};
  /// For each column, the first row and the end of each run of gaps that stays empty.
  std::vector<std::map<Index, Index>> long_runs = {};
  /// A factor on the deviations, where they proved too small in this table.
  double widening = 1;
  bool has_limits = false;
  bool is_discrete = false;
  /// One, if the model's angles are filled by a model of their own.
  std::vector<FillPlan> of_circles = {};
  /// As in `FillOptions`.
  const SparseImputer* sparse = nullptr;

  std::string name() const { return timing ? "series" : name_of(estimator); }
  /// Of the nodes, in standard units.
  Array variances(const Model& model) const;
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

/// Fills a table's rows as a plan says. They come out in the table's own order, and in a series some time
/// after they were read.
void fill_table(const Model& model, const FillPlan& plan, const Observations& table,
                const FilledRowSink& receive, bool wants_deviations = true);

}  // namespace figlearn
