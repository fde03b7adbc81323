#pragma once

#include <deque>
#include <functional>

#include "model/series/series_model.hpp"
#include "stats/series/smoother.hpp"
#include "table/clock.hpp"

namespace figlearn::series {

/// How a table's rows lie in time.
struct Timing {
  Clock clock;
  /// The steps to add to a row's time, for each cycle.
  Array phases;
};

/// A row in standard units. An outlier is replaced as a gap is, and has a deviation too.
struct SmoothedRow {
  Array means;
  Array deviations;
};

/// Smooths a series of any length, window by window. A window knows all that came before it exactly, and
/// looks a quarter of its length ahead. The model must outlive this object.
class SeriesFiller {
 public:
  /// Gets each row in turn, some time after it was added.
  using Sink = std::function<void(const SmoothedRow& row)>;

  SeriesFiller(const SeriesModel& model, const Timing& timing, Sink sink,
               double window_bytes = smoothing_bytes);

  void add(const Array& standard, std::string_view label);
  /// Gives out the rows that are left. What is added later starts a new series.
  void finish();

 private:
  struct Row {
    /// Less the cycles.
    Array values;
    /// Empty for a row that the table does not have.
    Array cycles;
  };

  void append(Row row);
  void append_empty(Index count);
  /// Gives out the first `count` rows, and drops them.
  void smooth_window(Index count);
  bool mask_outliers(Matrix& rows, const Matrix& means);

  const SeriesModel& model_;
  Timing timing_;
  Sink sink_;
  double window_bytes_;
  Smoother smoother_;
  Ticker ticker_;
  std::deque<Row> window_;
  Front front_;
  LastValues last_;
  /// The rows at the window's head that come before the series.
  Index padding_ = 0;
  double bytes_ = 0;
};

}  // namespace figlearn::series
