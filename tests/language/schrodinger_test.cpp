#include "system/schrodinger.h"

#include "algebra/linear/linear.h"
#include "language/reading.h"

namespace qnmasym {
namespace {

/// Substitutes Y = a P (psi, dpsi/dr*) into the system. It is written for (psi, psi'), where all is rational.
SchrodingerForm checked_form(const System& system) {
  SchrodingerForm form = schrodinger_form(system);
  const Scalar square = form.tortoise_squared();
  Matrix to_slope = Matrix::identity(2), wave(2, 2);
  to_slope(1, 1) = form.tortoise * form.radicand;
  wave(0, 1) = 1;
  wave(1, 0) = (form.potential - Scalar(system.frequency).pow(2)) / square;
  wave(1, 1) = -square.derivative(system.variable) / (2 * square);
  const Matrix gauge = form.gauge * to_slope;
  EXPECT_EQ(kernel(gauge).dimension(), 0);
  EXPECT_EQ(derivative(gauge, system.variable) + gauge * form.scale_rate + gauge * wave,
            system.matrix * gauge);
  return form;
}

std::string reason(const std::string& text) {
  try {
    schrodinger_form(load(text));
  } catch (const ComputeError& error) {
    return error.what();
  }
  return "found";
}

TEST(Schrodinger, AxialSystemsGiveTheReggeWheelerPotential) {
  for (const char* name : {"axial.sys", "axial_einstein.sys"}) {
    const SchrodingerForm form = checked_form(load(catalogue_text(name)));
    EXPECT_EQ(form.potential, value_of("f*(2*(lambda + 1)*r - 3*rs)/r^3"));
    EXPECT_EQ(form.tortoise, value_of("f"));
    EXPECT_EQ(form.gauge(0, 1), value_of("r"));
    EXPECT_EQ(form.scale_rate, 0);
  }
}

TEST(Schrodinger, PolarSystemsGiveTheZerilliPotential) {
  for (const char* name : {"polar.sys", "polar_einstein.sys", "zerilli.sys"}) {
    const SchrodingerForm form = checked_form(load(catalogue_text(name)));
    EXPECT_EQ(form.potential,
              value_of("f*(9*rs^3 + 18*rs^2*r*lambda + 12*rs*r^2*lambda^2 + 8*r^3*lambda^2*(1 + lambda))"
                       "/(r^3*(3*rs + 2*r*lambda)^2)"));
    EXPECT_EQ(form.tortoise, value_of("f"));
    EXPECT_EQ(form.scale_rate, 0);
  }
}

TEST(Schrodinger, ThePotentialDoesNotDependOnTheGauge) {
  const Scalar potential = schrodinger_form(load(catalogue_text("axial.sys"))).potential;
  for (const char* gauge :
       {"[[r, 1], [I, r^2 + 1]]", "[[0, 1/(r - 3)], [l, sqrt(2)]]", "[[omega, 0], [0, 1]]"}) {
    LoadOptions options;
    options.gauge = gauge;
    EXPECT_EQ(checked_form(load(catalogue_text("axial.sys"), options)).potential, potential) << gauge;
  }
}

TEST(Schrodinger, TheTortoiseFactorIsPositiveBetweenTheBoundaries) {
  EXPECT_EQ(checked_form(load(catalogue_text("poschl_teller.sys"))).tortoise, value_of("1 - r^2"));
}

TEST(Schrodinger, IrrationalFactorsAreKeptApart) {
  const SchrodingerForm bessel = checked_form(load("unknowns y\nequation y'' + y'/r + omega^2*y = 0"));
  EXPECT_EQ(bessel.potential, value_of("-1/(4*r^2)"));
  EXPECT_EQ(bessel.scale_rate, value_of("-1/(2*r)"));
  EXPECT_EQ(checked_form(load("unknowns y\nequation 2*r^3*y'' + omega^2*y = 0")).radicand, value_of("2*r"));
}

TEST(Schrodinger, SaysWhyThereIsNone) {
  EXPECT_TRUE(mentions(reason("matrix [[omega^2]]"), "not 2 by 2"));
  EXPECT_TRUE(mentions(reason("matrix [[omega^3, 1], [r*omega, 0]]"), "not M0 + omega^2 M2"));
  EXPECT_TRUE(mentions(reason("matrix [[omega^2, 1], [r, 0]]"), "not nilpotent"));
  EXPECT_TRUE(mentions(reason("matrix [[1, 0], [omega^2, r]]"), "no waves"));
  EXPECT_TRUE(mentions(reason("matrix [[1, r], [1, r]]"), "no waves"));
}

}  // namespace
}  // namespace qnmasym
