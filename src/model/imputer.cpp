#include "model/imputer.hpp"

#include <algorithm>

#include "linalg/products.hpp"
#include "model/paper_descent.hpp"
#include "model/tuning.hpp"
#include "stats/rows.hpp"

namespace figlearn {
namespace {

std::size_t nearest_tuning(const std::vector<Tuning>& tunings, double known_share) {
  const auto distance = [=](const Tuning& tuning) { return std::abs(tuning.known_share - known_share); };
  return static_cast<std::size_t>(std::ranges::min_element(tunings, {}, distance) - tunings.begin());
}

}  // namespace

Imputer::Imputer(const Model& model, Estimator estimator, std::uint64_t seed)
    : model_(model), estimator_(estimator), seed_(seed), gaussians_(model.tunings.size()) {}

Indices Imputer::fill(std::span<double> row, std::span<double> deviations) {
  const Columns& columns = model_.columns;
  ++rows_;
  for (std::size_t j = 0; j < row.size(); ++j) {
    if (is_gap(row[j])) row[j] = columns.constants[j];
    if (!deviations.empty()) deviations[j] = is_gap(row[j]) ? gap_value : 0;
  }
  standard_ = columns.standardised(row);
  if (!standard_.hasNaN()) return {};
  Array known = standard_;
  fill_nodes(!deviations.empty());
  Indices outliers;
  if (const auto node = find_outlier(known)) {
    outliers.push_back(columns.nodes[*node]);
    known[*node] = gap_value;
    standard_ = known;
    fill_nodes(!deviations.empty());
  }

  Index hidden = 0;
  for (const Index i : indices_where(known.isNaN())) {
    const Index j = columns.nodes[i];
    if (is_gap(row[j])) {
      row[j] = columns.mean[i] + columns.scale[i] * standard_[i];
      if (!deviations.empty() && conditional_)
        deviations[j] = spread_ * columns.scale[i] * std::sqrt(variances_[hidden]);
    }
    ++hidden;
  }
  return outliers;
}

/// A value is an outlier if it adds far more to the row's χ² than the model expects, and than the others do.
std::optional<Index> Imputer::find_outlier(const Array& known) {
  constexpr double outlier_square = 100;  // Ten deviations, which even long tails seldom reach.
  const double others = (!known.isNaN()).count() - 1;
  if (!model_.bounds || !conditional_ || estimator_ == Estimator::sample || others < 1) return std::nullopt;
  Gaussian& gaussian = gaussians_[level_].value();
  const Matrix& precision = gaussian.precision();
  const Array pulls = precision * standard_.matrix();
  const double whole = (pulls * standard_).sum();
  const double unit = std::max(spread_ * spread_, 1.0);
  if (whole < (outlier_square + others / 2) * unit) return std::nullopt;
  // It is the farthest from its neighbours or, if those are gaps, from its mean.
  for (const Array& sizes : {Array(pulls.square() / precision.diagonal().array()),
                             Array(standard_.square() / gaussian.covariance().diagonal().array())}) {
    Index node = 0;
    known.isNaN().select(-1, sizes).maxCoeff(&node);
    Array without = known;
    without[node] = gap_value;
    Conditional(gaussian, Pattern(without)).fill(without);
    const double rest = without.matrix().dot(precision * without.matrix());
    if (whole - rest > outlier_square * std::max(unit, rest / others)) return node;
  }
  return std::nullopt;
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
  const std::size_t level = level_ = nearest_tuning(model_.tunings, share);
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
