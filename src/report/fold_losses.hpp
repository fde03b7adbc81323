#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

/// How each setting of a method did on each fold: a repeat, or a group of data sets.
class FoldLosses {
 public:
  FoldLosses(Index folds, Index settings)
      : losses_(ArrayXX::Zero(folds, settings)), failures_(ArrayXX::Zero(folds, settings)) {}

  /// Lower is better. An infinite loss is a failure, and the fewest of those count before all else.
  void add(Index fold, Index setting, double loss, double weight);

  /// Over all folds. Among equals, this and the next give the first.
  Index best() const;
  /// For each fold, the setting that is best on all the others.
  Indices best_without_each() const;
  /// Whether a paired test over the folds fails to tell some other setting from the best.
  bool has_close_rival() const;

 private:
  ArrayXX losses_;
  ArrayXX failures_;
};

}  // namespace figlearn
