#pragma once

#include <array>
#include <map>
#include <vector>

#include "model/model.hpp"
#include "stats/hiding.hpp"

namespace figlearn {

/// The shares of a row that are known in the trials of a mixture.
inline constexpr std::array known_shares{0.1, 0.5, 0.9};

Matrix mixed_covariance(const Matrix& model, const Matrix& sample, const Mixture& mixture);

/// Two covariances, and the rows that were kept from them, less the mean of the others.
struct Fold {
  Matrix model_covariance;
  Matrix sample_covariance;
  Matrix rows;
};

/// How well mixtures fill the folds' rows. `share` is a place in `known_shares`. The folds must outlive it.
class CrossValidation {
 public:
  /// `is_nested` is for rows without gaps. The known nodes of a share are then among those of the next, so
  /// that one factorisation serves all.
  CrossValidation(const std::vector<Fold>& folds, bool is_nested);

  /// What the masks really give, which is less than was asked for where the rows have gaps.
  double known_share(std::size_t share) const;
  double squared_error(std::size_t share, const Mixture& mixture) {
    return score(share, mixture, false).error;
  }
  /// The factor on the conditional deviations that makes their 95% intervals hold.
  double spread(std::size_t share, const Mixture& mixture) { return score(share, mixture, true).spread; }

 private:
  template <typename Value>
  using OfShares = std::array<Value, known_shares.size()>;
  /// A gap until it is known.
  struct Score {
    double error = gap_value;
    double spread = gap_value;
  };

  /// It is kept, since a search asks again.
  Score score(std::size_t share, const Mixture& mixture, bool wants_spread);
  std::vector<Prediction> predict(std::size_t share, const Mixture& mixture, bool with_variances) const;
  OfShares<std::vector<Prediction>> predict_nested(const Mixture& mixture) const;

  const std::vector<Fold>& folds_;
  /// For each share, those of each fold. If the masks are nested, the next two stand in for them.
  OfShares<std::vector<std::vector<MaskedRows>>> masks_;
  std::vector<std::pair<const Fold*, MaskDraw>> nested_;
  Indices known_counts_;
  std::map<std::pair<double, double>, OfShares<Score>> scores_;
};

}  // namespace figlearn
