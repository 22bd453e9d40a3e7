#include "algebra/print/notation.h"

#include "algebra/samples.h"

namespace qnmasym {
namespace {

const Scalar i = Scalar::imaginary_unit();

TEST(Notation, FactorsAndCollects) {
  const RandomScalars samples(0);
  const Scalar u(samples.u), v(samples.v), root = generator(samples.quadratic);
  const Notation plain;
  EXPECT_EQ(plain(i * u + 1), "1 + I*u");
  EXPECT_EQ(plain(i * (v * v - 1) / (u * 2)), "I*(v + 1)*(v - 1)/(2*u)");
  EXPECT_EQ(plain(u * u * v + u * v * v - u * 4 + 3), "u^2*v + u*(v + 2)*(v - 2) + 3");
  EXPECT_EQ(plain(v / root), "v/sqrt(u + 2)");
  EXPECT_EQ(plain.exponent(u / (v + 3) - 1), "-1 + u/(v + 3)");
  EXPECT_EQ(plain.times(Rational(-1, 2), "log(z)", "z^2"), "-log(z)/(2*z^2)");
  EXPECT_EQ(Notation(Style::latex)(i * root / v), "\\frac{i \\sqrt{u + 2}}{v}");
  EXPECT_EQ(Notation(Style::mathematica)(i * root / v), "I*Sqrt[u + 2]/v");
}

TEST(Notation, NamesAreSafeInEachStyle) {
  EXPECT_EQ(Notation(Style::latex).name("omega_1"), "\\omega_{1}");
  EXPECT_EQ(Notation(Style::latex).name("h0''"), "h_{0}''");
  EXPECT_EQ(Notation(Style::mathematica).name("r_s"), "r$s");
  EXPECT_EQ(Notation(Style::mathematica).name("E"), "E$");
  EXPECT_EQ(Notation(Style::plain, 200, {"a1"}).generator_name(RandomScalars(0).cubic), "aa1");
}

}  // namespace
}  // namespace qnmasym
