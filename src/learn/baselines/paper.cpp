#include "learn/baselines/paper.hpp"

#include <algorithm>
#include <cmath>

#include "graph/laplacian.hpp"
#include "learn/baselines/methods.hpp"
#include "linalg/eigensolver.hpp"
#include "linalg/products.hpp"

namespace figlearn::baselines {
namespace {

constexpr std::size_t gsi_passes = 20;

/// With divisor M.
Matrix biased_covariance(const Moments& moments) {
  return (moments.count - 1.0) / moments.count * moments.covariance;
}

Estimate estimate_of_laplacian(const Matrix& laplacian, double threshold) {
  Estimate estimate;
  estimate.weights = weights_of_laplacian(laplacian);
  estimate.adjacency = edges_above(estimate.weights, threshold);
  return estimate;
}

/// The eigenvalue at which h, and not the covariance's h², has this value.
double invert_gain(const Filter& filter, double gain) {
  if (filter.kind->name == "normal") return gain > 0.01 ? 1 / (gain * gain) : 0;
  const double scale = filter.parameters.real("scale");
  return filter.kind->name == "heat" ? -std::log(gain) / scale : gain / (scale - scale * gain);
}

/// The eigenvalues of K in a pass, each of which divides the variances by their first maximum once more.
Array prefiltered_variances(const Array& variances, const Filter& filter, std::size_t pass) {
  constexpr double negligible = 1e-10;
  const Array gains = variances / std::pow(variances.maxCoeff(), pass);
  const Array eigenvalues =
      gains.unaryExpr([&](double gain) { return invert_gain(filter, gain > negligible ? gain : 0); });
  return (eigenvalues > negligible).select(1 / eigenvalues, 0);
}

}  // namespace

Estimate fit_cgl_paper(const Moments& moments, Monitor& monitor, Kernel kernel) {
  const Matrix k = with_ridge(biased_covariance(moments), 1.0 / 3);
  return estimate_of_laplacian(descend(k, 1e-4, monitor, kernel), std::nextafter(1e-4, 0));
}

Estimate fit_gsi_paper(const Moments& moments, const Filter& filter, Monitor& monitor, Kernel kernel) {
  const Matrix covariance = biased_covariance(moments);
  const Spectrum spectrum = decompose(covariance);
  const auto run_pass = [&](std::size_t pass, Monitor& progress) {
    const Array variances = prefiltered_variances(spectrum.values, filter, pass);
    return descend(compose(spectrum.vectors, variances), 1e-5, progress, kernel);
  };
  if (filter.kind->name != "normal") return estimate_of_laplacian(run_pass(gsi_passes, monitor), 0);

  Matrix laplacian;
  double last_error = 0;
  for (std::size_t pass = 1; pass <= gsi_passes; ++pass) {
    Stage stage(monitor, pass - 1, gsi_passes);
    laplacian = run_pass(pass, stage);
    const Array gains = filter.response(diagonal_in_basis(laplacian, spectrum.vectors));
    const double error = (covariance - compose(spectrum.vectors, gains)).norm() / covariance.norm();
    // Stopping at a large change, not a small one, is what produced the table.
    if (pass > 1 && std::abs(error - last_error) > 0.2) break;
    last_error = error;
  }
  return estimate_of_laplacian(laplacian, 0);
}

Method cgl_paper_method() {
  return {"cgl-paper",
          "a combinatorial graph Laplacian, as the FiGLearn paper ran it",
          {},
          [](const Problem& problem, const Parameters&, Monitor& monitor) {
            return fit_cgl_paper(problem.moments, monitor);
          },
          [](std::size_t nodes, const Parameters&) { return dense_cost(nodes, 3e-8); }};
}

Method gsi_paper_method() {
  return {"gsi-paper",
          "graph system identification, as the FiGLearn paper ran it",
          {},
          [](const Problem& problem, const Parameters&, Monitor& monitor) {
            return fit_gsi_paper(problem.moments, *problem.filter, monitor);
          },
          [](std::size_t nodes, const Parameters&) { return dense_cost(nodes, 1e-7); },
          Told::filter,
          [](const Filter& filter) {
            const std::string& kind = filter.kind->name;
            return kind == "heat" || kind == "normal" || kind == "highpass";
          }};
}

}  // namespace figlearn::baselines
