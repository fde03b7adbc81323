#include "report/rank_tests.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numeric>

namespace figlearn {
namespace {

bool are_tied(double a, double b) {
  // Far above the rounding of a mean of scores, and far below what one edge or one clock tick changes.
  constexpr double rounding = 1e-13;
  return a == b || std::abs(a - b) <= rounding;
}

template <typename Values>
std::vector<Index> ascending_places(const Values& values) {
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index a, Index b) { return values[a] < values[b]; });
  return order;
}

Array midranks(const Array& values) {
  const std::vector<Index> order = ascending_places(values);
  Array ranks(values.size());
  for (Index first = 0, last = 0; first < values.size(); first = last) {
    ++last;
    while (last < values.size() && are_tied(values[order[first]], values[order[last]])) ++last;
    for (Index k = first; k < last; ++k) ranks[order[k]] = static_cast<double>(first + last + 1) / 2;
  }
  return ranks;
}

/// The chance that the ranks which get a plus from a fair coin sum to no more than `sum`.
double exact_lower_tail(const Array& ranks, double sum) {
  // Twice a midrank is a whole number.
  std::vector<double> ways(std::lround(2 * sum) + 1);
  ways[0] = 1;
  for (const double rank : ranks) {
    const Index step = std::lround(2 * rank);
    for (Index total = std::ssize(ways) - 1; total >= step; --total) ways[total] += ways[total - step];
  }
  return std::ldexp(std::accumulate(ways.begin(), ways.end(), 0.0), -static_cast<int>(ranks.size()));
}

}  // namespace

FriedmanTest friedman_test(const Matrix& losses) {
  const auto blocks = static_cast<double>(losses.rows());
  const auto methods = static_cast<double>(losses.cols());
  const double middle = (methods + 1) / 2;
  Array sums = Array::Zero(losses.cols());
  double squares = 0;
  for (Index block = 0; block < losses.rows(); ++block) {
    const Array ranks = midranks(losses.row(block).transpose());
    sums += ranks;
    squares += (ranks - middle).square().sum();
  }
  if (squares == 0) return {sums / blocks};
  // Dividing by the ranks' own spread is the correction for ties.
  const double statistic = (methods - 1) * (sums - blocks * middle).square().sum() / squares;
  return {sums / blocks, statistic, boost::math::gamma_q((methods - 1) / 2, statistic / 2)};
}

SignedRankTest signed_rank_test(const Array& first, const Array& second) {
  constexpr Index most_exact = 50;
  std::vector<double> leads;
  for (Index block = 0; block < first.size(); ++block) {
    if (!are_tied(first[block], second[block])) leads.push_back(second[block] - first[block]);
  }
  const Array ranks = midranks(as_array(leads).abs());
  const double won = (as_array(leads) > 0).select(ranks, 0).sum();
  const double lost = ranks.sum() - won;
  const double p = ranks.size() <= most_exact
                       ? 2 * exact_lower_tail(ranks, std::min(won, lost))
                       : std::erfc(std::abs(won - lost) / std::sqrt(2 * ranks.square().sum()));
  return {std::min(p, 1.0), won > lost};
}

std::vector<double> holm_corrected(const std::vector<double>& p_values) {
  std::vector<double> corrected(p_values.size());
  auto left = static_cast<double>(p_values.size());
  double greatest = 0;
  for (const Index place : ascending_places(p_values)) {
    greatest = std::max(greatest, std::min(1.0, left-- * p_values[place]));
    corrected[place] = greatest;
  }
  return corrected;
}

Index fewest_blocks(Index methods) {
  // Winning all of n blocks has p = 2 / 2ⁿ, and the least p is multiplied by the number of pairs.
  return std::lround(std::ceil(std::log2(static_cast<double>(methods * (methods - 1)) / significance_level)));
}

}  // namespace figlearn
