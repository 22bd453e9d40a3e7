#include "algebra/linear/linear.h"

#include "algebra/samples.h"

namespace qnmasym {
namespace {

Scalar laplace_determinant(const Matrix& a) {
  const int n = a.rows();
  Scalar sum = n == 0 ? 1 : 0;
  for (int j = 0; j < n; ++j) {
    const Matrix minor = side_by_side(a.block(1, 0, n - 1, j), a.block(1, j + 1, n - 1, n - j - 1));
    sum += a(0, j) * laplace_determinant(minor) * (j % 2 == 0 ? 1 : -1);
  }
  return sum;
}

Matrix invertible(RandomScalars& samples, int size, int kinds) {
  for (;;) {
    Matrix a = samples.matrix(size, size, kinds);
    if (!laplace_determinant(a).is_zero()) return a;
  }
}

TEST(Linear, ResolventAgreesWithLaplaceExpansion) {
  RandomScalars samples(8);
  for (int round = 0; round < 16; ++round) {
    const int size = 1 + round % 4;
    const Matrix a = samples.matrix(size, size, 5);
    const Polynomial characteristic = resolvent(a).determinant;
    const Scalar s = samples.polynomial(4);
    EXPECT_TRUE(characteristic(s) == laplace_determinant(Matrix::identity(size, s) - a)) << round;
    EXPECT_TRUE(evaluate(characteristic, a).is_zero()) << round;
  }
}

TEST(Linear, KernelAndImageOfAKnownRank) {
  RandomScalars samples(9);
  for (int round = 0; round < 16; ++round) {
    const int rank = round % 4;
    const Matrix left = invertible(samples, 3, 3), right = invertible(samples, 4, 2);
    const Matrix a = left.block(0, 0, 3, rank) * right.block(0, 0, rank, 4);
    EXPECT_EQ(kernel(a).dimension(), 4 - rank) << round;
    EXPECT_TRUE((a * kernel(a).basis).is_zero()) << round;
    EXPECT_EQ(column_space(a).dimension(), rank) << round;
    EXPECT_TRUE((column_space(a).annihilator() * a).is_zero()) << round;
    EXPECT_TRUE(inverse(left) * left == Matrix::identity(3)) << round;
    EXPECT_EQ(solve(a, left).has_value(), rank == 3) << round;
  }
}

TEST(Linear, APencilIsSingularJustIfItShrinksASpace) {
  RandomScalars samples(10);
  int singular = 0;
  for (int round = 0; round < 80; ++round) {
    const auto sparse = [&](const Scalar&) { return Scalar(samples.between(0, 4) == 0 ? 1 : 0); };
    const Matrix left = invertible(samples, 4, 1), right = invertible(samples, 4, 1);
    const Matrix e = left * Matrix(4, 4).map(sparse) * right, a = left * Matrix(4, 4).map(sparse) * right;
    const Polynomial determinant(laplace_determinant(e * Scalar(samples.u) + a), samples.u);
    const Matrix shrunk = shrunk_space(e, a).basis;
    if (determinant.is_zero()) {
      ++singular;
      EXPECT_LT(column_space(side_by_side(e * shrunk, a * shrunk)).dimension(), shrunk.columns()) << round;
    } else {
      EXPECT_EQ(shrunk.columns(), 0) << round;
      EXPECT_EQ(wong_spaces(e, a).finite.dimension(), determinant.degree()) << round;
    }
  }
  EXPECT_GT(singular, 10);
  EXPECT_LT(singular, 70);
}

}  // namespace
}  // namespace qnmasym
