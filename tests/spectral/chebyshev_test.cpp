#include "spectral/chebyshev.h"

#include <fmt/format.h>

#include <numbers>

#include "boundary/posed.h"
#include "numeric/quick_roots.h"
#include "numeric/reference.h"

namespace qnmasym {
namespace {

constexpr double overtone_loss = 100;  // by which each is worse conditioned than the one before

std::vector<Complex> spectral_values(const std::string& text, int resolution) {
  const Posed posed(text);
  const FactoredSystem system(posed.sides, posed.selections, posed.evaluate, 1);
  if (!system.obstacle().empty()) throw ComputeError(system.obstacle());
  return ChebyshevProblem(system, 1).eigenvalues(resolution);
}

/// The barrier height/cosh(r*)^2, with r = tanh(r*).
std::string poschl_teller(int height) {
  return fmt::format(
      "let f = 1 - r^2\nunknowns u\nequation f*(f*u')' + omega^2*u = {}*f*u\nboundary -1 outgoing\nboundary "
      "1 outgoing",
      height);
}

TEST(Chebyshev, FindsTheModesOfABarrierLeastDampedFirst) {
  Draws draw(1);
  for (int round = 0; round < 4; ++round) {
    const int height = static_cast<int>(draw.between(1, 12));
    const std::vector<Complex> values = spectral_values(poschl_teller(height), 16);
    EXPECT_TRUE(std::ranges::is_sorted(values, {}, [](Complex z) { return -z.imag(); }));
    for (int n = 0; n < 4; ++n) {
      for (const int sign : {-1, 1}) {
        EXPECT_LT(distance_to(values, {sign * std::sqrt(height - 0.25), -n - 0.5}),
                  1e-11 * std::pow(overtone_loss, n))
            << height << " " << n;
      }
    }
  }
}

TEST(Chebyshev, ConvergesGeometricallyBetweenAWallAndARegularCentre) {
  const std::string sphere =
      "unknowns u\nequation u'' + 2*u'/r + omega^2*u = 0\nboundary 0 vanishing\nboundary 1 vanishing";
  for (const auto& [resolution, error] : {std::pair(8, 1e-2), std::pair(14, 1e-7), std::pair(24, 1e-11)}) {
    EXPECT_LT(distance_to(spectral_values(sphere, resolution), 2 * std::numbers::pi), error) << resolution;
  }
}

TEST(Chebyshev, FindsAModeThatGrowsTowardsAnIrregularInfinity) {
  // Whittaker's equation in -2 I omega r, with kappa = -I: the modes are the poles of Gamma(1/2 - I omega +
  // I).
  const std::vector<Complex> values = spectral_values(
      "unknowns u\nequation u'' + (omega^2 - 2*omega/r + (1/4 + omega^2)/r^2)*u = 0\n"
      "boundary 0 ingoing\nboundary infinity outgoing",
      40);
  for (int n = 0; n < 2; ++n) EXPECT_LT(distance_to(values, {1, -0.5 - n}), n == 0 ? 1e-6 : 1e-3) << n;
}

TEST(Chebyshev, RefusesAnEigenproblemPastItsLimit) {
  EXPECT_THROW(spectral_values(poschl_teller(1), 100'000), InputError);
}

TEST(FactoredSystem, SaysWhenTheMethodDoesNotApply) {
  const Posed posed(
      "unknowns u\nequation u'' + (omega - r^2)*u = 0\nboundary -infinity vanishing\nboundary infinity "
      "vanishing");
  EXPECT_NE(FactoredSystem(posed.sides, posed.selections, posed.evaluate, 1).obstacle(), "");
}

}  // namespace
}  // namespace qnmasym
