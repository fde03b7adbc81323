#include "model/table_filler.hpp"

#include <deque>
#include <numbers>

#include "model/fill_kinds.hpp"
#include "model/sparse/imputer_model.hpp"
#include "model/sparse/sparse_filler.hpp"
#include "stats/fill_errors.hpp"

namespace figlearn {
namespace {

void fill_from_smoothed(FilledRow& row, const Columns& columns, const series::SmoothedRow& smoothed) {
  row.values = row.known.isNaN().select(columns.constants, row.known);
  row.deviations = 0 * row.values.abs();
  for (Index i = 0; i < smoothed.means.size(); ++i) {
    const Index j = columns.nodes[i];
    if (is_gap(row.known[j])) {
      row.values[j] = columns.mean[i] + columns.scale[i] * smoothed.means[i];
      row.deviations[j] = columns.scale[i] * smoothed.deviations[i];
    } else if (smoothed.deviations[i] > 0) {
      row.outliers.push_back(j);
    }
  }
}

/// As the Gaussians fill it, whatever the kind of a column's values.
void fill_plainly(const Model& model, const FillPlan& plan, const Observations& table,
                  const std::function<void(FilledRow&)>& hand_on, bool wants_deviations) {
  if (plan.sparse != nullptr && plan.estimator != Estimator::mean)
    return fill_sparsely(model.columns, plan, table, hand_on);
  if (!plan.timing) {
    Imputer imputer(model, plan.estimator, plan.seed);
    return table.rows([&](std::span<const double> known) {
      FilledRow row{table.row_label(),
                    as_array(known),
                    as_array(known),
                    Array(wants_deviations ? known.size() : 0),
                    {}};
      row.outliers = imputer.fill(values_of(row.values), values_of(row.deviations));
      hand_on(row);
    });
  }
  std::deque<FilledRow> waiting;
  series::SeriesFiller filler(model.series_model.value(), *plan.timing,
                              [&](const series::SmoothedRow& smoothed) {
                                fill_from_smoothed(waiting.front(), model.columns, smoothed);
                                hand_on(waiting.front());
                                waiting.pop_front();
                              });
  table.rows([&](std::span<const double> known) {
    waiting.push_back({table.row_label(), as_array(known), {}, {}, {}});
    filler.add(model.columns.standardised(known), waiting.back().label);
  });
  filler.finish();
}

/// The value and the deviation of each gap in the angles, row by row.
std::deque<std::pair<double, double>> fill_angles(const Model& model, const FillPlan& plan,
                                                  const Observations& table) {
  std::deque<std::pair<double, double>> fills;
  if (plan.of_circles.empty()) return fills;
  const auto keep = [&](Index, const FilledRow& row) {
    for (Index k = 0; k < std::ssize(model.angles); ++k) {
      if (!is_gap(row.known[2 * k])) continue;
      const Angle& angle = model.angles[k];
      const double cosine = row.values[2 * k];
      const double sine = row.values[2 * k + 1];
      // The point strays along the circle, and that turns it more the nearer it is to the centre.
      const double along = std::hypot(row.deviations[2 * k], row.deviations[2 * k + 1]);
      const double turns = along / (std::hypot(cosine, sine) + 1e-300) / (2 * std::numbers::pi);
      fills.emplace_back(angle.of(cosine, sine), angle.turn * std::min(turns, 0.5 / interval_95));
    }
  };
  fill_table(model.of_circles.front(), plan.of_circles.front(), on_circles(table, model.angles), keep);
  return fills;
}

void fill_in_order(const Model& model, const FillPlan& plan, const Observations& table,
                   const FilledRowSink& receive, bool wants_deviations) {
  std::deque<std::pair<double, double>> angles = fill_angles(model, plan, table);
  FillKinds kinds(model, plan);
  Index place = 0;
  const auto hand_on = [&](FilledRow& row) {
    kinds.apply(row);
    for (const Angle& angle : plan.of_circles.empty() ? std::span<const Angle>() : model.angles) {
      std::erase(row.outliers, angle.column);
      if (!is_gap(row.known[angle.column])) continue;
      row.values[angle.column] = angles.front().first;
      if (row.deviations.size() > 0) row.deviations[angle.column] = angles.front().second;
      angles.pop_front();
    }
    kinds.follow_options(row, place);
    receive(place++, row);
  };
  fill_plainly(model, plan, table, hand_on, wants_deviations || plan.has_limits);
}

}  // namespace

Array FillPlan::variances(const Model& model) const {
  return sparse != nullptr ? Array(sparse->deviations.square()) : Array(model.sample_covariance.diagonal());
}

void fill_table(const Model& model, const FillPlan& plan, const Observations& table,
                const FilledRowSink& receive, bool wants_deviations) {
  if (!plan.sorted) return fill_in_order(model, plan, table, receive, wants_deviations);
  std::vector<FilledRow> rows(plan.places.size());
  const auto keep = [&](Index t, const FilledRow& row) { rows[plan.places[t]] = row; };
  fill_in_order(model, plan, *plan.sorted, keep, wants_deviations);
  for (Index place = 0; place < std::ssize(rows); ++place) receive(place, rows[place]);
}

}  // namespace figlearn
