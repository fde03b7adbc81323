#pragma once

#include <optional>

#include "stats/factors.hpp"
#include "stats/granger.hpp"
#include "stats/outliers.hpp"

namespace figlearn::automatic {

/// The rows at one time scale, summed up.
struct Summary {
  /// 0 for the rows themselves, and else for their changes over so many rows.
  Index span = 0;
  /// In the units of the standard columns.
  Matrix covariance;
  std::optional<double> degrees_of_freedom;
  /// The independent rows behind each pair, and their median.
  Array pair_rows;
  double rows = 0;
  Deflation deflation;
  /// Each pair's statistic at the power -½, in standard errors.
  Array root;
  /// Each pair's correlation in standard errors, which hold whatever the columns' distributions.
  Array marginal;
  /// The mean log share of a node's spread that the other nodes leave unexplained.
  double unexplained = 0;
};

/// The table with its columns as they are, or with their normal scores.
struct View {
  /// From the slowest to the fastest. Without autocorrelation there is one.
  std::vector<Summary> time_scales;
  /// The one at which the links stand out most.
  std::size_t clearest = 0;
  /// Its share in the statistics.
  double weight = 1;

  const Summary& best() const { return time_scales[clearest]; }
};

/// All that is read from the rows themselves.
struct Examination {
  /// The columns as they are, and if they are not normal, their normal scores.
  std::vector<View> views;
  /// If the columns drift: as `Summary::marginal`, of their changes over each span.
  std::vector<Array> scores_without_drift;
  GrangerTests lags;
  /// Zero if the columns are normal, which curved links would hardly leave them.
  Matrix curvature;
  /// With their errors in the units of the rows.
  std::vector<Outlier> outliers;
  /// Each node's deviation, without the outliers.
  Array deviations;
  bool is_autocorrelated = false;
  double autocorrelation = 0;
  double independent_rows = 0;

  Index nodes() const { return deviations.size(); }
  bool is_normal() const { return views.size() == 1; }
  const View& main_view() const { return views.back().weight > 0.5 ? views.back() : views.front(); }
};

/// Every column must vary.
Examination examine(const Matrix& rows, Monitor& monitor);

}  // namespace figlearn::automatic
