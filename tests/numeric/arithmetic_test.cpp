#include "numeric/recurrence.h"
#include "numeric/reference.h"

namespace qnmasym {
namespace {

constexpr long rounding_bits = 3;  // that a few operations may lose

TEST(Arithmetic, MatchesArb) {
  in_every_precision([]<class T>(const Effort& effort) {
    Draws draw(1);
    for (int round = 0; round < 40; ++round) {
      const T a = draw.number<T>(round), b = draw.number<T>(round);
      const double real = draw.between(-50, 50);
      const std::array<T, 9> found{a + b,    a - b,    a * b, a / b,          inverse(a),
                                   a * real, a / real, -a,    power_of(a, -2)};
      const Precision precision(reference_bits);
      for (int l = 0; l < T::width; ++l) {
        const Ball &x = a.to_ball(l), &y = b.to_ball(l);
        const std::array<Ball, 9> exact{x + y,    x - y,    x * y, x / y,     1.0 / x,
                                        x * real, x / real, -x,    pow(x, -2)};
        for (size_t k = 0; k < found.size(); ++k) {
          ASSERT_TRUE(agrees(found[k].to_ball(l), exact[k], effort.bits - rounding_bits,
                             k < 2 ? x.size() + y.size() : 0))
              << "operation " << k;
        }
      }
    }
  });
}

TEST(Arithmetic, KeepsWhatCancellationLeaves) {
  in_every_precision([]<class T>(const Effort& effort) {
    Draws draw(2);
    for (int gap = 10; gap < effort.bits - 10; gap += 13) {
      const T a = draw.number<T>(), b = a + draw.number<T>() * std::ldexp(1.0, -gap), rest = b - a;
      const T one = rest * inverse(rest);  // right only if the first limb leads again
      for (int l = 0; l < T::width; ++l) {
        const Ball exact = exactly([&] { return b.to_ball(l) - a.to_ball(l); });
        ASSERT_TRUE(agrees(rest.to_ball(l), exact, effort.bits - rounding_bits, a.to_ball(l).size())) << gap;
        ASSERT_TRUE(agrees(one.to_ball(l), 1.0, effort.bits - rounding_bits)) << gap;
      }
    }
  });
}

TEST(Arithmetic, DotProductsMatchArb) {
  in_every_precision([]<class T>(const Effort& effort) {
    Draws draw(3);
    std::vector<T> a, b;
    std::vector<int> offsets;
    for (int length = 1; length <= 24; ++length) {
      a.push_back(draw.number<T>(4));
      b.push_back(draw.number<T>(4));
      offsets.push_back(1 - length);
      const T found = dot(a.data(), offsets, &b.back());
      const Precision precision(reference_bits);
      for (int l = 0; l < T::width; ++l) {
        Ball sum;
        Wide unit = 0;
        for (int k = 0; k < length; ++k) {
          const Ball term = a[k].to_ball(l) * b[length - 1 - k].to_ball(l);
          sum += term;
          unit += term.size();
        }
        ASSERT_TRUE(agrees(found.to_ball(l), sum, effort.bits - rounding_bits, unit)) << length;
      }
    }
  });
}

TEST(Arithmetic, FunctionsAndShiftsMatchArb) {
  in_every_precision([]<class T>(const Effort& effort) {
    Draws draw(4);
    const T z = draw.number<T>(), centre = draw.number<T>(), exponential = exp_of(z), logarithm = log_of(z);
    std::vector<T> cube{0.0, 0.0, 0.0, 1.0};
    taylor_shift(std::span(cube), centre);
    const T shifted = horner(std::span<const T>(cube), z);
    const Precision precision(reference_bits);
    for (int l = 0; l < T::width; ++l) {
      const Ball &x = z.to_ball(l), &c = centre.to_ball(l);
      const long bits = effort.bits - rounding_bits;
      EXPECT_TRUE(agrees(exponential.to_ball(l), exp(x), bits));
      EXPECT_TRUE(agrees(logarithm.to_ball(l), log(x), bits, 1));
      EXPECT_TRUE(agrees(shifted.to_ball(l), pow(x + c, 3), bits, wide::pow(x.size() + c.size(), 3)));
    }
  });
}

template <class Vector, class Single>
void expect_lanes_like_single_numbers() {
  const auto formula = [](const auto& a, const auto& b) { return (a * b - a / 3.0) / (a + b * 0.7); };
  Draws draw(5);
  for (int round = 0; round < 50; ++round) {
    const auto a = draw.number<Vector>(5), b = draw.number<Vector>(5), together = formula(a, b);
    for (int l = 0; l < Vector::width; ++l) {
      const Single alone = formula(Single(a.to_ball(l)), Single(b.to_ball(l)));
      ASSERT_TRUE(alone.to_ball() == together.to_ball(l));
    }
  }
}

TEST(Arithmetic, ALaneHasTheBitsOfASingleNumber) {
  const Precision precision(reference_bits);
  expect_lanes_like_single_numbers<DoubleLanes, OneDouble>();
  expect_lanes_like_single_numbers<WideDoubleLanes, OneDouble>();
  expect_lanes_like_single_numbers<DoubleDoubleLanes, OneDoubleDouble>();
}

TEST(Arithmetic, BigNumbersPassTheRangeOfADouble) {
  const Big tiny = ldexp(Big(Complex(0, -3)), -5000);
  EXPECT_EQ(tiny.size(), wide::ldexp(Wide(3), -5000));
  EXPECT_LT(std::abs(quick_log(tiny) - std::log(Complex(0, -3)) + 5000 * std::log(2.0)), 1e-11);
  EXPECT_EQ(from_size(tiny.size()).size(), tiny.size());
}

/// Sums exp(x) as a series in which `gap` - 1 zeros follow each term.
template <class T>
T exponential_with_gaps(const T& x, int gap, const Effort& effort, TailBound<T>& tail, double most_terms) {
  Stencil stencil(1);
  stencil.start_row();
  stencil.add(gap, 0);
  TermWindow<T> window;
  T sum = *window.restart(1, stencil.depth()) = 1.0;
  tail.restart(1, effort, stencil.depth(), most_terms);
  tail.observe(0, sum.size());
  for (long m = 1; tail.next(&sum); ++m) {
    T* term = window.advance();
    *term = (stencil.apply(0, &x, m, term) * gap / static_cast<double>(m)).scaled(tail.weight());
    sum += *term;
    tail.observe(0, term->size());
  }
  return sum;
}

TEST(Recurrence, AGapOfZerosDoesNotEndASum) {
  constexpr long sum_bits = 6;  // some tens of roundings of a sum that stays under 4
  in_every_precision([]<class T>(const Effort& effort) {
    Draws draw(6);
    for (const int gap : {1, 2, 7, 40}) {
      const T x = draw.number<T>(0.3);
      TailBound<T> tail;
      const T sum = exponential_with_gaps(x, gap, effort, tail, 1e4);
      for (int l = 0; l < T::width; ++l) {
        EXPECT_TRUE(tail.is_done(l));
        EXPECT_TRUE(
            agrees(sum.to_ball(l), exactly([&] { return exp(x.to_ball(l)); }), effort.bits - sum_bits, 4))
            << gap;
      }
    }
  });
}

TEST(Recurrence, ALaneFailsAloneAndSaysSo) {
  DoubleLanes x = 0.5;
  x.set(2, Complex(100));
  x.set(5, Complex(NAN));
  TailBound<DoubleLanes> tail;
  const DoubleLanes sum = exponential_with_gaps(x, 1, Effort(), tail, 50);
  for (int l = 0; l < DoubleLanes::width; ++l) EXPECT_EQ(tail.is_done(l), l != 2 && l != 5) << l;
  EXPECT_NEAR(sum.to_complex(0).real(), std::exp(0.5), 1e-15);
}

}  // namespace
}  // namespace qnmasym
