// Each matrix kernel against the same formula in plain double precision.
#include "learn/figlearn/cases.hpp"
#include "learn/figlearn/tuned/basis_change.hpp"

namespace figlearn::wasserstein {
namespace {

/// Around every edge of a tile, a vector and a panel.
const std::vector<std::size_t> awkward_sizes{1, 2, 3, 7, 8, 15, 16, 17, 30, 33, 50, 64, 70};

/// A lower matrix gets the upper parts of its diagonal blocks too, as the leftovers that kernels must ignore.
PanelMatrix packed(const Matrix& matrix, Shape shape) {
  PanelMatrix result(matrix.rows(), shape);
  for (std::size_t j = 0; j < result.size(); ++j) {
    for (std::size_t i = result.first_row(j / panel_width); i < result.size(); ++i) {
      *result.at(i, j) = static_cast<float>(matrix(i, j));
    }
  }
  return result;
}

Matrix unpacked(const PanelMatrix& matrix) {
  Matrix result(matrix.size(), matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) {
      result(i, j) = matrix.is_lower() && j > i ? *matrix.at(j, i) : *matrix.at(i, j);
    }
  }
  return result;
}

/// formula(i, j) below the diagonal, and zero elsewhere.
template <typename Formula>
Matrix triangle(Index size, const Formula& formula) {
  Matrix result = Matrix::Zero(size, size);
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j < i; ++j) result(i, j) = formula(i, j);
  }
  return result;
}

Matrix mirrored(const Matrix& lower) {
  return lower + lower.transpose();
}

Floats padded(const Array& values) {
  Floats result(round_up(values.size(), panel_width));
  Eigen::ArrayXf::Map(result.data(), values.size()) = values.cast<float>();
  return result;
}

class MatrixKernels : public OnEachInstructionSet {
 protected:
  void expect_right_products(std::size_t n, std::size_t threads) {
    SCOPED_TRACE(n);
    PanelAlgebra algebra(n, kernels(), threads, profile_);
    const Matrix a = white_noise(n, n, random_);
    const Matrix u = 1 / std::sqrt(n) * white_noise(n, n, random_);
    PanelMatrix square(n, Shape::square);
    algebra.multiply(packed(a, Shape::square), packed(u, Shape::square), square);
    EXPECT_LT(largest_difference(unpacked(square), a.transpose() * u), 2e-5);

    const Matrix half = a.triangularView<Eigen::Lower>();
    PanelMatrix lower = packed(half, Shape::lower);
    algebra.change_basis(lower, packed(u, Shape::square), lower);
    EXPECT_LT(largest_difference(unpacked(lower), in_basis(mirrored(half), u)), 2e-5);
  }

  Random random_{7};
  Profile profile_;
};

TEST_P(MatrixKernels, Multiply) {
  for (const std::size_t n : awkward_sizes) expect_right_products(n, 1);
}

TEST_P(MatrixKernels, MultiplyInCacheBlocksOnThreads) {
  expect_right_products(403, 2);
}

TEST_P(MatrixKernels, ChangeTheBasisOfASequenceWithinTheAllowance) {
  for (const std::size_t n : {1, 7, 16, 35}) {
    SCOPED_TRACE(n);
    PanelAlgebra algebra(n, kernels(), 1, profile_);
    const Matrix u = decompose(random_symmetric(n, random_)).vectors;
    const PanelMatrix basis = packed(u, Shape::square);
    BasisChange change(basis, algebra);
    const Matrix first = random_symmetric(n, random_).triangularView<Eigen::Lower>();
    const Matrix second = random_symmetric(n, random_).triangularView<Eigen::Lower>();
    const Matrix third = random_symmetric(n, random_).triangularView<Eigen::Lower>();
    const double allowed = 0.01 * first.norm();
    PanelMatrix result(n, Shape::lower);
    // The error of a half counts twice in the whole, at most.
    const auto error_at = [&](double time, double jolt = 0) {
      const Matrix half = std::cos(time) * first + std::sin(time) * second + jolt * third;
      change.apply(packed(half, Shape::lower), allowed * allowed, result);
      return (unpacked(result) - in_basis(mirrored(half), u)).norm() / 2;
    };
    for (int step = 0; step < 20; ++step) EXPECT_LT(error_at(0.1 * step), allowed);
    EXPECT_LT(error_at(2, 1), allowed);

    const double products = profile_.products();
    EXPECT_LT(error_at(2.1, 0.5), allowed);
    EXPECT_EQ(profile_.products(), products);
    change.forget();
    EXPECT_LT(error_at(2.1, 0.5), 1e-3 * allowed);
    EXPECT_GT(profile_.products(), products);
  }
}

TEST_P(MatrixKernels, TransposeAndMirror) {
  for (const std::size_t n : awkward_sizes) {
    PanelAlgebra algebra(n, kernels(), 1, profile_);
    const Matrix a = white_noise(n, n, random_);
    PanelMatrix result(n, Shape::square);
    algebra.transpose(packed(a, Shape::square), result);
    EXPECT_LT(largest_difference(unpacked(result), a.transpose()), 1e-6) << n;
    algebra.run(kernels().add_mirrored, {packed(a, Shape::lower), result, 2, -3});
    const Matrix expected = a.transpose() + 2 * triangle(n, a) - 3 * triangle(n, a).transpose();
    EXPECT_LT(largest_difference(unpacked(result), expected), 1e-5) << n;
  }
}

