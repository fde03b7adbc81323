#include "model/imputer.hpp"

#include <algorithm>

#include "linalg/products.hpp"
#include "model/paper_descent.hpp"
#include "model/rows.hpp"
#include "model/tuning.hpp"

namespace figlearn {

std::size_t nearest_tuning(const std::vector<Tuning>& tunings, double known_share) {
  const auto distance = [=](const Tuning& tuning) { return std::abs(tuning.known_share - known_share); };
  return static_cast<std::size_t>(std::ranges::min_element(tunings, {}, distance) - tunings.begin());
}

Imputer::Imputer(const Model& model, Estimator estimator, std::uint64_t seed)
    : model_(model), estimator_(estimator), seed_(seed), gaussians_(model.tunings.size()) {}

void Imputer::fill(std::span<double> row, std::span<double> deviations) {
  const Columns& columns = model_.columns;
  ++rows_;
  for (std::size_t j = 0; j < row.size(); ++j) {
    if (is_gap(row[j])) row[j] = columns.constants[j];
    if (!deviations.empty()) deviations[j] = is_gap(row[j]) ? gap_value : 0;
  }
  standard_ = columns.standardised(row);
  if (!standard_.hasNaN()) return;
  fill_nodes(!deviations.empty());

  for (Index i = 0, hidden = 0; i < standard_.size(); ++i) {
    const Index j = columns.nodes[i];
    if (!is_gap(row[j])) continue;
    row[j] = columns.mean[i] + columns.scale[i] * standard_[i];
    if (!deviations.empty() && conditional_) {
      deviations[j] = spread_ * columns.scale[i] * std::sqrt(variances_[hidden++]);
    }
  }
}

void Imputer::fill_nodes(bool wants_deviations) {
  if (estimator_ == Estimator::mean) {
    std::ranges::replace_if(standard_, is_gap, 0.0);
  } else if (estimator_ == Estimator::paper) {
    Random random(seed_, rows_);
    fill_by_descent(model_.filter_matrix, standard_, random);
  } else {
    if (!conditional_ || !conditional_->pattern().matches(standard_)) condition();
    conditional_.value().fill(standard_);
    if (wants_deviations && variances_.size() == 0) variances_ = conditional_.value().variances();
  }
}

void Imputer::condition() {
  Pattern pattern(standard_);
  const double share = static_cast<double>(pattern.known.size()) / static_cast<double>(standard_.size());
  const std::size_t level = nearest_tuning(model_.tunings, share);
  std::optional<Gaussian>& gaussian = gaussians_[level];
  if (!gaussian) {
    if (model_covariance_.size() == 0) model_covariance_ = gram(model_.filter_matrix);
    gaussian.emplace(mixed_covariance(model_covariance_, model_.sample_covariance, mixture(level)));
  }
  conditional_.emplace(*gaussian, std::move(pattern));
  spread_ = mixture(level).spread;
  variances_.resize(0);
}

Mixture Imputer::mixture(std::size_t level) const {
  if (estimator_ == Estimator::sample) return {0, least_noise};
  return estimator_ == Estimator::blend ? model_.tunings[level].blend : model_.tunings[level].model;
}

}  // namespace figlearn
