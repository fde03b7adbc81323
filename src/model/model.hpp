#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "learn/method.hpp"
#include "model/angles.hpp"
#include "model/series/series_model.hpp"
#include "model/study/group_model.hpp"
#include "table/bounds.hpp"
#include "table/columns.hpp"

namespace figlearn {

/// The covariance model_weight * h(L)² + (1 - model_weight) * S + noise * I, in standard units.
struct Mixture {
  double model_weight = 0;
  double noise = 0;
  /// The factor on the conditional standard deviations that makes their 95% intervals hold.
  double spread = 1;
};

/// What cross-validation chose for rows in which about this share of the nodes is known.
struct Tuning {
  double known_share = 0;
  Mixture blend;
  Mixture model;
};

/// All that was learned from a table.
struct Model {
  Columns columns;
  /// The rows that it was learned from.
  std::size_t rows = 0;
  std::string method;
  /// Its filter is always there, in standard units.
  Estimate estimate;
  /// h(L) and S, in standard units.
  Matrix filter_matrix;
  Matrix sample_covariance;
  std::vector<Tuning> tunings;
  /// A model of format 1 has none. It fills as it always did: unbounded, and trusting every value.
  std::optional<Bounds> bounds = std::nullopt;
  /// If its rows followed one another.
  std::optional<series::SeriesModel> series_model = std::nullopt;
  /// Older files lack this and the rest.
  std::optional<ColumnValues> values = std::nullopt;
  /// They are filled by the one model in `of_circles`, which is of their cosines and sines.
  std::vector<Angle> angles = {};
  std::vector<Model> of_circles = {};
  /// If its rows belonged to groups. All else is then in the units of a typical group, but for the bounds.
  std::optional<GroupModel> groups = std::nullopt;

  const FittedFilter& filter() const { return estimate.filter.value(); }
  std::size_t nodes() const { return columns.nodes.size(); }
};

/// The last two are yardsticks: each column's mean, and the conditional mean under S alone.
enum class Estimator { blend, model, paper, sample, mean };

inline constexpr std::array<std::string_view, 5> estimator_names{"blend", "model", "paper", "sample", "mean"};

inline std::string name_of(Estimator estimator) {
  return std::string(estimator_names.at(static_cast<std::size_t>(estimator)));
}

/// Throws InputError with the likely fix.
Estimator find_estimator(std::string_view name);

}  // namespace figlearn
