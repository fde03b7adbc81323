// The three filters of Table 1 of Minder et al. (2020), with the scales that produced it.
#include <cmath>

#include "graph/filters/kinds.hpp"

namespace figlearn {

FilterKind heat_filter() {
  return {"heat",
          "exp(-scale x)",
          {real_option("scale", 0.1, positive, "the diffusion time")},
          [](const Parameters& parameters, const Array&) {
            const double scale = parameters.real("scale");
            return Curve{[=](double x) { return std::exp(-scale * x); },
                         [=](double x) { return -scale * std::exp(-scale * x); }};
          }};
}

FilterKind normal_filter() {
  return {"normal", "1 / sqrt(x), and 0 up to x = 0.01", {}, [](const Parameters&, const Array&) {
            static constexpr double cut = 0.01;
            return Curve{[](double x) { return x > cut ? 1 / std::sqrt(x) : 0; },
                         [](double x) { return x > cut ? -0.5 / (x * std::sqrt(x)) : 0; }};
          }};
}

FilterKind highpass_filter() {
  return {"highpass",
          "scale x / (1 + scale x)",
          {real_option("scale", 0.5, positive, "the slope at 0")},
          [](const Parameters& parameters, const Array&) {
            const double scale = parameters.real("scale");
            return Curve{[=](double x) { return scale * x / (1 + scale * x); },
                         [=](double x) { return scale / ((1 + scale * x) * (1 + scale * x)); }};
          }};
}

}  // namespace figlearn
