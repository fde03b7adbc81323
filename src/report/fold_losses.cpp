#include "report/fold_losses.hpp"

#include "base/parameters.hpp"
#include "base/statistics.hpp"
#include "report/rank_tests.hpp"

namespace figlearn {
namespace {

/// For each row, the sum of all the others. To subtract it from the total would let its rounding in.
ArrayXX sums_of_other_rows(const ArrayXX& table) {
  ArrayXX others = ArrayXX::Zero(table.rows(), table.cols());
  for (Index k = 1; k < table.rows(); ++k) others.row(k) = others.row(k - 1) + table.row(k - 1);
  Array later = Array::Zero(table.cols());
  for (Index k = table.rows() - 1; k >= 0; --k) {
    others.row(k) += later.transpose();
    later += table.row(k).transpose();
  }
  return others;
}

Index best_setting(Array losses, const Array& failures) {
  const double fewest = failures.minCoeff();
  for (Index k = 0; k < losses.size(); ++k) {
    if (!is_tied_or_less(failures[k], fewest)) losses[k] = unbounded;
  }
  const double least = losses.minCoeff();
  Index best = 0;
  while (best + 1 < losses.size() && !is_tied_or_less(losses[best], least)) ++best;
  return best;
}

}  // namespace

void FoldLosses::add(Index fold, Index setting, double loss, double weight) {
  if (std::isfinite(loss)) {
    losses_(fold, setting) += weight * loss;
  } else {
    failures_(fold, setting) += weight;
  }
}

Index FoldLosses::best() const {
  return best_setting(losses_.colwise().sum().transpose(), failures_.colwise().sum().transpose());
}

Indices FoldLosses::best_without_each() const {
  const ArrayXX losses = sums_of_other_rows(losses_);
  const ArrayXX failures = sums_of_other_rows(failures_);
  Indices best(losses.rows());
  for (Index fold = 0; fold < losses.rows(); ++fold)
    best[fold] = best_setting(losses.row(fold).transpose(), failures.row(fold).transpose());
  return best;
}

bool FoldLosses::has_close_rival() const {
  const Index winner = best();
  for (Index rival = 0; rival < losses_.cols(); ++rival) {
    RunningMean difference;
    for (Index fold = 0; fold < losses_.rows(); ++fold)
      difference.add(losses_(fold, rival) - losses_(fold, winner));
    if (difference.variance() > 0 && difference.p_of_zero() > significance_level) return true;
  }
  return false;
}

}  // namespace figlearn
