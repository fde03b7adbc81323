#include "model/validation.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "linalg/parallel.hpp"
#include "stats/fill_errors.hpp"
#include "stats/hiding.hpp"

namespace figlearn {
namespace {

template <typename Value>
using OfShares = std::array<Value, known_shares.size()>;
using MixtureKey = std::pair<double, double>;

MixtureKey key_of(const Mixture& mixture) {
  return {mixture.model_weight, mixture.noise};
}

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

class MaskedValidation final : public CrossValidation {
 public:
  explicit MaskedValidation(const std::vector<Fold>& folds) : folds_(folds) {
    for (std::size_t share = 0; share < known_shares.size(); ++share) {
      Random random(0);
      for (const Fold& fold : folds)
        masked_.at(share).push_back(mask_rows(fold.rows, known_shares.at(share), folds.size(), random));
    }
  }

  double known_share(std::size_t share) const override {
    double given = 0;
    double hidden = 0;
    for (const auto& of_fold : masked_.at(share)) {
      for (const MaskedRows& rows : of_fold) {
        given += rows.given.size();
        hidden += rows.truth.size();
      }
    }
    return given / (given + hidden);
  }

  double squared_error(std::size_t share, const Mixture& mixture) override {
    const auto [entry, is_new] = errors_.at(share).try_emplace(key_of(mixture));
    if (is_new) entry->second = total_of_squares(predict(share, mixture, false));
    return entry->second;
  }

  double spread(std::size_t share, const Mixture& mixture) override {
    const auto [entry, is_new] = spreads_.at(share).try_emplace(key_of(mixture));
    if (is_new) entry->second = spread_of(predict(share, mixture, true));
    return entry->second;
  }

 private:
  std::vector<Prediction> predict(std::size_t share, const Mixture& mixture, bool with_variances) const {
    std::vector<Prediction> predictions;
    for (std::size_t f = 0; f < folds_.size(); ++f) {
      const std::vector<MaskedRows>& masks = masked_.at(share)[f];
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

  const std::vector<Fold>& folds_;
  OfShares<std::vector<std::vector<MaskedRows>>> masked_;
  OfShares<std::map<MixtureKey, double>> errors_;
  OfShares<std::map<MixtureKey, double>> spreads_;
};

class NestedValidation final : public CrossValidation {
 public:
  explicit NestedValidation(const std::vector<Fold>& folds) : nodes_(folds.front().rows.cols()) {
    for (const double share : known_shares) counts_.push_back(std::lround(share * nodes_));
    Random random(0);
    for (const Fold& fold : folds) {
      for (OrderedRows& rows : order_nodes(fold.rows, folds.size(), random))
        draws_.push_back({&fold, std::move(rows)});
    }
  }

  double known_share(std::size_t share) const override {
    return static_cast<double>(counts_[share]) / nodes_;
  }
  double squared_error(std::size_t share, const Mixture& mixture) override {
    return results_of(mixture).at(share).squared_error;
  }
  double spread(std::size_t share, const Mixture& mixture) override {
    return results_of(mixture).at(share).spread;
  }

 private:
  struct Draw {
    const Fold* fold;
    OrderedRows ordered;
  };
  struct Result {
    double squared_error = 0;
    double spread = 0;
  };

  /// The upper triangle of the mixture, with the nodes in the draw's order.
  Matrix covariance_of(const Draw& draw, const Mixture& mixture) const {
    const Indices& order = draw.ordered.nodes;
    Matrix covariance(nodes_, nodes_);
    in_runs(nodes_, nodes_, [&](Index first, Index length) {
      Eigen::RowVectorXd mixed(nodes_);
      for (Index i = first; i < first + length; ++i) {
        mixed.head(nodes_) = mixture.model_weight * draw.fold->model_covariance.row(order[i]) +
                             (1 - mixture.model_weight) * draw.fold->sample_covariance.row(order[i]);
        for (Index j = i; j < nodes_; ++j) covariance(i, j) = mixed[order[j]];
      }
    });
    return with_ridge(std::move(covariance), mixture.noise);
  }

  const OfShares<Result>& results_of(const Mixture& mixture) {
    const auto [entry, is_new] = results_.try_emplace(key_of(mixture));
    if (!is_new) return entry->second;
    OfShares<std::vector<Prediction>> predictions;
    predictions.fill(std::vector<Prediction>(draws_.size()));
    in_parallel(std::ssize(draws_), [&](Index k) {
      auto of_draw = predict_from_first(covariance_of(draws_[k], mixture), draws_[k].ordered.rows, counts_);
      for (std::size_t share = 0; share < of_draw.size(); ++share)
        predictions.at(share)[k] = std::move(of_draw[share]);
    });
    in_parallel(std::ssize(predictions), [&, &results = entry->second](Index share) {
      results.at(share) = {total_of_squares(predictions.at(share)), spread_of(predictions.at(share))};
    });
    return entry->second;
  }

  Index nodes_;
  Indices counts_;
  std::vector<Draw> draws_;
  std::map<MixtureKey, OfShares<Result>> results_;
};

}  // namespace

Matrix mixed_covariance(const Matrix& model, const Matrix& sample, const Mixture& mixture) {
  return with_ridge(by_rows(mixture.model_weight * model + (1 - mixture.model_weight) * sample),
                    mixture.noise);
}

std::unique_ptr<CrossValidation> masked_validation(const std::vector<Fold>& folds) {
  return std::make_unique<MaskedValidation>(folds);
}

std::unique_ptr<CrossValidation> nested_validation(const std::vector<Fold>& folds) {
  return std::make_unique<NestedValidation>(folds);
}

}  // namespace figlearn
