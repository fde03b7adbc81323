#include "stats/fill_errors.hpp"

namespace figlearn {

void ErrorTally::add(std::span<const double> known, std::span<const double> filled,
                     std::span<const double> deviations, std::span<const double> truth) {
  double sum = 0;
  std::size_t count = 0;
  for (std::size_t j = 0; j < known.size(); ++j) {
    const double error = filled[j] - truth[j];
    if (!is_gap(known[j]) || is_gap(error)) continue;
    sum += error * error;
    ++count;
    if (deviations.empty() || is_gap(deviations[j])) continue;
    ++intervals_;
    if (std::abs(error) <= interval_95 * deviations[j]) ++covered_;
  }
  if (count == 0) return;
  values_ += count;
  row_errors_.add(sum / count);
}

EstimatorError ErrorTally::result(std::string estimator) const {
  EstimatorError error{std::move(estimator), row_errors_.mean(), std::sqrt(row_errors_.variance())};
  if (intervals_ > 0) error.coverage = static_cast<double>(covered_) / static_cast<double>(intervals_);
  return error;
}

}  // namespace figlearn
