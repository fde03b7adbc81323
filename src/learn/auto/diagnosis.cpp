#include "learn/auto/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "graph/pairs.hpp"
#include "learn/plus/learner.hpp"
#include "stats/lag_screen.hpp"
#include "table/warnings.hpp"

namespace figlearn::automatic {
namespace {

using Lines = std::vector<std::string>;

double to_two_digits(double value) {
  const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(value)) - 1));
  return unit * std::round(value / unit);
}

struct EdgeTally {
  Index nodes = 0;
  Index edges = 0;
  Index negative = 0;
  Index lagged = 0;
  Index longest_lag = 0;
};

std::string about_series(const Diagnosis& diagnosis) {
  if (diagnosis.is_sparse)
    return "Rows follow one another; the graph was read from what each column's past does not foretell.";
  std::string text = "Rows follow one another";
  if (diagnosis.independent_rows < 0.9 * diagnosis.rows) {
    text += fmt::format(" (about {:.0f} independent of {})", to_two_digits(diagnosis.independent_rows),
                        diagnosis.rows);
  }
  if (diagnosis.span == 0) return text + ".";
  return text + (diagnosis.span == 1
                     ? "; the graph was read from their changes from row to row."
                     : fmt::format("; the graph was read from their changes over {} rows.", diagnosis.span));
}

std::string name_in(const auto& problem, Index node) {
  return problem.names ? (*problem.names)[node] : fmt::format("node {}", node);
}

void tell_of_outliers(std::vector<Outlier> cells, const auto& problem, Lines& lines) {
  constexpr std::size_t most_named = 3;
  std::ranges::stable_sort(cells, std::greater<>(), &Outlier::deviations);
  for (const Outlier& cell : std::span(cells).first(std::min(cells.size(), most_named))) {
    lines.push_back(fmt::format("Row {} of {} is {:.0f} deviations out and was set aside.",
                                1 + (problem.row_places ? (*problem.row_places)[cell.row] : cell.row),
                                name_in(problem, cell.node), cell.deviations));
  }
  if (cells.size() > most_named) {
    lines.back() += fmt::format(" So {} {}.", cells.size() == most_named + 1 ? "was" : "were",
                                counted(cells.size() - most_named, "milder cell"));
  }
}

void tell_of_rows(const Diagnosis& diagnosis, const auto& problem, Lines& lines) {
  if (diagnosis.repeated_rows > 0) {
    lines.push_back(
        fmt::format("Left out as no new evidence: {} that copied another, or lay on a straight run.",
                    counted(diagnosis.repeated_rows, "row")));
  }
  if (diagnosis.interpolated_cells > 0) {
    lines.push_back(fmt::format("Read as gaps: {} on straight lines between a column's readings.",
                                counted(diagnosis.interpolated_cells, "value")));
  }
  if (diagnosis.sort_key) {
    lines.push_back(fmt::format("The rows are sorted by {}, and their order shows nothing else.",
                                name_in(problem, *diagnosis.sort_key)));
  }
  if (diagnosis.is_series) lines.push_back(about_series(diagnosis));
  for (const double period : diagnosis.periods)
    lines.push_back(fmt::format("A cycle of {:.4g} rows was taken out before the graph was read.", period));
  tell_of_outliers(diagnosis.outliers, problem, lines);
  if (diagnosis.reads_ranks)
    lines.emplace_back("Some columns are not normal, so their ranks were read as well as their values.");
  if (diagnosis.has_far_rows)
    lines.emplace_back("Some rows are far out as a whole, and were given less weight.");
  if (diagnosis.has_common_cause)
    lines.emplace_back("A hidden factor seems to act on most nodes at once, and was allowed for.");
}

void tell_of_edges(const Diagnosis& diagnosis, const EdgeTally& tally, Lines& lines) {
  lines.emplace_back(diagnosis.is_sparse
                         ? "On the sparse path, each node was judged among its likeliest partners."
                     : diagnosis.follows_filter
                         ? "The signals follow a filter on a graph, as figlearn-plus assumes."
                         : "No filter on a graph was evident, so each pair was judged by several measures.");
  if (tally.negative > 0) {
    lines.push_back(fmt::format("{} {} negative: one node falls as the other rises.",
                                counted(tally.negative, "edge"), tally.negative == 1 ? "is" : "are"));
  }
  if (tally.lagged > 0) {
    lines.push_back(fmt::format(
        "{} {} at a lag, of {}{}.", counted(tally.lagged, "edge"), tally.lagged == 1 ? "acts" : "act",
        tally.longest_lag > 1 && tally.lagged > 1 ? "up to " : "", counted(tally.longest_lag, "row")));
  }
}

