#include <gtest/gtest.h>

#include <algorithm>
#include <array>

#include "table/sampling.h"

namespace qnmasym {
namespace {

KnownFunction known(const std::string& name) {
  const std::vector<KnownFunction> all = known_functions();
  return *std::ranges::find(all, name, &KnownFunction::name);
}

SmoothFunction sampled(const KnownFunction& f, const Sampling& sampling) {
  return fitted(tabulate(f, sampling));
}

/// Values and slopes at the ends and between the rows, and a weighted mean such as a mode's frequency is.
void expect_honest(const KnownFunction& f, const Sampling& sampling) {
  SCOPED_TRACE(fmt::format("{}, grid {}, {} rows, {} digits", f.name, static_cast<int>(sampling.grid),
                           sampling.rows, sampling.digits));
  const SmoothFunction table = sampled(f, sampling);
  const auto expect = [&](Complex exact, const std::function<Complex(const Version&)>& result) {
    const Bounded found = bounded(table, result);
    EXPECT_LE(std::abs(found.value - exact), found.error + 4e-16 * std::abs(exact));
  };
  std::vector<double> points;
  for (const double part : {0.0, 0.03, 0.21, 0.5, 0.77, 1.0})
    points.push_back(f.low + (f.high - f.low) * part);
  WideComplex mean;
  for (const double x : points) {
    constexpr long double step = 1e-30L;
    expect(Complex(f.at(x)), [&](auto& g) { return evaluate(g, x); });
    expect(f.at({x, step}).imag() / step, [&](auto& g) { return evaluate(g, x, 1); });
    mean += f.at(x) * WideComplex(std::polar(1.0, x));
  }
  expect(Complex(mean), [&](auto& g) {
    WideComplex sum;
    for (const double x : points) sum += WideComplex(evaluate(g, x)) * WideComplex(std::polar(1.0, x));
    return Complex(sum);
  });
}

TEST(SmoothFunction, TheErrorHoldsAtEverySpacingAndRounding) {
  int turn = 0;
  for (const KnownFunction& f : known_functions()) {
    for (const Grid grid : {Grid::even, Grid::chebyshev, Grid::geometric, Grid::uneven}) {
      for (const int rows : {12, 30, 80, 300}) {
        const int digits = std::array{4, 7, 10, 13, 17}[++turn % 5];
        expect_honest(f, {.grid = grid, .rows = rows, .digits = digits, .fixed = turn % 3 == 0});
      }
    }
  }
}

TEST(SmoothFunction, TheErrorHoldsWithNoiseThatTheDigitsDoNotShow) {
  for (const char* name : {"compact", "brane", "star", "dymnikova"}) {
    for (const int rows : {25, 150, 600}) {
      expect_honest(known(name), {.grid = Grid::chebyshev, .rows = rows, .digits = 17, .noise = 1e-8});
      expect_honest(known(name), {.grid = Grid::uneven, .rows = rows, .digits = 6, .round_x = true});
    }
  }
}

TEST(SmoothFunction, OneSeriesKeepsNearlyAllTheDigits) {
  for (const char* name : {"compact", "brane", "schwarzschild", "star"}) {
    for (const Grid grid : {Grid::even, Grid::chebyshev, Grid::geometric, Grid::uneven}) {
      for (const int digits : {6, 12}) {
        const KnownFunction f = known(name);
        const SmoothFunction table = sampled(f, {.grid = grid, .rows = 1000, .digits = digits});
        const auto x = static_cast<double>(0.6 * f.low + 0.4 * f.high);
        EXPECT_EQ(table.approximant().pieces.size(), 1U) << name;
        EXPECT_LT(bounded(table, [&](auto& g) { return evaluate(g, x); }).error, std::pow(10.0, 2.5 - digits))
            << name;
      }
    }
  }
}

TEST(SmoothFunction, ContinuesOffTheAxisAtACompactEnd) {
  const KnownFunction f = known("compact");
  const SmoothFunction table = sampled(f, {.rows = 101, .digits = 16});
  for (const Complex z : {Complex(0.02, 0.02), Complex(0.1, -0.1), Complex(0, 0.05)}) {
    const Bounded found = bounded(table, [&](auto& g) { return evaluate(g, z); });
    EXPECT_LE(std::abs(found.value - Complex(f.at(WideComplex(z)))), found.error);
    EXPECT_LT(found.error, 1e-7);
  }
}

TEST(SmoothFunction, AKinkGetsPieces) {
  const KnownFunction f{"surface", 0, 3,
                        [](WideComplex r) { return r.real() < 1 ? (3.0L - r * r) / 2.0L : 1.0L / r; }};
  const Sampling sampling{.rows = 400, .digits = 14};
  const SmoothFunction table = sampled(f, sampling);
  EXPECT_FALSE(table.approximant().break_points().empty());
  EXPECT_EQ(table.approximant(1).break_points(), table.approximant().break_points());
  EXPECT_NEAR(evaluate({table}, 2.501).real(), 1 / 2.501, 1e-13);
  expect_honest(f, sampling);
}

TEST(SmoothFunction, AHorizonStaysAnExactZero) {
  const SmoothFunction table =
      sampled(known("schwarzschild"), {.grid = Grid::geometric, .rows = 40, .digits = 6});
  for (int k = 0; k <= SmoothFunction::alternatives; ++k) EXPECT_EQ(evaluate({table, k}, 2), Complex());
}

TEST(SmoothFunction, KeepsFortyDigits) {
  const Precision precision(200);
  std::string text;
  for (int k = 0; k <= 120; ++k) {
    const Rational scaled = exp(Ball(Rational(k, 100))).real() * Rational(10).pow(40);
    text += fmt::format("{}e-2 {}e-40\n", k, (scaled + Rational(1, 2)).floor().str());
  }
  const SmoothFunction table = fitted(text);
  const Ball x(Rational(1, 3));
  const auto slope = [&](int k) { return table.approximant(k).pieces.at(0).taylor(x, 1, 1)[0]; };
  long double spread = 0;
  for (int k = 1; k <= SmoothFunction::alternatives; ++k)
    spread = std::max(spread, (slope(k) - slope(0)).size());
  EXPECT_LE((slope(0) - exp(x)).size(), SmoothFunction::safety_factor * spread);
  EXPECT_LT(spread, 1e-37L);
}

TEST(SmoothFunction, CoversItsRangeAndTheRoundingOfItsEnds) {
  const KnownFunction f{"", 0, 1.0L / 3, known("compact").at};
  const SmoothFunction table = sampled(f, {.rows = 20, .digits = 6, .round_x = true});
  EXPECT_EQ(table.high(), Rational(333333, 1000000));
  EXPECT_TRUE(table.covers(0) && table.covers(1.0 / 3));
  EXPECT_FALSE(table.covers(0.33334) || table.covers(-1e-6));
}

TEST(ChebyshevPiece, TaylorSeriesSumToTheFormula) {
  const Complex x(2, 0.3), step(0.1, -0.05);
  for (const ArgumentMap map :
       {ArgumentMap::identity, ArgumentMap::logarithm, ArgumentMap::reciprocal, ArgumentMap::square}) {
    const ChebyshevPiece piece{1, 3, map, 0.75, 0.5, {0.5, -1.0, 2.0, 0.25}};
    const Complex z = x + step;
    const Complex t = 0.5 * ((map == ArgumentMap::identity    ? z
                              : map == ArgumentMap::square    ? z * z
                              : map == ArgumentMap::logarithm ? std::log(z)
                                                              : 1.0 / z) -
                             0.75);
    const Complex exact = 0.5 - t + 2.0 * (2.0 * t * t - 1.0) + 0.25 * (4.0 * t * t - 3.0) * t;
    const std::vector<Complex> series = piece.taylor(x, 20);
    const std::vector<Ball> second = piece.taylor(Ball(x), 18, 2);
    Complex sum;
    for (size_t n = series.size(); n-- > 0;) sum = sum * step + series[n];
    EXPECT_LT(std::abs(sum - exact), 1e-14);
    for (size_t n = 0; n < second.size(); ++n) {
      EXPECT_LT(std::abs(second[n].to_complex() - series[n + 2] * ((n + 1.0) * (n + 2.0))), 1e-13);
    }
  }
}

}  // namespace
}  // namespace qnmasym
