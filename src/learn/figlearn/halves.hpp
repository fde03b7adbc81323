// The two halves of the loss ‖T - h(L)‖², which the learner descends in turn. With L = UΛUᵀ and B = UᵀTU, it
// is the *misfit* Σ (h(λᵢ) - Bᵢᵢ)², which is all that the filter can change, plus the squares off B's
// diagonal.
#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::wasserstein {

/// The target as the graph sees it. The eigenvalues need not be sorted.
struct Projection {
  const Array& eigenvalues;
  /// Bᵢᵢ: the best gain at each eigenvalue.
  const Array& wanted;
};

/// h and h' at each eigenvalue.
struct Response {
  const Array& gains;
  const Array& slopes;
};

struct FilterState {
  double misfit = 0;
  /// Σ h(λᵢ)
  double total_gain = 0;
};

class FilterHalf {
 public:
  virtual ~FilterHalf() = default;

  /// Evaluates the filter.
  virtual FilterState aim_at(const Projection& projection) = 0;
  /// Takes one gradient step, and evaluates the filter again.
  virtual FilterState step(double rate) = 0;
  virtual Response response() = 0;

  /// Remembers the filter as it is; the start is remembered from the outset.
  virtual void keep() = 0;
  /// Returns to the filter remembered. Call `aim_at` next.
  virtual void restore() = 0;
};

class GraphHalf {
 public:
  virtual ~GraphHalf() = default;

  /// Valid until the next call.
  virtual Projection project() = 0;
  /// Works out the gradient, and returns the loss less the misfit.
  virtual double differentiate(const Response& response) = 0;
  /// Takes one step. With `keep`, it first remembers the weights as they were.
  virtual void step(bool keep) = 0;
  virtual Matrix kept_weights() const = 0;
  virtual bool is_learned() const { return true; }
};

}  // namespace figlearn::wasserstein