/// Says what could have been seen. Whether more rows would show a graph, the table cannot tell.
std::string why_no_edges(const Diagnosis& diagnosis, Index nodes) {
  const std::string opening = "The table gives no evidence of a graph";
  if (diagnosis.rows >= fewest_rows && diagnosis.effective_rows == 0)
    return opening + fmt::format(", which takes two columns that vary, with {} values each.", fewest_rows);
  if (diagnosis.effective_rows < fewest_rows)
    return fmt::format("{}: it will take more rows, {} independent ones at the least.", opening, fewest_rows);
  return fmt::format(
      "{}{}, so no edges are returned. With about {:.0f} independent rows for a pair, a lone link with a "
      "partial correlation below {:.2g} could not be told from chance.",
      opening,
      diagnosis.has_common_cause   ? " beyond what a common cause explains"
      : !diagnosis.periods.empty() ? " beyond the cycles that its columns share"
                                   : "",
      to_two_digits(diagnosis.effective_rows),
      std::tanh(chance_level(count_pairs(nodes)) / std::sqrt(diagnosis.effective_rows)));
}

void add_warnings(const Diagnosis& diagnosis, const EdgeTally& tally, auto& estimate) {
  constexpr double weak_score = 0.4;  // A round number, which affects no result.
  Lines& lines = estimate.warnings;
  const double precision = estimate.expected_precision.value_or(0);
  const double recall = estimate.expected_recall.value_or(0);
  if (tally.edges == 0) {
    lines.push_back(why_no_edges(diagnosis, tally.nodes));
  } else if (precision < weak_score || 2 * precision * recall < weak_score * (precision + recall)) {
    lines.push_back(
        fmt::format("The links are in doubt, with about {:.0f} independent rows: expect {:.0f}% of the edges "
                    "to be real, and {:.0f}% of the real ones to be among them. Go by the probabilities.",
                    to_two_digits(diagnosis.effective_rows), 100 * precision, 100 * recall));
  }
  if (diagnosis.has_near_copies && tally.edges > 0 && diagnosis.is_sparse) {
    lines.push_back(fmt::format(
        "The {} rows are worth only about {:.0f} independent ones: they nearly repeat, or share more hidden "
        "factors than could be taken out. That is allowed for only roughly, so more edges may be false than "
        "expected. --group and --covariates name such causes.",
        diagnosis.rows, to_two_digits(diagnosis.effective_rows)));
  } else if (diagnosis.has_near_copies && tally.edges > 0) {
    lines.emplace_back(
        "Many rows nearly repeat others, as after a join or with several rows for each subject. That passes "
        "for evidence, so the edges may be false. Average those rows, or name their subjects with --group.");
  }
  if (diagnosis.misses_hubs) lines.emplace_back(plus::hubs_warning);
  if (diagnosis.is_filter_in_doubt) {
    lines.emplace_back(
        "The signals do not settle whether the filter rises or falls, and the two give different graphs. "
        "Gather more rows, or name the filter if you know it.");
  }
  if (diagnosis.has_constant_sum) lines.emplace_back(constant_sum_warning);
  if (diagnosis.is_sparse && tally.nodes < 200) {
    lines.emplace_back(
        "The sparse path is made for hundreds of nodes or more. On so few it may miss clear edges, and its "
        "probabilities are rough. Leave out --sparse.");
  }
  if (diagnosis.is_crowded) {
    lines.emplace_back(
        "The nodes seem to have about 15 edges each or more, which is more than the sparse path suits. "
        "Expect it to miss many, and to overrate its recall. Up to 10,000 nodes, try --dense.");
  }
}

void put_in_words(const Diagnosis& diagnosis, const EdgeTally& tally, const auto& problem, auto& estimate) {
  tell_of_rows(diagnosis, problem, estimate.findings);
  if (tally.edges > 0) tell_of_edges(diagnosis, tally, estimate.findings);
  if (diagnosis.lag_reach > 0) {
    estimate.findings.push_back(
        fmt::format("Lags of up to {} were {}.", counted(diagnosis.lag_reach, "row"),
                    diagnosis.are_lags_sampled ? "tried on some nodes; --max-lag screens all" : "screened"));
  }
  add_warnings(diagnosis, tally, estimate);
}

}  // namespace

Estimate explained(Outcome outcome, const Problem& problem) {
  Estimate estimate = std::move(outcome.estimate);
  const auto& details = estimate.details.value();
  put_in_words(
      outcome.diagnosis,
      {estimate.adjacency.rows(), (estimate.adjacency.array() != 0).count() / 2,
       (details.strength.array() < 0).count() / 2,
       (pairs_of(details.lag + details.lag.transpose()) > 0).count(), std::lround(details.lag.maxCoeff())},
      problem, estimate);
  return estimate;
}

void explain(const Diagnosis& diagnosis, const SparseProblem& problem, SparseEstimate& estimate) {
  EdgeTally tally{estimate.graph.nodes};
  for (const WeightedPair& pair : estimate.graph.pairs) {
    if (!pair.is_edge) continue;
    const Index lag = std::max(pair.forward_lag, pair.backward_lag);
    ++tally.edges;
    tally.negative += pair.strength < 0 ? 1 : 0;
    tally.lagged += lag > 0 ? 1 : 0;
    tally.longest_lag = std::max(tally.longest_lag, lag);
  }
  put_in_words(diagnosis, tally, problem, estimate);
  if (const auto& copies = diagnosis.copies)
    estimate.warnings.push_back(
        copy_warning(name_in(problem, copies->first), name_in(problem, copies->second)));
}

}  // namespace figlearn::automatic
