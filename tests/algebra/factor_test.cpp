#include "algebra/field/factor.h"

#include <cmath>

#include "algebra/samples.h"

namespace qnmasym {
namespace {

Polynomial multiplied(const std::vector<IrreducibleFactor>& factors) {
  Polynomial product({1});
  for (const IrreducibleFactor& f : factors) {
    for (int k = 0; k < f.multiplicity; ++k) product = product * f.polynomial;
  }
  return product;
}

TEST(IrreducibleFactor, RecoversKnownFactors) {
  RandomScalars samples(4);
  const std::vector<std::pair<FieldPtr, int>> fields{{ground_field(), 4}, {samples.quadratic, 5}};
  for (int round = 0; round < 20; ++round) {
    const auto& [field, kinds] = fields[round % 2];
    const Polynomial linear({samples.polynomial(kinds), 1});
    // v is no square, so this is irreducible.
    const Polynomial quadratic = Polynomial({-Scalar(samples.v), 0, 1}).shifted(samples.polynomial(kinds));
    const int power = 1 + round % 3;
    const std::vector<IrreducibleFactor> found =
        factor(multiplied({{linear, power}, {quadratic, 1}}) * 3, field);
    ASSERT_EQ(found.size(), 2) << round;
    EXPECT_TRUE(found[0].polynomial == linear && found[0].multiplicity == power) << round;
    EXPECT_TRUE(found[1].polynomial == quadratic && found[1].multiplicity == 1) << round;
  }
}

TEST(IrreducibleFactor, SplitsFurtherInEachExtension) {
  const Polynomial p({-2, 0, 0, 1});
  EXPECT_EQ(factor(p, ground_field()).size(), 1);
  const FieldPtr first = adjoin_root(p, ground_field()).field;
  const std::vector<IrreducibleFactor> partly = factor(p, first);
  ASSERT_EQ(partly.size(), 2);
  const std::vector<IrreducibleFactor> fully = factor(p, adjoin_root(partly[1].polynomial, first).field);
  EXPECT_EQ(fully.size(), 3);
  EXPECT_TRUE(multiplied(fully) == p);
}

TEST(Roots, AnAdjoinedRootSolvesItsPolynomial) {
  RandomScalars samples(5);
  for (int round = 0; round < 24; ++round) {
    std::vector<Scalar> coefficients(3 + round % 3);
    coefficients[0] = Scalar(samples.v) * samples.nonzero(3).pow(round % 5) / samples.nonzero(3);
    if (round % 2 == 0) coefficients[1] = samples.polynomial(3);
    coefficients.back() = 1;
    const Polynomial p(coefficients);
    EXPECT_TRUE(p(adjoin_root(p, ground_field()).value).is_zero()) << round;
  }
}

TEST(Roots, SquareRootsFindTheirRelations) {
  const SquareRoot two = adjoin_square_root(2, ground_field(), {});
  const SquareRoot three = adjoin_square_root(3, two.field, {});
  EXPECT_TRUE(adjoin_square_root(6, three.field, {}).value == two.value * three.value);
  EXPECT_TRUE(adjoin_square_root(-8, three.field, {}).value == two.value * Scalar::imaginary_unit() * 2);
  EXPECT_TRUE(adjoin_square_root(5 - two.value * three.value * 2, three.field, {}).value ==
              three.value - two.value);
}

TEST(Roots, PositiveRootsComeInOrder) {
  // The roots are 2 cos(2 pi k/9) for k = 1, 2, 4.
  const Polynomial p({1, -3, 0, 1});
  for (const auto& [k, angle] : {std::pair(1, 4), std::pair(2, 2)}) {
    const PositiveRoot found = adjoin_positive_root(p, k, ground_field());
    ASSERT_EQ(found.count, 2);
    EXPECT_NEAR(Valuation()(found.root->value).to_complex().real(), 2 * std::cos(angle * std::acos(-1.0) / 9),
                1e-14);
  }
}

TEST(Roots, SignChangeIsAnIsomorphism) {
  RandomScalars samples(6);
  const SignChange change(samples.quadratic, samples.cubic);
  EXPECT_TRUE(change(generator(samples.quadratic)) == -generator(samples.quadratic));
  for (int round = 0; round < 30; ++round) {
    const Scalar a = samples.polynomial(6), b = samples.polynomial(6);
    EXPECT_TRUE(change(a * b + a) == change(a) * change(b) + change(a)) << round;
  }
}

TEST(SeriesQuotient, TimesTheDenominatorIsTheNumerator) {
  RandomScalars samples(7);
  const Polynomial top({samples.polynomial(5), samples.polynomial(5), 1});
  const Polynomial bottom({samples.nonzero(5), samples.polynomial(5), samples.nonzero(5)});
  SeriesQuotient series(top, bottom);
  for (int k = 0; k < 6; ++k) {
    EXPECT_TRUE(series[k] * bottom[0] + series[k - 1] * bottom[1] + series[k - 2] * bottom[2] == top[k]) << k;
  }
}

}  // namespace
}  // namespace qnmasym
