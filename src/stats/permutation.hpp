#pragma once

#include <cstdint>
#include <vector>

#include "base/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

/// Units of two conditions, such as subjects, and how they may be relabelled.
class Relabelling {
 public:
  /// `condition` is 0 or 1, and is shuffled within each stratum. The covariates have a row for each unit.
  Relabelling(const Array& condition, const Matrix& covariates, std::vector<Indices> strata);
  /// Each unit is a difference of the two conditions, whose sign is flipped. So is each row of covariates.
  explicit Relabelling(const Matrix& covariates);

  /// The share of the condition's variation that the covariates leave.
  double free_share() const { return free_share_; }
  /// Of the residuals.
  Index degrees() const { return basis_.rows() - basis_.cols() - 1; }
  /// The columns less what the covariates and the strata explain.
  Matrix residuals(const Matrix& columns) const;
  /// That of the condition.
  const Vector& contrast() const { return contrast_; }
  /// The same under a relabelling, which depends on the two numbers alone. Number 0 changes nothing.
  Vector relabelled(std::uint64_t seed, Index number) const;
  /// Units can stand in for one another only if they are equally noisy. This gives a weight for each that
  /// makes the two conditions so, over all these columns, and turns to the design of the weighted units.
  Vector equalise(const Matrix& columns);

 private:
  Array condition_;
  Matrix basis_;
  Vector contrast_;
  /// Empty where signs are flipped.
  std::vector<Indices> strata_;
  double free_share_ = 1;
};

/// A row for each unit, and a column for each thing to test.
struct Measurements {
  Matrix values;
  /// Optional: the same with less noise, but with a bias through which one column's effect may reach another.
  /// It lends its power to a column as far as `values` bear it out.
  Matrix sharper = {};
};

struct PermutationTests {
  /// For each column: the mean of condition 1 less that of condition 0, given the covariates.
  Array differences;
  Array p;
  Array q;
  /// Of the hypothesis that no column differs.
  double p_of_all = 1;
};

/// Relabels the condition's residual (Smith's scheme in Winkler et al., 2014). The statistic is a t that
/// allows for unequal variances, and whose variance leans on the other columns' (Smyth, 2004). All columns
/// share one null distribution, so a few thousand relabellings resolve the small p that many tests need.
/// It uses the threads, and its result does not depend on their number.
PermutationTests permutation_tests(Measurements measurements, Relabelling design, Index relabellings,
                                   std::uint64_t seed, Monitor& monitor);

/// Benjamini and Hochberg's (1995) adjustment: the least false discovery rate at which each is a discovery.
Array q_values(const Array& p);

}  // namespace figlearn
