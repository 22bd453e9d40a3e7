#include <fmt/format.h>

#include "scattering/closed_forms.h"
#include "scattering/connection_matrix.h"

namespace qnmasym {
namespace {

constexpr int digits = 20;

ConnectionMatrix connected(const std::string& text, const std::string& omega) {
  LoadOptions options;
  options.use_values = options.may_set_frequency = true;
  options.settings = {{"omega", omega}};
  return connection_matrix(problem_of(text), load(text, options), digits);
}

testing::AssertionResult is_entry(const std::optional<Estimate>& entry, const Ball& exact) {
  return entry ? holds(*entry, exact, digits) : testing::AssertionFailure() << "undefined";
}

std::string bessel(const std::string& order, const std::string& end = "infinity") {
  return fmt::format(
      "unknowns u\nequation r^2*u'' + r*u' + (omega^2*r^2 - ({})^2)*u = 0\nboundary 0 vanishing\n"
      "boundary {} outgoing\n",
      order, end);
}

/// Of exp(I k r)/sqrt(r) in the solution that starts as r^order, for Re k > 0 (DLMF 10.17).
Ball hankel_amplitude(const Ball& order, const Ball& k, double sign) {
  return gamma_of(order + 1.0) * exp(order * log(2.0 / k) - number("I*pi/4") * sign * (order * 2.0 + 1.0)) /
         sqrt(number("2*pi") * k);
}

TEST(Connection, IsGausssFormula) {
  const Precision precision(300);
  const ConnectionMatrix found = connected(
      "unknowns u\nequation r*(1 - r)*u'' + (3/4 - (omega + 6/5)*r)*u' = omega/5*u\n"
      "boundary 0 vanishing\nboundary 1 vanishing\n",
      "1/3 + I");
  // The second solution at 0 is F(a, b, c, r), and the first at 1 has the power c - a - b.
  const Ball a = number("1/3 + I"), b = number("1/5"), c = number("3/4");
  EXPECT_TRUE(is_entry(found.entries[0][1], gamma_of(c) * gamma_of(a + b - c) / (gamma_of(a) * gamma_of(b))));
  EXPECT_TRUE(
      is_entry(found.entries[1][1], gamma_of(c) * gamma_of(c - a - b) / (gamma_of(c - a) * gamma_of(c - b))));
}

TEST(Connection, IsHankelsInEachQuadrantAndAtEitherInfinity) {
  const Precision precision(300);
  for (const std::string omega : {"2", "-2", "1 + I", "1 - 3*I", "-1 - 3*I", "-1 + I"}) {
    const ConnectionMatrix found = connected(bessel("1/3", omega == "-2" ? "-infinity" : "infinity"), omega);
    const double sign = omega.starts_with('-') ? -1 : 1;  // the first row is that of exp(I omega z)
    EXPECT_EQ(found.boundaries[1].solutions[0].exponential[0].coefficient, value_of("I*(" + omega + ")"));
    for (int k = 0; k < 4; ++k) {
      const Ball order = number(k < 2 ? "1/3" : "-1/3");
      EXPECT_TRUE(is_entry(found.entries[k % 2][k / 2],
                           hankel_amplitude(order, number(omega) * sign, k % 2 == 0 ? sign : -sign)))
          << omega << ", entry " << k;
    }
  }
}

TEST(Connection, HasBothSolutionsAcrossAWideGap) {
  const Precision precision(300);
  const ConnectionMatrix found = connected(bessel("21/2"), "2");
  EXPECT_TRUE(is_entry(found.entries[0][0], hankel_amplitude(number("21/2"), 2.0, 1)));
  EXPECT_TRUE(is_entry(found.entries[0][1], hankel_amplitude(number("-21/2"), 2.0, 1)));
}

TEST(Connection, ScalesALogarithmByItsOwnCoefficient) {
  const Precision precision(300);
  Ball euler;
  arb_const_euler(acb_realref(euler.get()), Precision::bits());
  // log(r) J_0 + O(r^2) = pi/2 Y_0 - (euler - log 2) J_0
  EXPECT_TRUE(is_entry(connected(bessel("0"), "1").entries[0][1],
                       hankel_amplitude(0.0, 1.0, 1) * (number("log(2) - I*pi/2") - euler)));
}

TEST(Connection, HoldsAtAResonanceWhereTheGenericSolutionHasAPole) {
  const Precision precision(300);
  // The exponents at both ends are 1/2 and -1/2. The smaller solution is 2 (z/2)^(1/2) F(..., 2,
  // z/2)/sqrt(2).
  const ConnectionMatrix found = connected(sech_barrier, "-I");
  EXPECT_TRUE(
      is_entry(found.entries[0][1], 2.0 / (gamma_of(number("3/2 + I")) * gamma_of(number("3/2 - I")))));
}

TEST(Connection, LeavesOutWhatAStokesLineLeavesOpen) {
  const Precision precision(300);
  const ConnectionMatrix found = connected(bessel("1/3"), "-I/2");
  // I_(1/3)(r/2) grows as exp(r/2)/sqrt(pi r), and how much of exp(-r/2) it has depends on the side.
  EXPECT_TRUE(is_entry(found.entries[0][0], gamma_of(number("4/3")) * number("4^(1/3)/sqrt(pi)")));
  EXPECT_FALSE(found.entries[1][0]);
}

TEST(Connection, HasNoIncomingWaveAtAMode) {
  const ConnectionMatrix found = connected(sech_barrier, "1 - I/2");
  const Estimate incoming = found.entries[1][0].value_or(Estimate());
  EXPECT_TRUE(incoming.vanishes());
  EXPECT_LT(incoming.error, 1e-100L);
}

TEST(Connection, ScalesOnTheVariableOfTheFile) {
  const Precision precision(300);
  const ConnectionMatrix found = connected(
      "variable x\nunknowns u\nequation u'' + omega^2*u = 5/4*sech(x)^2*u\n"
      "boundary -infinity outgoing\nboundary infinity outgoing\n",
      "1");
  const Ball i = Complex(0, 1);
  EXPECT_TRUE(is_entry(found.entries[1][0],
                       gamma_of(1.0 - i) * gamma_of(-i) / (gamma_of(0.5) * gamma_of(0.5 - i * 2.0))));
}

TEST(Connection, TellsWavesOfTwoSpeedsApart) {
  const Precision precision(300);
  const ConnectionMatrix found = connected(
      "unknowns u, v\nlet U = u + v\nlet V = u - v\n"
      "equation r^2*U'' + r*U' + (omega^2*r^2 - 1/9)*U = 0\nequation r^2*V'' + r*V' + (4*omega^2*r^2 - "
      "1/25)*V = 0\n"
      "boundary 0 vanishing\nboundary infinity outgoing\n",
      "1 - I/5");
  // The faster wave comes second, and the power 1/3 first.
  EXPECT_TRUE(is_entry(found.entries[1][0], hankel_amplitude(number("1/3"), number("1 - I/5"), 1)));
  EXPECT_TRUE(is_entry(found.entries[0][1], hankel_amplitude(number("1/5"), number("2 - 2*I/5"), 1)));
  EXPECT_TRUE(found.entries[0][0].value_or(Estimate()).vanishes());
}

}  // namespace
}  // namespace qnmasym
