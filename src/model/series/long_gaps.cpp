#include "model/series/long_gaps.hpp"

#include <algorithm>
#include <cmath>

#include "base/gaps.hpp"
#include "base/parameters.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"
#include "stats/fill_errors.hpp"
#include "stats/series/smoother.hpp"

namespace figlearn::series {
namespace {

constexpr Index block_count = 4;
constexpr Index shortest_block = 8;
constexpr double longest_short_gap = 48;  // as in `random_gaps`
// Budgets. Few nodes are all hidden, a quarter at a time, and of more only some.
constexpr Index few_nodes = 60;
constexpr Index most_hidden_nodes = 24;
constexpr Index nodes_for_fewer_blocks = 150;
// Round numbers.
constexpr double node_variety = 0.3;  // the deviation of the nodes' weights about their mean
constexpr double gap_freedom = 2;     // the independent errors that one gap holds
constexpr double spread_margin = 1.1;
// The longest gap, in a node's reaches, over which a line is about as good as any fill, and over which it is
// the first guess. A random walk's path often looks as if it returned to its mean.
constexpr double sure_reaches = 3;
constexpr double generous_reaches = 10;

/// Calls `visit(first, end)` for each run of gaps in a column.
void for_each_run(const Matrix& rows, Index node, const auto& visit) {
  for (Index first = 0, end = 0; first < rows.rows(); first = ++end) {
    while (end < rows.rows() && is_gap(rows(end, node))) ++end;
    if (end > first) visit(first, end);
  }
}

/// Between values that may be gaps, so many steps away.
double on_line(double left, double after, double right, double before) {
  return is_gap(left) ? right : is_gap(right) ? left : std::lerp(left, right, after / (after + before));
}

/// Of one node's hidden values, with e the autoregression's errors and d the way from its fills to the line.
struct NodeTrial {
  double gaps = 0;
  double ee = 0;
  double ed = 0;
  double dd = 0;
  /// |e| over the half width of the 95% interval.
  std::vector<double> ratios;

