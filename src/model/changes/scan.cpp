#include "model/changes/scan.hpp"

#include <algorithm>

#include "graph/pairs.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "stats/running.hpp"
#include "stats/student.hpp"

namespace figlearn::changes {
namespace {

constexpr Index fewest_blocks = 6;    // on a side, for their sum to be about normal. Tuned.
constexpr double pairs_expected = 6;  // to change at once. A prior, to which little is sensitive.

/// The scan's step. It grows with the nodes to keep the blocks' sums no larger than twice the rows. Budget.
Index block_rows(Index nodes) {
  return std::max<Index>(25, nodes / 4);
}

/// With the gaps filled and volatile rows damped.
Matrix whitened_rows(const Matrix& rows, Monitor& monitor) {
  const StudentFit fit = fit_student(rows, monitor);
  return fit.rows * whitener(fit.covariance);
}

/// A row for each block, with each pair's sum of products.
ArrayXX block_products(const Matrix& white) {
  const Index size = block_rows(white.cols());
  ArrayXX sums(white.rows() / size, count_pairs(white.cols()));
  for (Index k = 0; k < sums.rows(); ++k) sums.row(k) = pairs_of(gram(white.middleRows(k * size, size)));
  return sums;
}

/// The variance of each pair's blocks, from the steps between neighbours, which a change hardly adds to. A
/// pair has the median unless it is plainly noisier.
Array block_variances(const ArrayXX& sums) {
  const Index steps = sums.rows() - 1;
  const Array own = (sums.topRows(steps) - sums.bottomRows(steps)).square().colwise().mean() / 2;
  const double two_errors = 2 * std::sqrt(3.0 / steps);
  return (own / (1 + two_errors)).max(known_quantile(own, 0.5)).max(1e-300);
}

/// How each pair's products differ between two runs of blocks, in standard errors.
class PairShifts {
 public:
  PairShifts(const Matrix& rows, Monitor& monitor) : sums_(block_products(whitened_rows(rows, monitor))) {
    sums_.rowwise() /= Array(block_variances(sums_).sqrt()).transpose();
    for (Index k = 1; k < blocks(); ++k) sums_.row(k) += sums_.row(k - 1);
  }

  Index blocks() const { return sums_.rows(); }
  Array scores(Index first, Index cut, Index end) const {
    return (mean_of(cut, end) - mean_of(first, cut)) / std::sqrt(1.0 / (cut - first) + 1.0 / (end - cut));
  }

 private:
  Array mean_of(Index first, Index end) const {
    return (sums_.row(end - 1) - (first > 0 ? 1 : 0) * sums_.row(std::max<Index>(first - 1, 0))) /
           (end - first);
  }

