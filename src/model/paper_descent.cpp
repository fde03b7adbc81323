#include "model/paper_descent.hpp"

#include "linalg/adam.hpp"
#include "linalg/gaussian.hpp"

namespace figlearn {

void fill_by_descent(const Matrix& filter_matrix, Array& row, Random& random) {
  constexpr int steps = 1000;
  const auto [known, hidden] = Pattern(row);
  const Matrix forward = filter_matrix(known, Eigen::indexing::all);
  const Vector wanted = row(known);

  Array x(row.size());
  for (double& value : x) value = random.normal();
  Adam adam({}, x.size());
  for (int step = 0; step < steps && !known.empty(); ++step) {
    const Vector residual = forward * x.matrix() - wanted;
    adam.step(x, forward.transpose() * residual * (2.0 / residual.size()));
  }
  row(hidden) = Array(filter_matrix * x.matrix())(hidden);
}

}  // namespace figlearn
