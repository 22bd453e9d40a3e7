#include "numeric/dense.h"
#include "numeric/eigenproblem.h"
#include "numeric/fourier.h"
#include "numeric/isolation.h"
#include "numeric/quick_roots.h"
#include "numeric/reference.h"

namespace qnmasym {
namespace {

constexpr long condition_bits = 12;  // that a small random matrix may lose

template <class T>
Dense<T> random_matrix(Draws& draw, int rows, int columns) {
  Dense<T> matrix(rows, 0);
  for (int k = 0; k < rows * columns; ++k) matrix.entries.push_back(draw.number<T>());
  return matrix;
}

/// Laplace's expansion, along the last of as many columns as there are rows left.
template <class T>
Ball expanded_determinant(const Dense<T>& a, int l, const std::vector<int>& rows) {
  Ball sum = rows.empty() ? 1.0 : 0.0;
  for (const int row : rows) {
    std::vector<int> others = rows;
    std::erase(others, row);
    sum = a(row, static_cast<int>(others.size())).to_ball(l) * expanded_determinant(a, l, others) - sum;
  }
  return sum;
}

TEST(Elimination, GivesTheDeterminantWhateverTheSizesOfTheRows) {
  in_every_precision([]<class T>(const Effort& effort) {
    Draws draw(1);
    std::vector<int> rows;
    for (int n = 1; n <= 5; ++n) {
      rows.push_back(n - 1);
      Dense<T> a = random_matrix<T>(draw, n, n);
      for (int k = 0; k < n * n; ++k) a.entries[k] = a.entries[k] * std::pow(1e-11, k % n - 2);
      Dense<T> reduced = a;
      ColumnElimination<T> elimination;
      elimination(reduced, n, n);
      T product = T(1.0).scaled(elimination.sign() * elimination.row_sign());
      for (int k = 0; k < n; ++k) product = product * elimination.in_pivot_row(reduced, k, k);
      for (int l = 0; l < T::width; ++l) {
        EXPECT_TRUE(elimination.succeeded(l));
        const Ball exact = exactly([&] { return expanded_determinant(a, l, rows); });
        EXPECT_TRUE(agrees(product.to_ball(l), exact, effort.bits - condition_bits)) << n;
      }
    }
  });
}

TEST(Elimination, LeavesTheKernelUnderTheVanishedColumns) {
  in_every_precision([]<class T>(const Effort& effort) {
    Draws draw(2);
    const Dense<T> left = random_matrix<T>(draw, 4, 2), a = left * random_matrix<T>(draw, 2, 5);
    Dense<T> both = stacked(a, identity<T>(5)), kernel(5, 3);
    ColumnElimination<T>()(both, 4, 2);
    for (int k = 0; k < 15; ++k) kernel.entries[k] = both(4 + k % 5, 2 + k / 5);
    const Dense<T> residual = a * kernel;
    ColumnElimination<T> rank;
    rank(kernel, 5, 3);
    for (int l = 0; l < T::width; ++l) {
      EXPECT_TRUE(rank.succeeded(l));
      for (const T& entry : residual.entries)
        EXPECT_TRUE(agrees(entry.to_ball(l), 0.0, effort.bits - condition_bits, 1));
    }
  });
}

TEST(Elimination, ReportsLostBitsAndSingularLanes) {
  Dense<DoubleLanes> a(2, 2);
  a.entries = {1.0, 1.0, 1.0, -1.0};
  a(1, 1).set(1, Complex(1 + 0x1p-30));
  a(1, 1).set(2, Complex(1));
  a(1, 1).set(3, Complex(NAN));
  const Dense<DoubleLanes> inverted = inverse(a);
  ColumnElimination<DoubleLanes> elimination;
  elimination(a, 2, 2);
  EXPECT_LT(elimination.loss(0), 1);
  EXPECT_NEAR(elimination.loss(1), 30, 1);
  for (int l = 0; l < DoubleLanes::width; ++l) {
    const auto is_finite = [l](const DoubleLanes& entry) { return std::isfinite(lane(entry.size(), l)); };
    EXPECT_EQ(elimination.succeeded(l), l != 2 && l != 3) << l;
    EXPECT_EQ(std::ranges::all_of(inverted.entries, is_finite), elimination.succeeded(l)) << l;
  }
}

TEST(Inverse, LeavesASmallResidual) {
  in_every_precision([]<class T>(const Effort& effort) {
    Draws draw(3);
    for (int n = 1; n <= 7; ++n) {
      Dense<T> a = random_matrix<T>(draw, n, n);
      for (int i = 0; i < n && n > 1; ++i) a(i, i) = 0.0;  // so that it takes pivoting
      const Dense<T> product = a * inverse(a);
      for (int k = 0; k < n * n * T::width; ++k) {
        const int i = k % n, j = k / n % n;
        ASSERT_TRUE(
            agrees(product(i, j).to_ball(k / n / n), i == j ? 1.0 : 0.0, effort.bits - condition_bits, 1));
      }
    }
  });
}

/// The monic polynomial with these roots, at the current precision.
std::vector<Ball> with_roots(const std::vector<Ball>& roots) {
  std::vector<Ball> p{1.0};
  for (const Ball& root : roots) {
    p.emplace(p.begin());
    for (size_t k = 0; k + 1 < p.size(); ++k) p[k] = p[k] - root * p[k + 1];
  }
  return p;
}

template <class Number>
void expect_same_roots(const std::vector<Number>& values, const std::vector<Ball>& expected, long bits) {
  std::vector<Ball> found(values.begin(), values.end());
  ASSERT_EQ(found.size(), expected.size());
  const Precision precision(reference_bits);
  for (const Ball& root : expected) {
    const auto nearest =
        std::ranges::min_element(found, {}, [&](const Ball& z) { return (z - root).size(); });
    EXPECT_TRUE(root.size() == 0 ? testing::AssertionResult(nearest->size() == 0)
                                 : agrees(*nearest, root, bits));
    found.erase(nearest);
  }
}

/// Each is about `ratio` times the one before, and the middle one is about 1.
std::vector<Ball> spread_roots(Draws& draw, int count, double ratio) {
  std::vector<Ball> roots;
  roots.reserve(count);
  for (int k = 0; k < count; ++k)
    roots.emplace_back(std::polar(std::pow(ratio, k - count / 2), draw.between(-3, 3)));
  return roots;
}

TEST(PolynomialRoots, AreFoundHoweverWidelySpread) {
  Draws draw(4);
  for (const double ratio : {1.5, 1e3, 1e40}) {
    for (int degree = 1; degree <= 9; ++degree) {
      const std::vector<Ball> roots = spread_roots(draw, degree, ratio);
      const Precision precision(200);
      const std::vector<Ball> enclosures = polynomial_roots(with_roots(roots));
      expect_same_roots(enclosures, roots, 170);
      for (const Ball& root : roots) {
        const auto holds = [&](const Ball& ball) { return acb_contains(ball.get(), root.get()) != 0; };
        EXPECT_EQ(std::ranges::count_if(enclosures, holds), 1);
      }
      expect_same_roots(distinct_roots(300, [&] { return with_roots(roots); }), roots, 299);
    }
  }
}

TEST(PolynomialRoots, AreIndeterminateUnlessIsolated) {
  const std::vector<Ball> roots = polynomial_roots(with_roots({fraction(1, 3), fraction(1, 3), 2.0}));
  ASSERT_EQ(roots.size(), 3U);
  EXPECT_TRUE(std::ranges::none_of(roots, &Ball::is_finite));
}

TEST(DistinctRoots, GiveAMultipleOneOnce) {
  Draws draw(5);
  for (int round = 0; round < 30; ++round) {
    std::vector<Ball> roots = spread_roots(draw, 1 + round % 4, round % 3 == 0 ? 1e12 : 2), repeated;
    if (round % 5 == 0) roots.emplace_back();
    for (const Ball& root : roots)
      repeated.insert(repeated.end(), static_cast<int>(draw.between(1, 4)), root);
    SCOPED_TRACE(round);
    expect_same_roots(distinct_roots(100, [&] { return with_roots(repeated); }), roots, 99);
  }
}

TEST(DistinctRoots, PartAPairThatTheBitsAskedCanTellApart) {
  for (const long gap : {10, 40, 70, 90}) {
    const Ball twin = exactly([&] { return 0.75 + ldexp(Ball(1.0), -gap); });
    for (const std::vector<Ball>& roots : {std::vector<Ball>{0.75, twin}, {0.75, twin, Complex(0.1, -2)}}) {
      SCOPED_TRACE(gap);
      expect_same_roots(distinct_roots(100, [&] { return with_roots(roots); }), roots, 99);
    }
  }
}

std::vector<Complex> rounded(const std::vector<Ball>& values) {
  std::vector<Complex> doubles(values.size());
  std::ranges::transform(values, doubles.begin(), &Ball::to_complex);
  return doubles;
}

TEST(QuickRoots, FindSpreadMultipleAndZeroRoots) {
  Draws draw(6);
  for (int round = 0; round < 48; ++round) {
    const std::vector<Ball> roots = spread_roots(draw, 1 + round % 8, round % 3 == 0 ? 1e8 : 2);
    expect_same_roots(quick_roots(rounded(with_roots(roots))), roots, 42);
  }
  const std::vector<Ball> roots{0.0, 0.0, 1.0, 1.0, Complex(0, 3)};
  std::vector<Complex> padded = rounded(with_roots(roots));
  padded.emplace_back();
  expect_same_roots(quick_roots(padded), roots, 22);  // a double root has half the bits
  EXPECT_TRUE(quick_roots({2.0}).empty());
}

TEST(Eigenproblem, FindsPlantedEigenvaluesAndDropsInfiniteOnes) {
  Draws draw(7);
  for (int round = 0; round < 12; ++round) {
    // left diag(p_k(x)) right, where the first p_k has a lower degree
    const int n = 2 + round % 4, degree = 1 + round % 3;
    const auto left = random_matrix<OneDouble>(draw, n, n), right = random_matrix<OneDouble>(draw, n, n);
    MatrixPolynomial polynomial{n, std::vector(degree + 1, std::vector<Complex>(n * n))};
    std::vector<Ball> planted;
    for (int k = 0; k < n; ++k) {
      std::vector<Ball> roots(k == 0 ? degree - 1 : degree);
      for (Ball& root : roots) root = planted.emplace_back(draw.number<OneDouble>().to_complex());
      const std::vector<Complex> p = rounded(with_roots(roots));
      for (size_t power = 0; power < p.size(); ++power) {
        for (int e = 0; e < n * n; ++e) {
          polynomial.coefficients[power][e] += (left(e / n, k) * right(k, e % n)).to_complex() * p[power];
        }
      }
    }
    expect_same_roots(finite_eigenvalues(polynomial), planted, 36);
  }
}

TEST(FourierTransform, RecoversAPolynomialFromItsValues) {
  in_every_precision([]<class T>(const Effort& effort) {
    Draws draw(9);
    for (const int least : {1, 2, 7, 16, 33, 100}) {
      const FourierTransform<T> transform(least);
      ASSERT_GE(transform.count(), least);
      std::vector<T> polynomial(least), samples(transform.count());
      for (T& coefficient : polynomial) coefficient = draw.number<T>();
      for (int j = 0; j < transform.count(); ++j) {
        for (int k = least - 1; k >= 0; --k) samples[j] = samples[j] * transform.root(j) + polynomial[k];
      }
      const std::vector<T> found = transform(samples, least);
      for (int k = 0; k < least * T::width; ++k) {
        const int term = k / T::width, l = k % T::width;
        EXPECT_TRUE(agrees(found[term].to_ball(l), polynomial[term].to_ball(l), effort.bits - condition_bits))
            << term << " of " << least;
      }
    }
  });
}

TEST(Eigenproblem, EachEigenpairLeavesASmallResidual) {
  constexpr int n = 12, degree = 3;
  Draws draw(8);
  MatrixPolynomial polynomial{n, std::vector(degree + 1, std::vector<Complex>(n * n))};
  for (std::vector<Complex>& matrix : polynomial.coefficients) {
    for (Complex& entry : matrix) entry = draw.near(0, 1);
  }
  const std::vector<Complex> values = finite_eigenvalues(polynomial);
  ASSERT_EQ(std::ssize(values), n * degree);
  for (const Complex x : values) {
    Dense<OneDoubleDouble> a(n, n);
    for (int power = degree; power >= 0; --power) {
      for (int e = 0; e < n * n; ++e) {
        a.entries[e] = a.entries[e] * OneDoubleDouble(x) + OneDoubleDouble(polynomial.coefficients[power][e]);
      }
    }
    // The largest column of the inverse is an eigenvector whose residual is 1.
    const double length = std::ranges::max(inverse(a).entries, {}, &OneDoubleDouble::size).size();
    EXPECT_LT(1 / length, 1e-11 * std::pow(1 + std::abs(x), degree)) << x;
  }
}

}  // namespace
}  // namespace qnmasym
