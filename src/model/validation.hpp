#pragma once

#include <array>
#include <memory>
#include <vector>

#include "model/model.hpp"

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

/// How well mixtures fill the folds' rows. `share` is a place in `known_shares`.
class CrossValidation {
 public:
  virtual ~CrossValidation() = default;

  /// What the masks really give, which is less than was asked for where the rows have gaps.
  virtual double known_share(std::size_t share) const = 0;
  /// It is kept, since a search asks again.
  virtual double squared_error(std::size_t share, const Mixture& mixture) = 0;
  /// The factor on the conditional deviations that makes their 95% intervals hold.
  virtual double spread(std::size_t share, const Mixture& mixture) = 0;
};

// The folds must outlive these.

/// Each share has its own masks.
std::unique_ptr<CrossValidation> masked_validation(const std::vector<Fold>& folds);

/// For rows without gaps. The known nodes of a share are among those of the next, so that one factorisation
/// serves all.
std::unique_ptr<CrossValidation> nested_validation(const std::vector<Fold>& folds);

}  // namespace figlearn