TEST_P(MatrixKernels, Turn) {
  for (const std::size_t n : awkward_sizes) {
    PanelAlgebra algebra(n, kernels(), 1, profile_);
    const Matrix a = random_symmetric(n, random_);
    const Array d = a.diagonal();
    const Matrix angles = triangle(n, [&](auto i, auto j) {
      return a(i, j) * (d[j] - d[i]) / (std::pow(d[j] - d[i], 2) + 4 * a(i, j) * a(i, j) + 0.25);
    });
    const double before = triangle(n, a).squaredNorm();
    const double after =
        triangle(n, [&](auto i, auto j) { return a(i, j) - angles(i, j) * (d[j] - d[i]); }).squaredNorm();

    const PanelMatrix couplings = packed(a, Shape::lower);
    PanelMatrix result = couplings;
    EXPECT_NEAR(algebra.sum(kernels().squares_below, couplings), before, 1e-5 * before) << n;
    EXPECT_NEAR(algebra.sum(kernels().turn, {couplings, padded(d).data(), 0.25, result}), after, 1e-5 * after)
        << n;
    EXPECT_LT(largest_difference(unpacked(result), mirrored(angles)), 1e-6) << n;
  }
}

TEST_P(MatrixKernels, WeighAlsoAtEqualEigenvalues) {
  for (const std::size_t n : awkward_sizes) {
    PanelAlgebra algebra(n, kernels(), 1, profile_);
    const Matrix a = random_symmetric(n, random_);
    const Matrix b = random_symmetric(n, random_);
    const Array gains = random_array(n, 0, 1, random_);
    const Array slopes = random_array(n, -1, 1, random_);
    Array d(n);
    for (double& value : d) value = static_cast<double>(random_.below(n));
    const Matrix f = triangle(n, [&](auto i, auto j) {
      return d[i] == d[j] ? (slopes[i] + slopes[j]) / 2 : (gains[i] - gains[j]) / (d[i] - d[j]);
    });
    const Matrix r = f.cwiseProduct(a) - triangle(n, b);
    const Matrix expected = 2 * f.cwiseProduct(r);

    PanelMatrix result = packed(a, Shape::lower);
    const double squares =
        algebra.sum(kernels().weigh, {packed(a, Shape::lower), packed(b, Shape::lower), padded(d).data(),
                                      padded(gains).data(), padded(slopes).data(), 1e-4F, result});
    EXPECT_NEAR(squares, r.squaredNorm(), 1e-5 * squares) << n;
    EXPECT_LT(largest_difference(unpacked(result), mirrored(expected)), 1e-5) << n;
  }
}

TEST_P(MatrixKernels, StepTheGraphAlsoAtSaturatedLogits) {
  for (const std::size_t n : awkward_sizes) {
    SCOPED_TRACE(n);
    PanelAlgebra algebra(n, kernels(), 1, profile_);
    const Matrix g = random_symmetric(n, random_);
    const Matrix z = triangle(n, [&](auto i, auto) { return (i % 5 == 4 ? 300 : 2) * random_.normal(); });
    const Matrix m = triangle(n, [&](auto, auto) { return random_.normal(); });
    const Matrix v = triangle(n, [&](auto, auto) { return 0.1 + random_.uniform(); });
    const Matrix w = triangle(n, [&](auto i, auto j) { return logistic(z(i, j)); });
    const Matrix slope = triangle(
        n, [&](auto i, auto j) { return (g(i, i) + g(j, j) - 2 * g(i, j)) * w(i, j) * (1 - w(i, j)); });
    const Matrix next_m = 0.75 * m + 0.25 * slope;
    const Matrix next_v = 0.875 * v + 0.125 * slope.cwiseAbs2();
    const Matrix next_w = mirrored(triangle(n, [&](auto i, auto j) {
      return logistic(z(i, j) - 0.5 * next_m(i, j) / (std::sqrt(next_v(i, j)) + 0.25));
    }));

    PanelMatrix halved = packed(-w, Shape::lower);
    PanelMatrix logits = packed(z, Shape::lower);
    PanelMatrix mean = packed(m, Shape::lower);
    PanelMatrix mean_square = packed(v, Shape::lower);
    Floats shares(halved.panels() * halved.padded_size());
    algebra.run(kernels().step_graph, {packed(g, Shape::lower), padded(g.diagonal()).data(), halved, logits,
                                       mean, mean_square, halved, shares.data(), 0.25, 0.125, 0.5, 0.25});
    EXPECT_LT(largest_difference(unpacked(mean), mirrored(next_m)), 1e-6);
    EXPECT_LT(largest_difference(unpacked(mean_square), mirrored(next_v)), 1e-6);
    EXPECT_LT(largest_difference(unpacked(halved), -next_w), 1e-6);
    Array degrees = Array::Zero(halved.padded_size());
    for (Index k = 0; k < std::ssize(shares); ++k) degrees[k % degrees.size()] += shares[k];
    EXPECT_LT(largest_difference(next_w.rowwise().sum(), degrees.head(n)), 1e-4);
  }
}

INSTANTIATE_TEST_SUITE_P(On, MatrixKernels, OnEachInstructionSet::indices(), OnEachInstructionSet::name);

}  // namespace
}  // namespace figlearn::wasserstein
