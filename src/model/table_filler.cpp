#include "model/table_filler.hpp"

#include <deque>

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

}  // namespace

void fill_table(const Model& model, const FillPlan& plan, const Observations& table,
                const FilledRowSink& receive, bool wants_deviations) {
  Index place = 0;
  const auto hand_on = [&](FilledRow& row) {
    for (Index j = 0; plan.bounds && j < row.values.size(); ++j) {
      if (is_gap(row.known[j])) row.values[j] = plan.bounds->clamp(j, row.values[j]);
    }
    receive(place++, row);
  };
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

}  // namespace figlearn
