#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "linalg/gaussian.hpp"
#include "model/model.hpp"

namespace figlearn {

/// Fills rows one by one. It needs no eigensolver, so it starts no MPI. The model must outlive it.
class Imputer {
 public:
  /// Only `Estimator::paper` draws on the seed.
  Imputer(const Model& model, Estimator estimator, std::uint64_t seed = 0);
  Imputer(const Imputer&) = delete;
  Imputer& operator=(const Imputer&) = delete;

  /// Takes a value or a gap for each of the model's columns. Constant columns get their constant, and those
  /// that were empty stay as they are. `deviations`, unless empty, gets each value's standard deviation: 0
  /// for a known one, and a gap where there is none. Returns the columns whose values were too far out to
  /// use.
  Indices fill(std::span<double> row, std::span<double> deviations = {});

 private:
  void fill_nodes(bool wants_deviations);
  std::optional<Index> find_outlier(const Array& known);
  void condition();
  Mixture mixture(std::size_t level) const;

  const Model& model_;
  Estimator estimator_;
  std::uint64_t seed_;
  std::uint64_t rows_ = 0;
  Matrix model_covariance_;
  /// One for each tuning, made when a row first needs it.
  std::vector<std::optional<Gaussian>> gaussians_;

  // Of the last row, for the next to reuse if its gaps are the same.
  std::optional<Conditional> conditional_;
  std::size_t level_ = 0;
  double spread_ = 1;
  Array variances_;
  Array standard_;
};

}  // namespace figlearn
