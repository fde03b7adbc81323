#pragma once

#include "linalg/eigensolver.hpp"

namespace figlearn::automatic {

// A statistic measures each pair's link in one way. It is positive where the two nodes move together, and for
// a pair without a link its deviation is 1 over the root of the number of rows.

/// Under a filter of a graph, some function of the covariance is sparse. These are the entries of powers of
/// the correlation matrix, each over its standard error.
class PowerStatistics {
 public:
  PowerStatistics(const Matrix& correlation, double rows);

  /// 0 stands for the logarithm, which undoes a heat kernel; -½ undoes a flow in a network; and -1 gives
  /// partial correlations.
  Array at(double power) const;

 private:
  Spectrum spectrum_;
  /// Towards the identity.
  double shrinkage_;
};

/// Each pair's partial correlation given the one neighbour, and given the three, that weaken it most. Two
/// causes of one effect are linked given all other nodes, but not given some.
struct WeakestPartials {
  Array given_one;
  Array given_three;
};

/// `guide` is another statistic, which chooses the neighbours and the sign that counts as stronger.
WeakestPartials weakest_partials(const Matrix& correlation, const Array& guide);

inline constexpr Index most_local = 12;

/// The same two for the first two of `nodes`, given the others, of which all are at most `most_local`. `sign`
/// is the one that counts as positive.
std::pair<double, double> weakest_given(const Matrix& correlation, const Indices& nodes, double sign);

/// Entry (i, j) is the partial correlation of i and j given the few nodes that predict i best, by forward
/// selection. This is neighbourhood selection (Meinshausen and Bühlmann, 2006), which wastes no rows on the
/// nodes that are far from i.
Matrix nodewise_partials(const Matrix& correlation, double rows);

/// Row i holds the sizes of the weights with which a few other nodes best predict node i, each with the sign
/// of its plain correlation. Where all links pull together this needs no penalty (Slawski and Hein, 2013),
/// and holds even if some nodes are exact averages of their neighbours.
Matrix concordant_regressions(const Matrix& correlation);
/// One row of that, for a matrix that has its ridge.
Vector concordant_regression(const Matrix& correlation, Index i);

/// Entry (i, j) is the correlation of node i's square with what no straight line explains of node j. It shows
/// a link that bends. The rows have mean 0 and no gaps.
Matrix curvature_statistics(const Matrix& rows);

}  // namespace figlearn::automatic
