#pragma once

#include <vector>

#include "base/parameters.hpp"
#include "graph/sparse_graph.hpp"
#include "stats/random.hpp"

namespace figlearn {

// Ways in which real signals break the model. docs/specs.md gives each one's formula. Signals are one a row,
// and have a mean of zero until they are skewed. A sparse graph gets the same draws as its matrix would.

/// All are off by default.
std::vector<Option> break_options();

// Of the graph.

void negate_edges(Matrix& weights, double share, Random& random);
void negate_edges(SparseGraph& weights, double share, Random& random);
/// Moves that share of the edges out of the graph. Entry (i, j) of the result is the effect of node i on node
/// j.
Matrix take_lagged_edges(Matrix& weights, double share, Random& random);
/// Each acts from its source, which need not be the lesser node, on its target.
std::vector<WeightedPair> take_lagged_edges(SparseGraph& weights, double share, Random& random);

// Of the white noise.

Matrix with_earlier_rows(const Matrix& noise, Index count, Random& random);
void make_tails_heavy(Matrix& noise, double degrees, Random& random);
void add_autocorrelation(Matrix& noise, double autocorrelation);

// Of the signals.

/// The first `lag` rows are used up.
Matrix with_lagged_effects(const Matrix& signals, const Matrix& effects, Index lag);
Matrix with_lagged_effects(const Matrix& signals, const std::vector<WeightedPair>& effects, double strength,
                           Index lag);
void add_factors(Matrix& signals, double count, double strength, Random& random);
void skew_margins(Matrix& signals, double skew);
void add_outliers(Matrix& signals, double share, double size, Random& random);
void apply_gains(Matrix& signals, double spread, Random& random);
void negate_nodes(Matrix& signals, double share, Random& random);
void remove_cells(Matrix& signals, double share, Random& random);

/// How many nodes are left when that share is hidden: at least two.
Index count_visible(Index nodes, double hidden_share);
/// Returns those that are left.
Indices hide_nodes(Matrix& graph, Matrix& signals, double share, Random& random);
void hide_nodes(SparseGraph& graph, Matrix& signals, double share, Random& random);

}  // namespace figlearn
