#pragma once

#include <cmath>

#include "linalg/matrix.hpp"

namespace figlearn {

// Kingma and Ba, "Adam: a method for stochastic optimization" (2015).

struct AdamSettings {
  double rate = 0.01;
  double beta1 = 0.9;
  double beta2 = 0.999;
  double epsilon = 1e-8;
};

/// Counts the steps, and folds the bias corrections into the rate and epsilon of each.
class AdamSchedule {
 public:
  explicit AdamSchedule(const AdamSettings& settings) : settings_(settings) {}

  AdamSettings next() {
    power1_ *= settings_.beta1;
    power2_ *= settings_.beta2;
    const double root = std::sqrt(1 - power2_);
    return {settings_.rate * root / (1 - power1_), settings_.beta1, settings_.beta2,
            settings_.epsilon * root};
  }

 private:
  AdamSettings settings_;
  double power1_ = 1;
  double power2_ = 1;
};

class Adam {
 public:
  Adam(const AdamSettings& settings, Index size)
      : schedule_(settings), mean_(Array::Zero(size)), mean_square_(mean_) {}

  void step(Array& x, const Array& gradient) {
    const auto [rate, beta1, beta2, epsilon] = schedule_.next();
    mean_ = beta1 * mean_ + (1 - beta1) * gradient;
    mean_square_ = beta2 * mean_square_ + (1 - beta2) * gradient.square();
    x -= rate * mean_ / (mean_square_.sqrt() + epsilon);
  }

 private:
  AdamSchedule schedule_;
  Array mean_;
  Array mean_square_;
};

}  // namespace figlearn
