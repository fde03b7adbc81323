#include "model/validation.hpp"

#include <algorithm>

#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "stats/fill_errors.hpp"

namespace figlearn {
namespace {

double spread_of(const std::vector<Prediction>& predictions) {
  std::vector<double> ratios;
  for (const auto& [errors, variances] : predictions) {
    const ArrayXX own = errors.array().square().rowwise() / variances.transpose();
    std::ranges::remove_copy_if(values_of(own), std::back_inserter(ratios), is_gap);
  }
  const auto quantile = ratios.begin() + std::ssize(ratios) * 95 / 100;
  std::ranges::nth_element(ratios, quantile);
  return std::sqrt(*quantile) / interval_95;
}

/// A gap is an error that is not known.
double total_of_squares(const std::vector<Prediction>& predictions) {
  double sum = 0;
  for (const auto& [errors, variances] : predictions)
    sum += errors.array().isNaN().select(0, errors.array().square()).sum();
  return sum;
}

/// The upper triangle of the mixture, with the nodes in this order.
Matrix mixed_in_order(const Fold& fold, const Indices& order, const Mixture& mixture) {
  const Index n = std::ssize(order);
  Matrix covariance(n, n);
  in_runs(n, n, [&](Index first, Index length) {
    Eigen::RowVectorXd mixed(n);
    for (Index i = first; i < first + length; ++i) {
      mixed.head(n) = mixture.model_weight * fold.model_covariance.row(order[i]) +
                      (1 - mixture.model_weight) * fold.sample_covariance.row(order[i]);
      for (Index j = i; j < n; ++j) covariance(i, j) = mixed[order[j]];
    }
  });
  return with_ridge(std::move(covariance), mixture.noise);
}

}  // namespace

Matrix mixed_covariance(const Matrix& model, const Matrix& sample, const Mixture& mixture) {
  return with_ridge(by_rows(mixture.model_weight * model + (1 - mixture.model_weight) * sample),
                    mixture.noise);
}

CrossValidation::CrossValidation(const std::vector<Fold>& folds, bool is_nested) : folds_(folds) {
  for (const double share : known_shares)
    known_counts_.push_back(std::lround(share * folds.front().rows.cols()));
  Random random(0);
  for (const Fold& fold : folds) {
    const std::vector<MaskDraw> draws = draw_masks(fold.rows, folds.size(), random);
    if (is_nested) {
      for (const MaskDraw& draw : draws) nested_.emplace_back(&fold, draw);
      continue;
    }
    for (std::size_t share = 0; share < known_shares.size(); ++share)
      masks_.at(share).push_back(mask_rows(fold.rows, draws, known_shares.at(share)));
  }
}

double CrossValidation::known_share(std::size_t share) const {
  if (!nested_.empty()) return static_cast<double>(known_counts_[share]) / folds_.front().rows.cols();
  double given = 0;
  double hidden = 0;
  for (const auto& of_fold : masks_.at(share)) {
    for (const MaskedRows& rows : of_fold) {
      given += rows.given.size();
      hidden += rows.truth.size();
    }
  }
  return given / (given + hidden);
}

CrossValidation::Score CrossValidation::score(std::size_t share, const Mixture& mixture, bool wants_spread) {
  OfShares<Score>& scores = scores_[{mixture.model_weight, mixture.noise}];
  Score& own = scores.at(share);
  if (!is_gap(wants_spread ? own.spread : own.error)) return own;
  if (nested_.empty()) {
    const std::vector<Prediction> predictions = predict(share, mixture, wants_spread);
    return own = {total_of_squares(predictions), wants_spread ? spread_of(predictions) : gap_value};
  }
  const auto predictions = predict_nested(mixture);
  in_parallel(std::ssize(scores), [&](Index k) {
    scores.at(k) = {total_of_squares(predictions.at(k)), spread_of(predictions.at(k))};
  });
  return own;
}

std::vector<Prediction> CrossValidation::predict(std::size_t share, const Mixture& mixture,
                                                 bool with_variances) const {
  std::vector<Prediction> predictions;
  for (std::size_t f = 0; f < folds_.size(); ++f) {
    const std::vector<MaskedRows>& masks = masks_.at(share)[f];
    Gaussian gaussian(mixed_covariance(folds_[f].model_covariance, folds_[f].sample_covariance, mixture));
    // The threads may only read it.
    if (std::ranges::any_of(masks, &Pattern::is_mostly_known, &MaskedRows::pattern)) gaussian.precision();
    const std::size_t first = predictions.size();
    predictions.resize(first + masks.size());
    in_parallel(std::ssize(masks), [&](Index k) {
      const Conditional conditional(gaussian, masks[k].pattern);
      predictions[first + k] = {conditional.means(masks[k].given) - masks[k].truth,
                                with_variances ? conditional.variances() : Array()};
    });
  }
  return predictions;
}

auto CrossValidation::predict_nested(const Mixture& mixture) const -> OfShares<std::vector<Prediction>> {
  OfShares<std::vector<Prediction>> predictions;
  predictions.fill(std::vector<Prediction>(nested_.size()));
  in_parallel(std::ssize(nested_), [&](Index k) {
    const auto& [fold, draw] = nested_[k];
    auto of_draw = predict_from_first(mixed_in_order(*fold, draw.nodes, mixture),
                                      gathered(fold->rows, draw.rows, draw.nodes), known_counts_);
    for (std::size_t share = 0; share < of_draw.size(); ++share)
      predictions.at(share)[k] = std::move(of_draw[share]);
  });
  return predictions;
}

}  // namespace figlearn
