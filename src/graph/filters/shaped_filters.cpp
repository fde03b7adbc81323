// Filters that test a learner on other shapes: straight, concave, rising, peaked, or any polynomial.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "graph/filters/kinds.hpp"
#include "linalg/functions.hpp"

namespace figlearn {
namespace {

/// The polynomial in x / unit with these coefficients, the constant first.
Curve polynomial_curve(const std::vector<double>& coefficients, double unit) {
  const auto horner = [unit](const std::vector<double>& terms) {
    return [=](double x) {
      return std::accumulate(terms.rbegin(), terms.rend(), 0.0,
                             [&](double sum, double term) { return sum * (x / unit) + term; });
    };
  };
  std::vector<double> derivative;
  for (std::size_t k = 1; k < coefficients.size(); ++k) {
    derivative.push_back(static_cast<double>(k) * coefficients[k] / unit);
  }
  return {horner(coefficients), horner(derivative)};
}

Curve bandpass_curve(const Parameters& parameters, const Array& eigenvalues) {
  const double mean = eigenvalues.mean();
  const double variance = variance_of(eigenvalues);
  const double deviation = variance > 0 ? std::sqrt(variance) : 1;

  const double centre = mean + parameters.real("offset") * deviation;
  const double width = parameters.real("width") * deviation;
  const double floor = parameters.real("floor");
  const auto bell = [=](double x) { return std::exp(-0.5 * std::pow((x - centre) / width, 2)); };
  return {[=](double x) { return floor + bell(x); },
          [=](double x) { return bell(x) * (centre - x) / width / width; }};
}

}  // namespace

FilterKind diffusion_filter() {
  return {"diffusion",
          "1 - rate x / top, where top is the largest eigenvalue",
          {real_option("rate", 0.8, {0, 1, true}, "the share of the gain that the largest eigenvalue loses")},
          [](const Parameters& parameters, const Array& eigenvalues) {
            return polynomial_curve({1, -parameters.real("rate")}, largest_eigenvalue(eigenvalues));
          }};
}

FilterKind cosine_filter() {
  return {"cosine",
          "cos(reach (pi / 2) x / top), where top is the largest eigenvalue",
          {real_option("reach", 0.95, {0, 1, true}, "at 1 the largest eigenvalue has no gain")},
          [](const Parameters& parameters, const Array& eigenvalues) {
            const double rate =
                parameters.real("reach") * std::numbers::pi / 2 / largest_eigenvalue(eigenvalues);
            return Curve{[=](double x) { return std::cos(rate * x); },
                         [=](double x) { return -rate * std::sin(rate * x); }};
          }};
}

FilterKind power_filter() {
  return {"power",
          "(shift + x)^exponent",
          {real_option("shift", 1, positive, "what is added to the eigenvalues"),
           real_option("exponent", 0.5, {-16, 16}, "above 0 the filter rises")},
          [](const Parameters& parameters, const Array&) {
            const double shift = parameters.real("shift");
            const double exponent = parameters.real("exponent");
            // An eigenvalue may be rounded below zero by more than a tiny shift.
            const auto base = [=](double x) { return shift + std::max(x, 0.0); };
            return Curve{[=](double x) { return std::pow(base(x), exponent); },
                         [=](double x) { return exponent * std::pow(base(x), exponent - 1); }};
          }};
}

FilterKind bandpass_filter() {
  return {"bandpass",
          "floor + a Gaussian bell, placed by the eigenvalues' mean and standard deviation",
          {real_option("offset", 0, {}, "the peak's distance above the mean, in standard deviations"),
           real_option("width", 1, positive, "the bell's width, in standard deviations"),
           real_option("floor", 0.2, non_negative, "the gain far from the peak")},
          bandpass_curve};
}

FilterKind polynomial_filter() {
  return {"polynomial",
          "c0 + c1 x + c2 x^2 + ...",
          {numbers_option("coefficients", {1, 0.2, 0.02}, {}, "c0, c1, c2, ..."),
           flag_option("relative", false, "divide x by the largest eigenvalue first")},
          [](const Parameters& parameters, const Array& eigenvalues) {
            return polynomial_curve(parameters.numbers("coefficients"),
                                    parameters.flag("relative") ? largest_eigenvalue(eigenvalues) : 1);
          }};
}

}  // namespace figlearn
