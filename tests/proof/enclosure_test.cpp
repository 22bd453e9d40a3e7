#include <gtest/gtest.h>

#include <functional>
#include <random>

#include "proof/transport.h"
#include "proof/zero_count.h"

#if __FLINT_VERSION >= 3
#include <flint/acb_hypgeom.h>
#else
#include <acb_hypgeom.h>
#endif

namespace qnmasym {
namespace {

constexpr long reference_bits = 400;

class RandomComplex {
 public:
  Complex operator()(double size = 1) { return std::polar(size * share_(engine_), 7 * share_(engine_)); }
  /// On the circle, where the errors are largest.
  Ball on_the_edge() { return std::polar(1 - 1e-12, 7 * share_(engine_)); }

 private:
  std::mt19937 engine_{29};
  std::uniform_real_distribution<double> share_{0, 1};
};

/// The true value, at high precision, must not be shown to lie outside.
testing::AssertionResult encloses(const TaylorModel& model, const Ball& d,
                                  const std::function<Ball()>& value) {
  const Precision precision(reference_bits);
  const Magnitude miss = Magnitude::below(value() - model.polynomial_at(d));
  if (!(model.remainder() < miss)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "off by " << miss.estimate() << ", over "
                                     << model.remainder().estimate();
}

TEST(TaylorModel, EnclosesArithmetic) {
  RandomComplex random;
  for (int trial = 0; trial < 300; ++trial) {
    const Precision precision(20 + trial % 50);
    const TaylorModel::Length length(4 + trial % 9);
    const Ball a = 2.0 + random(), b = random(0.2), c = random(0.03), d = random.on_the_edge();
    const Complex rate = random(2);
    const TaylorModel f({a, b, c}, {}), g = TaylorModel::exponential(rate);
    const auto exact = [&] { return a + (b + c * d) * d; };
    EXPECT_TRUE(encloses(f * f * g - f, d, [&] { return exact() * exact() * exp(d * rate) - exact(); }));
    EXPECT_TRUE(encloses(f.inverse() * g, d, [&] { return exp(d * rate) / exact(); }));
    EXPECT_TRUE(encloses(f.square_root(-1), d, [&] { return -sqrt(exact()); }));
    ModelSum sum;
    sum.add(f, g);
    sum.add(g, g);
    EXPECT_TRUE(
        encloses(sum.result(Magnitude(0.01)), d, [&] { return (exact() + exp(d * rate)) * exp(d * rate); }));
  }
}

TEST(TaylorModel, DividesByNothingThatMayVanish) {
  EXPECT_THROW(TaylorModel({1, 1}, {}).inverse(), Unproved);
  EXPECT_THROW(TaylorModel({1}, Magnitude(1)).inverse(), Unproved);
  EXPECT_THROW(TaylorModel({1, 0, 2}, {}).square_root(1), Unproved);
}

// With few bits the sums stop early, so these hold the bound against a tail that matters.
TEST(SeriesBound, ExceedsTheTailAtAnOrdinaryPoint) {
  RandomComplex random;
  for (int trial = 0; trial < 200; ++trial) {
    const TaylorModel::Length length(3 + trial % 6);
    // (1 + b u) F' = a F
    const Ball centre = random(3), radius = 0.1, b = 0.1 + random(0.4), d = random.on_the_edge();
    const auto values =
        series_solution({{{Ball(1), b}, {{{}, TaylorModel({centre, radius}, {})}}}}, 0, 2 + trial % 30, 200);
    ASSERT_TRUE(values);
    EXPECT_TRUE(encloses((*values)[0], d, [&] { return exp((centre + radius * d) / b * log(1 + b)); }));
  }
}

TEST(SeriesBound, ExceedsTheTailAtASingularPoint) {
  RandomComplex random;
  for (int trial = 0; trial < 200; ++trial) {
    const TaylorModel::Length length(3 + trial % 6);
    const long bits = 2 + trial % 20;
    const Ball a = random(2), b = 2.0 + random(), radius = 0.05, d = random.on_the_edge();
    const TaylorModel varying({a, radius}, {});

    // u F2' = -b F2 + a u F1 and u F1' = z u F1, so F2 = a 1F1(b + 1; b + 2; z)/(b + 1) at u = 1.
    const Ball z = random(3);
    const auto regular =
        series_solution({{{Ball(1)}, {{{}, z}, {}}}, {{Ball(1)}, {{{}, varying}, {-b}}}}, 0, bits, 200);
    ASSERT_TRUE(regular);
    EXPECT_TRUE(encloses((*regular)[1], d, [&] {
      Ball value;
      acb_hypgeom_m(value.get(), (b + 1).get(), (b + 2).get(), z.get(), 0, Precision::bits());
      return (a + radius * d) * value / (b + 1);
    }));

    // u F2' = -x F2/u + a u F1 with F1 = 1 gives Euler's divergent series, whose sum is a exp(x) E_2(x).
    const Ball x = std::polar(12.0 + static_cast<double>(bits), std::arg(random()) / 2.5);
    const auto irregular =
        series_solution({{{Ball(1)}, {{}, {}}}, {{Ball(1)}, {{{}, varying}, {}}, {-x}}}, 0, bits, 40);
    ASSERT_TRUE(irregular);
    EXPECT_TRUE(encloses((*irregular)[1], d, [&] {
      Ball value;
      acb_hypgeom_expint(value.get(), Ball(2).get(), x.get(), Precision::bits());
      return (a + radius * d) * exp(x) * value;
    }));
  }
}

TEST(SeriesBound, AShortenedSeriesGivesNothing) {
  const SeriesEquation growth{{{Ball(1)}, {{{}, Ball(10)}}}};
  EXPECT_FALSE(series_solution(growth, 0, 0, 9));
  EXPECT_FALSE(series_solution(growth, 0, 40, 30));
  EXPECT_TRUE(series_solution(growth, 0, 40, 80));
}

TEST(Transport, EnclosesACosineAndStopsAtAPole) {
  RandomComplex random;
  const TaylorModel::Length length(10);
  for (int trial = 0; trial < 20; ++trial) {
    const Ball centre = random(4), radius = 0.02, end = random(8), d = random.on_the_edge();
    const TaylorModel k({centre, radius}, {});
    Transport transport({{Ball(1)}, {{}}}, 0, 10 + trial);
    transport.go_to(end, {{{Ball(1)}, {{}, {k}}}, {{Ball(1)}, {{k.scaled(-1)}, {}}}});
    // The columns have an unknown factor, so (cos, -sin) must be parallel to them.
    const ModelMatrix columns = transport.columns();
    const Precision precision(reference_bits);
    const Ball phase = exp((centre + radius * d) * end * Complex(0, 1));
    const TaylorModel cross =
        columns[0][0].scaled((phase - 1 / phase) / Complex(0, 1)) + columns[1][0].scaled(phase + 1 / phase);
    EXPECT_TRUE(encloses(cross, d, [] { return Ball(); }));
    EXPECT_LT(cross.remainder().estimate(),
              0.5 * (columns[0][0].largest() + columns[1][0].largest()).estimate() *
                  (phase.size() + (1 / phase).size()));
  }
  Transport through({{Ball(1)}}, 1, 20);
  EXPECT_THROW(through.go_to(3, {{{Ball(-2), Ball(1)}, {{Ball(0.5)}}}}), Unproved);
}

TEST(ZeroCount, CountsPlantedZeros) {
  RandomComplex random;
  const TaylorModel::Length length(8);
  const Rectangle area{-0.6, 0.5, -0.4, 0.7};
  for (int trial = 0; trial < 100; ++trial) {
    TaylorModel function(1);
    long inside = 0;
    for (int k = 0; k < 3; ++k) {
      const Complex zero(std::round(5 * random(2).real()) / 5 + 0.05,
                         std::round(5 * random(2).imag()) / 5 + 0.05);
      function = function * TaylorModel({-zero, 1}, {});
      inside += static_cast<long>(contains(area, zero));
    }
    EXPECT_EQ(zeros_in(function, area, 0, 1), inside);
  }
  EXPECT_THROW(zeros_in(TaylorModel({-0.45, 1}, Magnitude(0.06)), area, 0, 1), Unproved);
  EXPECT_THROW(zeros_in(TaylorModel(1), area, 0, 0.8), Unproved);
  EXPECT_TRUE(holds_zeros(TaylorModel({0.1, 1}, Magnitude(0.1)), 1, 0.3));
  EXPECT_FALSE(holds_zeros(TaylorModel({0.1, 1}, Magnitude(0.1)), 1, 0.15));
}

}  // namespace
}  // namespace qnmasym