  double best_weight() const { return -ed / dd; }
  double weight_variance() const {
    return std::max(ee - ed * ed / dd, 0.0) / dd / (gap_freedom * gaps) + 1e-6;
  }
  bool is_empty() const { return !(dd > 0); }
};

/// Hides the nodes in gaps of about this length, and fills them.
void try_gaps(const Smoother& smoother, const Matrix& block, const Indices& nodes, Index length,
              std::vector<NodeTrial>& trials, Monitor& monitor) {
  const Index parts = std::max<Index>(block.rows() / length, 1);
  const Index part = block.rows() / parts;
  const Index margin = std::clamp<Index>(part / 16, 1, 4);
  Matrix rows = block;
  for (Index k = 0; k < parts; ++k)
    rows.middleRows(k * part + margin, part - 2 * margin)(Eigen::indexing::all, nodes).setConstant(gap_value);
  const Index p = smoother.order();
  const Smoothed smoothed = smoother.smooth(padded(rows, p), smoother.start(), {true}, monitor);
  for (const Index j : nodes) {
    NodeTrial& trial = trials[j];
    for_each_run(rows, j, [&](Index first, Index end) {
      // Where the table's own gaps took an end away, the line would be a forecast.
      if (first == 0 || end == rows.rows()) return;
      double known = 0;
      for (Index t = first; t < end; ++t) {
        if (is_gap(block(t, j))) continue;
        const double error = smoothed.means(p + t, j) - block(t, j);
        const double way =
            on_line(rows(first - 1, j), t - first + 1.0, rows(end, j), end - t) - smoothed.means(p + t, j);
        trial.ee += error * error;
        trial.ed += error * way;
        trial.dd += way * way;
        trial.ratios.push_back(std::abs(error) /
                               (interval_95 * std::sqrt(smoothed.variances(p + t, j) + 1e-300)));
        ++known;
      }
      trial.gaps += known / (end - first);
    });
  }
}

/// Each node's weight is its own where its trials are clear, and else that of the nodes like it. What doubt
/// is left goes to the line if they drift, and to the autoregression if not.
void settle(const std::vector<NodeTrial>& trials, const Indices& nodes, bool drift, Index level,
            LongGaps& result) {
  constexpr double variety = node_variety * node_variety;
  double precision = 1;
  double sum = drift ? 1 : 0;
  std::vector<double> ratios;
  for (const Index j : nodes) {
    if (trials[j].is_empty()) continue;
    precision += 1 / (trials[j].weight_variance() + variety);
    sum += trials[j].best_weight() / (trials[j].weight_variance() + variety);
    ratios.insert(ratios.end(), trials[j].ratios.begin(), trials[j].ratios.end());
  }
  const double spread = spread_margin * std::max(known_quantile(as_array(ratios), 0.95), 1.0);
  for (const Index j : nodes) {
    double weight = sum / precision;
    double doubt = 1 / precision;
    if (!trials[j].is_empty()) {
      const double own = (variety + doubt) / (variety + doubt + trials[j].weight_variance());
      weight = std::lerp(weight, trials[j].best_weight(), own);
      doubt = own * trials[j].weight_variance();
    }
    result.line_weights(level, j) = std::clamp(weight + (drift ? 1 : -1) * std::sqrt(doubt), 0.0, 1.0);
    result.spreads(level, j) = spread;
  }
}

/// A column's entries for the lengths that were tried, at another length. It is 0 for a short gap.
double at_length(const Array& lengths, const Array& entries, double length) {
  const Index k = std::clamp<Index>((lengths < length).count(), 1, entries.size());
  const double share = std::log(length / lengths[k - 1]) / std::log(lengths[k] / lengths[k - 1]);
  return std::lerp(k > 1 ? entries[k - 2] : 0, entries[k - 1], std::clamp(share, 0.0, 1.0));
}

}  // namespace

std::optional<LongGaps> try_long_gaps(const Matrix& rows, const Matrix& filled,
                                      const NeighbourRidge& regression, Index order, Monitor& monitor) {
  const Index n = rows.cols();
  const Index size = rows.rows() / block_count;
  if (size < shortest_block) return std::nullopt;
  std::vector<double> lengths{std::min(longest_short_gap, size / 4.0), 1.0 * size};
  if (size > 5 * longest_short_gap) lengths.insert(lengths.begin() + 1, std::sqrt(lengths[0] * size));
  const Index levels = std::ssize(lengths) - 1;
  std::vector<std::vector<NodeTrial>> trials(levels, std::vector<NodeTrial>(n));
  const Index stride = std::max(std::min<Index>(n, 4), (n + most_hidden_nodes - 1) / most_hidden_nodes);
  const Index block_step = n > nodes_for_fewer_blocks ? 2 : 1;
  for (Index b = 0; b < block_count; b += block_step) {
    Stage stage(monitor, b, block_count);
    Matrix others(rows.rows() - size, n);
    others << filled.topRows(b * size), filled.bottomRows(rows.rows() - (b + 1) * size);
    const Eigen::RowVectorXd mean = others.colwise().mean();
    others.rowwise() -= mean;
    Matrix runs = runs_of(others, order + 1);
    // These span the block.
    for (Index t = std::max<Index>(b * size - order, 0); t < std::min(b * size, runs.rows()); ++t)
      runs.row(t).setZero();
    const Smoother smoother(NeighbourRidge(regression).fit(gram(runs) / runs.rows(), runs.rows()),
                            Direction::oldest_first);
    Matrix block = rows.middleRows(b * size, size).rowwise() - mean;
    // Outside the block such a node is mostly fills, which would seem to tell the other nodes exactly.
    for (Index j = 0; j < n; ++j) {
      const double inside = (!block.col(j).array().isNaN()).count();
      const double outside = (!rows.col(j).array().isNaN()).count() - inside;
      if (2 * outside / others.rows() < inside / size) block.col(j).setConstant(gap_value);
    }
    for (Index pass = 0; pass < (n <= few_nodes ? stride : 1); ++pass) {
      Indices nodes;
      for (Index j = (b + pass) % stride; j < n; j += stride) nodes.push_back(j);
      for (Index level = 0; level < levels; ++level)
        try_gaps(smoother, block, nodes, std::lround(lengths[level + 1]), trials[level], stage);
    }
  }
  LongGaps result{as_array(lengths), Matrix(levels, n), Matrix(levels, n), variogram_of(rows, filled)};
  for (Index level = 0; level < levels; ++level) {
    const Flags drifts = generous_reaches * result.variogram.reaches > lengths[level + 1];
    for (const bool drift : {false, true})
      settle(trials[level], indices_where(drifts == drift), drift, level, result);
  }
  return result;
}

void mend_long_gaps(const LongGaps& long_gaps, const Matrix& rows, const LastValues& before,
                    const ArrayXX& variances, ArrayXX& means, ArrayXX& deviations) {
  const Array gaps_in_rows = rows.array().isNaN().cast<double>().rowwise().sum();
  const Array ones = Array::Ones(long_gaps.spreads.rows());
  for (Index j = 0; j < rows.cols(); ++j) {
    for_each_run(rows, j, [&](Index first, Index end) {
      const double left = first > 0 ? rows(first - 1, j) : before.values[j];
      const double right = end < rows.rows() ? rows(end, j) : gap_value;
      const double earlier = first > 0 ? 0 : before.gaps[j];
      // A gap with one end is as hard as one of twice its length.
      const double length = (earlier + end - first) * (is_gap(left + right) ? 2 : 1);
      if (length <= long_gaps.lengths[0]) return;
      const bool drifts = length < sure_reaches * long_gaps.variogram.reaches[j];
      const double share = at_length(long_gaps.lengths, ones, length);
      const double spread = at_length(long_gaps.lengths, long_gaps.spreads.col(j), length) / share;
      const double tried_weight = at_length(long_gaps.lengths, long_gaps.line_weights.col(j), length);
      // What the other nodes leave unexplained of a step may add up as a random walk's steps do.
      const double own_share =
          std::min(variances(is_gap(left) ? end - 1 : first, j) / long_gaps.variogram.at(j, 1), 1.0);
      const double adrift = long_gaps.variogram.brief[j] * own_share * share;
      for (Index t = first; t < end; ++t) {
        const double deviation = deviations(t, j);
        deviations(t, j) =
            std::lerp(deviation, std::max(deviation, spread * std::sqrt(variances(t, j))), share);
        if (is_gap(left) && is_gap(right)) continue;
        // The trials had most of the other nodes. Without them a node that drifts has only the line.
        const double alone = drifts ? std::pow(gaps_in_rows[t] / rows.cols(), 8) : 0;
        const double weight = std::lerp(tried_weight, share, alone);
        const double after = is_gap(left) ? unbounded : earlier + t - first + 1;
        const double ahead = is_gap(right) ? unbounded : 1.0 * (end - t);
        const double of_line = spread_margin * spread_margin * long_gaps.variogram.of_line(j, after, ahead);
        means(t, j) = std::lerp(means(t, j), on_line(left, after, right, ahead), weight);
        const double of_series = std::max(deviations(t, j) * deviations(t, j), adrift * of_line);
        deviations(t, j) = std::sqrt(std::lerp(of_series, of_line, weight));
      }
    });
  }
}

}  // namespace figlearn::series
