#include "model/series/series_filler.hpp"

#include <algorithm>
#include <utility>

#include "base/gaps.hpp"
#include "stats/outliers.hpp"
#include "stats/series/gap_kinds.hpp"
#include "stats/series/lines.hpp"

namespace figlearn::series {

SeriesFiller::SeriesFiller(const SeriesModel& model, const Timing& timing, Sink sink, double window_bytes)
    : model_(model),
      timing_(timing),
      sink_(std::move(sink)),
      window_bytes_(window_bytes),
      smoother_(model.dynamics, timing.clock.direction),
      ticker_(timing.clock) {}

void SeriesFiller::add(const Array& standard, std::string_view label) {
  const Tick tick = ticker_.next(label);
  if (tick.advance > longest_skip) finish();
  if (window_.empty()) {
    front_ = smoother_.start();
    last_ = {Array::Constant(standard.size(), gap_value), Array::Zero(standard.size())};
    padding_ = smoother_.order();
    append_empty(padding_);
  } else {
    append_empty(std::lround(tick.advance) - 1);
  }
  const Array cycles = model_.cycles_at(Array::Constant(1, tick.time), timing_.phases).row(0);
  append({standard - cycles, cycles});
}

void SeriesFiller::finish() {
  if (!window_.empty()) smooth_window(std::ssize(window_));
}

void SeriesFiller::append(Row row) {
  bytes_ += bytes_to_smooth(row.values.size(), row.values.isNaN().count(), smoother_.order());
  window_.push_back(std::move(row));
  const Index size = std::ssize(window_);
  if (bytes_ > window_bytes_ && size > 8 * smoother_.order()) smooth_window(size * 3 / 4);
}

void SeriesFiller::append_empty(Index count) {
  for (Index k = 0; k < count; ++k) append({Array::Constant(model_.dynamics.nodes(), gap_value), {}});
}

void SeriesFiller::smooth_window(Index count) {
  constexpr int most_rounds = 3;
  const Index size = std::ssize(window_);
  const Index after = timing_.clock.direction == Direction::newest_first ? smoother_.order() : 0;
  Matrix rows = Matrix::Constant(size + after, model_.dynamics.nodes(), gap_value);
  for (Index t = 0; t < size; ++t) rows.row(t) = window_[t].values;

  Monitor silent;
  Smoothed smoothed;
  for (int round = 0;; ++round) {
    smoothed = smoother_.smooth(rows, front_, {.variances = true, .front_at = count}, silent);
    if (round == most_rounds || !mask_outliers(rows, smoothed.means)) break;
  }
  // The padding is no outage.
  const Index first = std::exchange(padding_, 0);
  const Matrix given = rows.middleRows(first, size - first);
  ArrayXX means = smoothed.means.middleRows(first, size - first);
  const ArrayXX to_lines = short_lines(given).array() - means;
  means += to_lines.isNaN().select(0, by_gap_kind(given, model_.line_weights) * to_lines);
  const ArrayXX variances = smoothed.variances.middleRows(first, size - first);
  ArrayXX deviations = by_gap_kind(given, model_.spreads) * variances.sqrt();
  if (model_.long_gaps) mend_long_gaps(*model_.long_gaps, given, last_, variances, means, deviations);
  for (Index t = first; t < count; ++t) {
    const Array& values = window_[t].values;
    last_ = {values.isNaN().select(last_.values, values), values.isNaN().select(last_.gaps + 1, 0)};
    if (const Array& cycles = window_[t].cycles; cycles.size() > 0)
      sink_({means.row(t - first).transpose() + cycles, deviations.row(t - first)});
  }
  front_ = std::move(smoothed.front);
  window_.erase(window_.begin(), window_.begin() + count);
  bytes_ = 0;
  for (const Row& row : window_)
    bytes_ += bytes_to_smooth(rows.cols(), row.values.isNaN().count(), smoother_.order());
}

/// One outlier also makes its neighbours look wrong, so only the worst around is taken in each round.
bool SeriesFiller::mask_outliers(Matrix& rows, const Matrix& means) {
  const Index p = smoother_.order();
  const ArrayXX sizes = rows.array().isNaN().select(0, smoother_.residuals(means).array().abs());
  const Array worst = sizes.rowwise().maxCoeff();
  bool has_found = false;
  // The front has fixed the gaps of the first rows.
  for (Index t = p; t < std::ssize(window_); ++t) {
    Index j = 0;
    sizes.row(t).maxCoeff(&j);
    if (worst[t] < model_.outlier_levels[j]) continue;
    const Index from = std::max(p, t - p);
    if (worst[t] < worst.segment(from, std::min(t + p + 1, worst.size()) - from).maxCoeff()) continue;
    // A fault may last, and may strike several nodes at once.
    for (Index node = 0; node < rows.cols(); ++node) {
      const double least_jump = model_.outlier_levels[node] / 2 * std::sqrt(model_.change_variances[node]);
      Indices run = outlier_run_at(rows, t, node, least_jump);
      if (run.empty() && node == j) run = {t};
      for (const Index k : run) {
        if (k >= p) window_[k].values[node] = rows(k, node) = gap_value;
      }
    }
    has_found = true;
  }
  return has_found;
}

}  // namespace figlearn::series