  ArrayXX sums_;
};

/// For each pair's score, the log odds that it has changed.
Array log_odds_of_shift(const Array& scores) {
  constexpr double shift_variance = 16;  // A shift of four errors is about the least that can be found.
  const double prior_odds = std::min(pairs_expected / scores.size(), 0.5);
  return (scores / bulk_spread(scores)).square() / 2 * shift_variance / (1 + shift_variance) +
         std::log(prior_odds / std::sqrt(1 + shift_variance));
}

/// The log Bayes factor of a shift in a few pairs against none.
double evidence_of_shift(const Array& scores) {
  const Array odds = log_odds_of_shift(scores);
  const double prior_odds = std::min(pairs_expected / scores.size(), 0.5);
  return odds.max(0).sum() + sum_of_logs(1 + (-odds.abs()).exp()) - scores.size() * std::log1p(prior_odds);
}

/// In blocks.
struct Split {
  /// Its evidence beyond the bar.
  double margin;
  Index first;
  Index cut;
  Index end;
};

/// The log likelihood of each cut, for a series whose mean steps as it does at `cut`.
Array step_likelihoods(const Array& series, Index cut) {
  const Array before = series.head(cut);
  const Array after = series.tail(series.size() - cut);
  const double variance = (variance_of(before) * cut + variance_of(after) * after.size()) / series.size();
  const double slope = (after.mean() - before.mean()) / std::max(variance, 1e-300);
  return -slope * sums_before(series - (before.mean() + after.mean()) / 2);
}

/// Under a Laplacian, a node that gains an edge also varies less, which tells as much about the row as the
/// edge does. This is the log Bayes factor that each cut gains, at even odds that it is so here.
Array variance_likelihoods(const Matrix& white, const Array& steps, Index cut) {
  constexpr Index reach = 300;  // Farther out, the step has been evened out with the volatility. Tuned.
  const Index first = std::max<Index>(0, cut - reach);
  const Index count = std::min(white.rows(), cut + reach) - first;
  const Vector degree_steps = degrees_of_pairs(steps, white.cols());
  const Array calm = -0.5 * white.middleRows(first, count).cwiseAbs2() * degree_steps;
  const Array later_share = Array::LinSpaced(count + 1, 1, 0);
  const Array fits =
      -sums_before(calm - calm.mean()) - count * variance_of(calm) / 2 * later_share * (1 - later_share);
  // At either end of the stretch nothing steps, and the factor is 1.
  Array gains = Array::Zero(white.rows() + 1);
  gains.segment(first, count + 1) = fits.max(0) + ((1 + (-fits.abs()).exp()) / 2).log();
  return gains;
}

}  // namespace

Index fewest_side_rows(Index nodes) {
  return fewest_blocks * block_rows(nodes);
}

double bulk_spread(const Array& scores) {
  // Among fewer pairs, those that changed could be the bulk. Guard.
  if (scores.size() < 2 * pairs_expected) return 1;
  return std::max(1.0, known_quantile(scores.abs(), 0.5) / normal_median);
}

Indices candidate_cuts(const Matrix& rows, Monitor& monitor) {
  // Short splits are many, and must show more. The bar is low, since the comparison of graphs decides. Tuned.
  const auto bar = [](double side_rows) { return -1 + 2 * std::log(1000 / side_rows); };
  constexpr Index cuts_a_side = 8;  // Budget.
  const Index size = block_rows(rows.cols());
  if (rows.rows() < 2 * fewest_blocks * size) return {};
  const PairShifts shifts(rows, monitor);
  const Index blocks = shifts.blocks();

  std::vector<Split> splits;
  for (Index side = fewest_blocks; side <= most_side_rows / size; side += (side + 1) / 2) {
    monitor.step(0);
    for (Index cut = fewest_blocks; cut <= blocks - fewest_blocks; cut += 1 + side / cuts_a_side) {
      const Index first = std::max<Index>(0, cut - side);
      const Index end = std::min(blocks, cut + side);
      const double error = std::sqrt(1.0 / (cut - first) + 1.0 / (end - cut));
      const double evidence = evidence_of_shift(shifts.scores(first, cut, end));
      const double margin = evidence - bar(2 * size / (error * error));
      if (margin > 0) splits.push_back({margin, first, cut, end});
    }
  }
  // A split that spans a stronger one's cut may owe its evidence to that.
  std::ranges::sort(splits, std::greater{}, &Split::margin);
  Indices cuts;
  for (const Split& split : splits) {
    const auto is_inside = [&](Index cut) { return split.first * size < cut && cut < split.end * size; };
    if (std::ranges::none_of(cuts, is_inside)) cuts.push_back(split.cut * size);
  }
  std::ranges::sort(cuts);
  return cuts;
}

std::optional<Index> plain_shift(const Matrix& rows, Monitor& monitor) {
  // In standard errors: of all pairs as a root mean square, or of one. Round numbers, far beyond chance.
  constexpr double least_of_all = 2.5;
  constexpr double least_of_one = 10;
  const Index size = block_rows(rows.cols());
  if (rows.rows() < 2 * fewest_blocks * size) return std::nullopt;
  const PairShifts shifts(rows, monitor);
  const Index side = most_side_rows / size;
  std::optional<Index> plainest;
  double greatest = 1;
  for (Index cut = fewest_blocks; cut <= shifts.blocks() - fewest_blocks; ++cut) {
    const Array scores =
        shifts.scores(std::max<Index>(0, cut - side), cut, std::min(shifts.blocks(), cut + side));
    const double of_all = scores.size() < 2 * pairs_expected ? 0 : std::sqrt(scores.square().mean());
    const double plainness = std::max(of_all / least_of_all, scores.abs().maxCoeff() / least_of_one);
    if (plainness > greatest) std::tie(greatest, plainest) = std::pair(plainness, cut * size);
  }
  return plainest;
}

Location locate_cut(const Matrix& rows, Index cut, const Array& changed, Monitor& monitor) {
  const Index length = rows.rows();
  const Matrix white = whitened_rows(rows, monitor);
  const Array variances = block_variances(block_products(white)) / block_rows(rows.cols());
  const Array shifts =
      pairs_of(gram(white.bottomRows(length - cut)) / (length - cut) - gram(white.topRows(cut)) / cut);
  const Array scores = shifts / (variances * (1.0 / cut + 1.0 / (length - cut))).sqrt();
  // Other pairs count only if they surely shifted too: noise that was fitted to `cut` would hold it in place.
  const Array chances = changed.max(log_odds_of_shift(scores).logistic().pow(4));
  constexpr double shrinkage = 0.7;  // of the shifts' noisy sizes towards their mean. Tuned.
  const double mean_size = (chances * shifts.abs()).sum() / (chances.sum() + 1e-300);
  const Array steps =
      chances * ((1 - shrinkage) * shifts + shrinkage * mean_size * shifts.sign()) / variances;
  const Array series = (white * matrix_of_pairs(steps, rows.cols())).cwiseProduct(white).rowwise().sum();

  const Index margin = fewest_side_rows(rows.cols());
  const Array likelihoods = step_likelihoods(series, cut) + variance_likelihoods(white, steps, cut);
  const Array below = sums_before(softmax(likelihoods.segment(margin, length - 2 * margin + 1)));
  const auto quantile_at = [&](double share) { return margin + (below < share).count() - 1; };
  return {quantile_at(0.5), quantile_at(0.025), quantile_at(0.975)};
}

}  // namespace figlearn::changes
