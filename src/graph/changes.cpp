#include "graph/changes.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/statistics.hpp"

namespace figlearn {
namespace {

bool are_near(const GraphChange& a, const GraphChange& b) {
  return std::abs(a.row - b.row) <= change_tolerance;
}

/// A found edge serves one true edge at most.
double count_changed_edges_found(const std::vector<GraphChange>& truth, std::vector<GraphChange> found) {
  double count = 0;
  for (const GraphChange& real : truth) {
    for (const auto edges : {&GraphChange::appeared, &GraphChange::vanished}) {
      for (const NodePair& edge : real.*edges) {
        count += std::any_of(found.begin(), found.end(), [&](GraphChange& guess) {
          return are_near(real, guess) && std::erase(guess.*edges, edge) > 0;
        });
      }
    }
  }
  return count;
}

}  // namespace

std::vector<NodePair> pairs_where(const Flags& marks, Index nodes) {
  std::vector<NodePair> pairs;
  for (Index i = 0, pair = 0; i < nodes; ++i) {
    for (Index j = i + 1; j < nodes; ++j) {
      if (marks[pair++]) pairs.emplace_back(i, j);
    }
  }
  return pairs;
}

ChangeScores score_changes(const std::vector<GraphChange>& truth, const std::vector<GraphChange>& found) {
  ChangeScores scores{.false_alarms = 0};
  std::size_t edges = 0;
  for (const GraphChange& guess : found) {
    edges += guess.appeared.size() + guess.vanished.size();
    scores.false_alarms +=
        std::ranges::none_of(truth, [&](const GraphChange& real) { return are_near(real, guess); });
  }
  RunningMean offsets;
  for (const GraphChange& real : truth) {
    edges += real.appeared.size() + real.vanished.size();
    const auto distance = [&](const GraphChange& guess) { return std::abs(guess.row - real.row); };
    if (!found.empty()) offsets.add(distance(*std::ranges::min_element(found, {}, distance)));
  }
  scores.offset = offsets.mean();
  if (edges > 0) scores.f1 = 2 * count_changed_edges_found(truth, found) / edges;
  return scores;
}

}  // namespace figlearn
