// The filters of Egilmez, Pavez and Ortega, "Graph learning from filtered signals: graph system and
// diffusion kernel identification" (2018). Their exponential decay is `heat`.
#include <cmath>

#include "graph/filters/kinds.hpp"

namespace figlearn {
namespace {

/// factor / x^exponent + offset, with the power taken as 0 at x = 0, as a pseudo-inverse takes it.
Curve inverse_power(double factor, double exponent, double offset, const Array& eigenvalues) {
  // Wide enough for a zero that was computed in single precision.
  const double zero = 1e-6 * largest_eigenvalue(eigenvalues);
  return {[=](double x) { return offset + (x > zero ? factor * std::pow(x, -exponent) : 0); },
          [=](double x) { return x > zero ? -exponent * factor * std::pow(x, -exponent - 1) : 0; }};
}

}  // namespace

FilterKind frequency_scaling_filter() {
  return {"frequency-scaling",
          "1 / (scale x), and 0 at x = 0",
          {real_option("scale", 1, positive, "the factor on the eigenvalues")},
          [](const Parameters& parameters, const Array& eigenvalues) {
            return inverse_power(1 / parameters.real("scale"), 1, 0, eigenvalues);
          }};
}

FilterKind frequency_shifting_filter() {
  return {"frequency-shifting",
          "1 / (shift + x)",
          {real_option("shift", 1, positive, "what is added to the eigenvalues")},
          [](const Parameters& parameters, const Array&) {
            const double shift = parameters.real("shift");
            return Curve{[=](double x) { return 1 / (shift + x); },
                         [=](double x) { return -1 / ((shift + x) * (shift + x)); }};
          }};
}

FilterKind variance_shifting_filter() {
  return {"variance-shifting",
          "1 / x + shift, and shift at x = 0",
          {real_option("shift", 0.1, non_negative, "what is added to the gain")},
          [](const Parameters& parameters, const Array& eigenvalues) {
            return inverse_power(1, 1, parameters.real("shift"), eigenvalues);
          }};
}

FilterKind hop_filter() {
  return {"hop",
          "1 / x^hops, and 0 at x = 0",
          {integer_option("hops", 2, {1, 16}, "how many edges away a node's neighbours lie")},
          [](const Parameters& parameters, const Array& eigenvalues) {
            return inverse_power(1, parameters.real("hops"), 0, eigenvalues);
          }};
}

}  // namespace figlearn
