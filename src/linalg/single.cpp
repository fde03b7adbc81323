#include "linalg/single.hpp"

#include <stdexcept>

namespace figlearn {

// The last arguments are the lengths of the first two.
extern "C" void ssyevd_(const char* job, const char* side, const int* size, float* a, const int* stride,
                        float* values, float* work, const int* work_size, int* places, const int* places_size,
                        int* failed, std::size_t, std::size_t);

Array decompose_in_place(SingleMatrix& a) {
  if (!a.allFinite()) throw std::runtime_error("a matrix to decompose holds NaN or infinity");
  const auto n = static_cast<int>(a.rows());
  // LAPACK's least, and room for it to work in blocks.
  const int work_size = 2 * n * n + 70 * n + 4200;
  const int places_size = 5 * n + 3;
  Eigen::ArrayXf values(n);
  Eigen::ArrayXf work(work_size);
  std::vector<int> places(places_size);
  int failed = 0;
  ssyevd_("V", "L", &n, a.data(), &n, values.data(), work.data(), &work_size, places.data(), &places_size,
          &failed, 1, 1);
  if (failed != 0) throw std::runtime_error("an eigendecomposition did not converge");
  return values.cast<double>();
}

SingleMatrix from_row_basis(const SingleMatrix& x, const SingleMatrix& v) {
  return v.transpose() * SingleMatrix(x * v);
}

SingleMatrix compose_rows(const SingleMatrix& v, const Array& values) {
  // The positive and the negative part are each a symmetric product, at half the cost of a general one.
  SingleMatrix result = SingleMatrix::Zero(v.cols(), v.cols());
  for (const double sign : {1.0, -1.0}) {
    const Indices part = indices_where(sign * values > 0);
    if (part.empty()) continue;
    SingleMatrix scaled(part.size(), v.cols());
    for (Index k = 0; k < scaled.rows(); ++k)
      scaled.row(k) = static_cast<float>(std::sqrt(sign * values[part[k]])) * v.row(part[k]);
    result.selfadjointView<Eigen::Upper>().rankUpdate(scaled.transpose(), static_cast<float>(sign));
  }
  mirror_upper(result);
  return result;
}

}  // namespace figlearn
