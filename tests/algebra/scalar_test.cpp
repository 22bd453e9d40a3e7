#include "algebra/samples.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

const Scalar i = Scalar::imaginary_unit();

/// A value computed twice: exactly, and in balls from the leaves up.
struct Twin {
  Scalar exact;
  Ball numerical;
};

Twin random_tree(RandomScalars& samples, const Valuation& values, int depth) {
  if (depth == 0) {
    const Scalar atom = samples.atom(6);
    const Rational offset(samples.between(1, 5), samples.between(0, 3) == 0 ? (1L << 62) + 1 : 2);
    return {atom + offset, values(atom) + Ball(offset)};
  }
  const Twin a = random_tree(samples, values, depth - 1), b = random_tree(samples, values, depth - 1);
  const long operation = samples.between(0, depth == 1 ? 3 : 2);
  if (operation == 0) return {a.exact + b.exact, a.numerical + b.numerical};
  if (operation == 1) return {a.exact - b.exact, a.numerical - b.numerical};
  if (operation == 2) return {a.exact * b.exact, a.numerical * b.numerical};
  return {a.exact / b.exact, a.numerical / b.numerical};
}

TEST(Scalar, AgreesWithBallArithmetic) {
  const Precision precision(512);
  RandomScalars samples(1);
  Valuation values;
  values.set(samples.u, Rational(3, 7) + i);
  values.set(samples.v, Rational(-5, 11));
  values.choose(samples.cubic, values.roots(samples.cubic)[0]);
  for (int round = 0; round < 60; ++round) {
    const Twin twin = random_tree(samples, values, 3);
    EXPECT_LT((values(twin.exact) - twin.numerical).size(), 1e-90L) << round;
  }
}

TEST(Scalar, EqualValuesHaveEqualForms) {
  RandomScalars samples(2);
  for (int round = 0; round < 40; ++round) {
    const Scalar a = samples.polynomial(6), b = samples.nonzero(6), c = samples.nonzero(4);
    EXPECT_TRUE(a * b / b == a) << round;
    EXPECT_TRUE(a / b + a / c == a * (b + c) / c / b) << round;
    EXPECT_TRUE((b / b).is_rational()) << round;
  }
}

TEST(Scalar, CancelsOverTheGaussianRationals) {
  const Scalar w(Symbol("u"));
  EXPECT_TRUE((w * w + 1) / (w + i) == w - i);
  EXPECT_EQ((1 / (w.pow(4) + 4)).denominator().size(), 4);
  EXPECT_THROW((w - w).inverse(), InputError);
}

TEST(Scalar, DerivativeObeysTheQuotientRule) {
  RandomScalars samples(3);
  for (int round = 0; round < 30; ++round) {
    const Scalar a = samples.polynomial(6), b = samples.nonzero(4);
    const Symbol v = samples.v;
    EXPECT_TRUE((a / b).derivative(v) * b * b == a.derivative(v) * b - a * b.derivative(v)) << round;
  }
}

TEST(DivisionLog, CollectsFactorsUnlessPaused) {
  const Scalar u(Symbol("u"));
  const DivisionLog log;
  (u * u - 1).inverse();
  {
    const DivisionLog paused;
    (u + 5).inverse();
  }
  ASSERT_EQ(log.divisors().size(), 2);
  EXPECT_TRUE(Scalar(log.divisors()[0]->value * log.divisors()[1]->value) == u * u - 1);
}

}  // namespace
}  // namespace qnmasym
