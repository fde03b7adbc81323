#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "base/gaps.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

struct SparseGraph;

/// A ratio with a zero denominator is 0.
struct Scores {
  // Of the learned edges. As in the paper, accuracy counts all n² cells, the diagonal as true negatives.
  double f1 = 0;
  double precision = 0;
  double recall = 0;
  double accuracy = 0;
  // Of the pairs' ranking by weight. Pairs of equal weight are taken together.
  double auc = 0;
  double average_precision = 0;
  /// F1 at the threshold that an oracle would pick.
  double oracle_f1 = 0;
  /// ‖cŴ - W‖ / ‖W‖ for the best c ≥ 0, since a filter absorbs the weights' scale.
  double weight_error = 0;
  /// The share of pairs that are true edges: the precision of calling every pair an edge.
  double density = 0;

  bool operator==(const Scores&) const = default;
};

inline constexpr std::array<std::pair<std::string_view, double Scores::*>, 9> score_fields{{
    {"f1", &Scores::f1},
    {"precision", &Scores::precision},
    {"recall", &Scores::recall},
    {"accuracy", &Scores::accuracy},
    {"auc", &Scores::auc},
    {"average_precision", &Scores::average_precision},
    {"oracle_f1", &Scores::oracle_f1},
    {"weight_error", &Scores::weight_error},
    {"density", &Scores::density},
}};

/// A pair is a true edge where `truth` is not zero. The weights must be finite.
Scores score_graph(const Matrix& truth, const Matrix& weights, const Matrix& adjacency);
/// The same scores from lists. The pairs that `learned` does not list are tied at the weight 0.
Scores score_graph(const SparseGraph& truth, const SparseGraph& learned);

/// Of the graph that a method returns. Each is NaN where it is not known.
struct StructureScores {
  /// The structural Hamming distance: the edges that are missed, and those that are false.
  double shd = gap_value;
  /// Matthews' correlation over the pairs; 0 if either graph is empty or complete.
  double mcc = gap_value;
  /// ‖cL̂ - L‖ / ‖L‖ for the best c ≥ 0, with the sizes of the chosen edges' weights in L̂.
  double laplacian_error = gap_value;
  /// Of the communities found with the true blocks.
  double nmi = gap_value;
};

inline constexpr std::array<std::pair<std::string_view, double StructureScores::*>, 4> structure_score_fields{
    {
        {"shd", &StructureScores::shd},
        {"mcc", &StructureScores::mcc},
        {"laplacian_error", &StructureScores::laplacian_error},
        {"nmi", &StructureScores::nmi},
    }};

/// `shd` and `mcc`, which follow from the other scores.
StructureScores structure_implied_by(const Scores& scores, Index nodes);

double laplacian_error(const Matrix& truth, const Matrix& weights, const Matrix& adjacency);
double laplacian_error(const SparseGraph& truth, const SparseGraph& learned);

}  // namespace figlearn
