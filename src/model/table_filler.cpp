#include "model/table_filler.hpp"

namespace figlearn {

TableFiller::TableFiller(const Model& model, const FillPlan& plan, bool wants_deviations)
    : columns_(model.columns),
      bounds_(plan.bounds),
      wants_deviations_(wants_deviations),
      imputer_(model, plan.estimator, plan.seed) {
  if (plan.timing)
    series_.emplace(model.series_model.value(), *plan.timing,
                    [this](const auto& smoothed) { receive(smoothed); });
}

void TableFiller::add(std::span<const double> row, std::string label) {
  FilledRow& added = rows_.emplace_back(FilledRow{std::move(label), as_array(row), {}, {}, {}});
  if (series_) return series_->add(columns_.standardised(row), added.label);
  added.values = added.known;
  added.deviations.resize(wants_deviations_ ? added.known.size() : 0);
  added.outliers = imputer_.fill(values_of(added.values), values_of(added.deviations));
  ++ready_;
}

void TableFiller::finish() {
  if (series_) series_->finish();
}

void TableFiller::receive(const series::SmoothedRow& smoothed) {
  FilledRow& row = rows_[ready_++];
  row.values = row.known.isNaN().select(columns_.constants, row.known);
  row.deviations = 0 * row.values.abs();
  for (Index i = 0; i < smoothed.means.size(); ++i) {
    const Index j = columns_.nodes[i];
    if (is_gap(row.known[j])) {
      row.values[j] = columns_.mean[i] + columns_.scale[i] * smoothed.means[i];
      row.deviations[j] = columns_.scale[i] * smoothed.deviations[i];
    } else if (smoothed.deviations[i] > 0) {
      row.outliers.push_back(j);
    }
  }
}

FilledRow TableFiller::take() {
  FilledRow row = std::move(rows_.front());
  rows_.pop_front();
  --ready_;
  for (Index j = 0; bounds_ && j < row.values.size(); ++j) {
    if (is_gap(row.known[j])) row.values[j] = bounds_->clamp(j, row.values[j]);
  }
  return row;
}

void fill_table(const Model& model, const FillPlan& plan, const Observations& table,
                const std::function<void(Index number, const FilledRow& row)>& receive,
                bool wants_deviations) {
  TableFiller filler(model, plan, wants_deviations);
  Index number = 0;
  const auto hand_on = [&] {
    while (filler.has_row()) receive(number++, filler.take());
  };
  table.rows([&](std::span<const double> row) {
    filler.add(row, table.row_label());
    hand_on();
  });
  filler.finish();
  hand_on();
}

}  // namespace figlearn
