#include "spectral/stage.h"

#include <fmt/format.h>

#include <numbers>

#include "boundary/posed.h"
#include "numeric/quick_roots.h"
#include "numeric/reference.h"

namespace qnmasym {
namespace {

using std::numbers::pi;

struct Staged {
  explicit Staged(const std::string& text, double match = 0.5)
      : posed(text), stage(load(text), posed.sides, posed.selections, posed.evaluate, {{match, 1, 1}}) {}
  std::vector<Complex> at(int resolution) const { return stage.eigenvalues(resolution, 1)[0]; }

  Posed posed;
  SpectralStage stage;
};

/// The barrier height/cosh(r*)^2, with r = tanh(r*).
std::string poschl_teller(int height) {
  return fmt::format(
      "let f = 1 - r^2\nunknowns u\nequation f*(f*u')' + omega^2*u = {}*f*u\n"
      "boundary -1 outgoing\nboundary 1 outgoing",
      height);
}

TEST(SpectralStage, FindsTheModesOfABarrierLeastDampedFirst) {
  Draws draw(1);
  for (int round = 0; round < 4; ++round) {
    const int height = static_cast<int>(draw.between(1, 12));
    const std::vector<Complex> values = Staged(poschl_teller(height)).at(16);
    EXPECT_TRUE(std::ranges::is_sorted(values, {}, [](Complex z) { return -z.imag(); }));
    for (int n = 0; n < 4; ++n) {
      for (const int sign : {-1, 1})
        EXPECT_LT(distance_to(values, {sign * std::sqrt(height - 0.25), -n - 0.5}), 1e-11)
            << height << " " << n;
    }
  }
}

TEST(SpectralStage, ConvergesGeometricallyBetweenAWallAndARegularCentre) {
  const Staged sphere(
      "unknowns u\nequation u'' + 2*u'/r + omega^2*u = 0\nboundary 0 vanishing\nboundary 1 vanishing");
  for (const auto& [resolution, error] : {std::pair(8, 1e-2), std::pair(14, 1e-7), std::pair(24, 1e-11)})
    EXPECT_LT(distance_to(sphere.at(resolution), 2 * pi), error) << resolution;
}

TEST(SpectralStage, OvertonesImproveOnBothSidesOfTheAxis) {
  // Whittaker's equation in -2 I omega r: the modes are the poles of Gamma(1/2 - I omega + I charge).
  for (const int charge : {-1, 1}) {
    const Staged whittaker(
        fmt::format("unknowns u\nequation u'' + (omega^2 - 2*({})*omega/r + (1/4 + omega^2)/r^2)*u = 0\n"
                    "boundary 0 ingoing\nboundary infinity outgoing",
                    charge));
    const std::vector<Complex> coarse = whittaker.at(20), fine = whittaker.at(70);
    for (int n = 0; n < 4; ++n) {
      const Complex mode(charge, -0.5 - n);
      EXPECT_LT(distance_to(fine, mode), std::max(1e-11, 1e-4 * distance_to(coarse, mode))) << mode;
      EXPECT_EQ(whittaker.stage.doubt(mode), nullptr) << mode;
    }
  }
}

TEST(SpectralStage, FieldsOfDifferentSpeedsHaveAFactorEach) {
  const std::vector<Complex> values =
      Staged(
          "let f = 1 - r^2\nunknowns g, h\nlet u = g + h\nlet v = h - g/3\n"
          "equation f*(f*u')' + omega^2*u = 5/4*f*u\nequation f*(f*v')' + omega^2/9*v = 17/4*f*v\n"
          "boundary -1 outgoing\nboundary 1 outgoing",
          0)
          .at(24);
  for (const Complex mode : {Complex(1, -0.5), {-1, -1.5}, {6, -1.5}})
    EXPECT_LT(distance_to(values, mode), 1e-9) << mode;
}

TEST(SpectralStage, JoinsLayersAndImposesLinearConditions) {
  // A slab of index 3 on a wall: exp(6 I omega) = -2.
  const std::vector<Complex> slab =
      Staged(
          "unknowns u\nequation u'' + omega^2*if(r < 1, 9, 1)*u = 0\nboundary 0 dirichlet\n"
          "boundary 2 where u' = I*omega*u")
          .at(24);
  for (int n = -2; n < 2; ++n)
    EXPECT_LT(distance_to(slab, Complex((2 * n + 1) * pi, -std::log(2.0)) / 6.0), 1e-10) << n;
  // A delta well of strength 3 binds one state.
  const Staged well(
      "unknowns u\nequation u'' + omega^2*u = 0\njump 0 [[1, 0], [-3, 1]]\nboundary -infinity "
      "outgoing\nboundary infinity outgoing");
  EXPECT_LT(distance_to(well.at(12), {0, 1.5}), 1e-12);
}

TEST(SpectralStage, TakesCoefficientsThatAreNotRational) {
  // The ends are ramified: this is the barrier of height 5/4, for u/(1 + sqrt(f)/4).
  const std::vector<Complex> values =
      Staged(
          "let f = 1 - r^2\nunknowns g\nlet u = (1 + sqrt(f)/4)*g\nequation f*(f*u')' + omega^2*u = 5/4*f*u\n"
          "boundary -1 outgoing\nboundary 1 outgoing")
          .at(36);
  EXPECT_LT(distance_to(values, {1, -0.5}), 1e-7);
  // In x = exp(r) this is a string.
  const Staged string(
      "unknowns u\nequation u'' - u' + omega^2*exp(2*r)*u = 0\nboundary 0 dirichlet\nboundary 1 dirichlet");
  EXPECT_LT(distance_to(string.at(24), pi / (std::numbers::e - 1)), 1e-11);
}

TEST(SpectralStage, BoundStatesNeedNoFactor) {
  const Staged atom(
      "eigenvalue E\nunknowns u\nequation u'' + (E + 2/r)*u = 0\nboundary 0 vanishing\nboundary infinity "
      "vanishing");
  EXPECT_LT(distance_to(atom.at(40), -1), 1e-8);
  EXPECT_EQ(atom.stage.doubt(-1), nullptr);
}

TEST(SpectralStage, WhatOnlyTheTruncationMakesSingularMoves) {
  const Staged box(
      "eigenvalue E\nunknowns u\nequation u'' + E*u = 0\nboundary 0 vanishing\nboundary 1 vanishing");
  const auto [fine, coarse] = box.stage.eigenvalues(32, 1);
  int converged = 0;
  for (const Complex value : fine) {
    if (distance_to(coarse, value) > 1e-5) continue;
    EXPECT_LT(std::abs(value - std::pow(pi * std::max(1.0, std::round(std::sqrt(std::abs(value)) / pi)), 2)),
              1e-8)
        << value;
    ++converged;
  }
  EXPECT_GE(converged, 2);
}

TEST(SpectralStage, DoubtsAResonanceOfTheExponents) {
  const Staged barrier(poschl_teller(2));
  EXPECT_NE(barrier.stage.doubt({0, -1}), nullptr);
  EXPECT_EQ(barrier.stage.doubt({0, -1.3}), nullptr);
}

TEST(SpectralStage, RefusesWhatItCannotDo) {
  EXPECT_THROW(Staged(poschl_teller(1)).at(100'000), InputError);
  EXPECT_THROW(Staged("let f = 1 - r^2\nunknowns u\nequation f*(f*u')' + (omega^2 - 9)*u = f*u\n"
                      "boundary -1 outgoing\nboundary 1 outgoing"),
               ComputeError);
}

}  // namespace
}  // namespace qnmasym
