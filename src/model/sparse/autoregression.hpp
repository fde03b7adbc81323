#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

/// It spans a day of hourly rows.
inline constexpr Index longest_look_back = 32;

/// The partial autocorrelations at the lags from 1 to `longest_look_back`, by Burg's method, and 0 beyond the
/// order that the BIC chooses. It gives up after `patience` lags in vain. The values have the mean 0, and a
/// gap wherever one does not follow another.
Array burg_partials(Array values, Index patience);

/// What is known of a value in each row: a precision, and that times a mean.
struct NormalBeliefs {
  Array precisions;
  Array pulls;
};

/// A stationary series with the variance 1.
class UnitAutoregression {
 public:
  /// From its partial autocorrelations: at the lag 1, and at the later ones.
  UnitAutoregression(double first, const Array& later);

  Index order() const { return weights_.size(); }
  /// At the lags from 0 to before `count`.
  Array correlations(Index count) const;
  /// What all the other rows say of each, given what is seen in each. Times rise by whole steps.
  NormalBeliefs from_other_rows(const NormalBeliefs& seen, const Array& times) const;

 private:
  /// Of the values before, the latest first.
  Vector weights_;
  /// At the lags up to the order.
  Vector correlations_;
  double innovation_variance_ = 1;
};

}  // namespace figlearn
