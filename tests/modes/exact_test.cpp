// Spectra that are known in closed form.
#include <fmt/format.h>

#include <random>

#include "modes/spectra.h"

namespace qnmasym {
namespace {

// The modes of V0 sech^2 are +-sqrt(V0 - 1/4) - (n + 1/2) I.
Spectrum poschl_teller(const std::string& height, const ModeRequest& request) {
  return spectrum_of(catalogue_text("poschl_teller.sys"), request, {{"V0", height}});
}

TEST(ExactModes, ErrorIsNeverBelowTheTrueOne) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 12; ++trial) {
    const std::string height = fmt::format("{}/7", 2 + random() % 200);
    const int digits = 3 + static_cast<int>(random() % 40);
    SCOPED_TRACE(fmt::format("V0 = {}, {} digits", height, digits));
    std::vector<std::string> exact(5);
    for (int n = 0; n < 5; ++n) exact[n] = fmt::format("sqrt({} - 1/4) - ({} + 1/2)*I", height, n);
    const Spectrum spectrum = poschl_teller(height, first(5, digits));
    ASSERT_TRUE(has_modes(spectrum, numbers(exact)));
    for (const Mode& mode : spectrum.modes)
      EXPECT_LT(mode.error, std::pow(10.0L, -digits) * mode.omega.size());
  }
}

TEST(ExactModes, ReachAThousandDigits) {
  const Spectrum spectrum = poschl_teller("3", first(1, 1000));
  ASSERT_TRUE(has_modes(spectrum, numbers({"sqrt(11)/2 - I/2"})));
  EXPECT_LT(spectrum.modes[0].error, 1e-1000L);
}

TEST(ExactModes, ManyOvertonesBetweenTwoHorizons) {
  std::vector<std::string> exact(40);
  for (int n = 0; n < std::ssize(exact); ++n) exact[n] = fmt::format("sqrt(11)/2 - ({} + 1/2)*I", n);
  EXPECT_TRUE(has_modes(poschl_teller("3", first(40)), numbers(exact)));
}

TEST(ExactModes, DoubleZerosAreReportedAsSuch) {
  const Spectrum spectrum = poschl_teller("1/4", first(2, 20));
  ASSERT_TRUE(has_modes(spectrum, numbers({"-I/2", "-3*I/2"})));
  for (const Mode& mode : spectrum.modes) EXPECT_EQ(mode.multiplicity, 2);
}

TEST(ExactModes, ClosePairsAreSeparated) {
  EXPECT_TRUE(
      has_modes(poschl_teller("1/4 - 1e-18", first(2)), numbers({"(1e-9 - 1/2)*I", "(-1e-9 - 1/2)*I"})));
  for (const std::string gap : {"1e-3", "1e-4", "3e-5", "1e-5", "3e-6", "1e-6", "1e-7"}) {
    EXPECT_TRUE(has_modes(poschl_teller("1/4 + " + gap + "^2", first(1)), numbers({gap + " - I/2"}))) << gap;
  }
}

TEST(ExactModes, ResonancesNeitherHideNorPlantModes) {
  EXPECT_TRUE(has_modes(poschl_teller("0", within({-1, 1, -3.5, -0.5})), {}));
  EXPECT_TRUE(has_modes(poschl_teller("1e-9*(1 - 1e-9)", within({-1, 1, -1.5, -0.5})),
                        numbers({"-(1 - 1e-9)*I", "-(1 + 1e-9)*I"})));
}

TEST(ExactModes, GrowingModesComeFirstAndAFiniteSpectrumSaysSo) {
  Spectrum spectrum = poschl_teller("-2", first(4));
  ASSERT_EQ(spectrum.missing.size(), 1);
  EXPECT_TRUE(mentions(spectrum.missing[0], "only 3 modes"));
  spectrum.missing.clear();
  ASSERT_TRUE(has_modes(spectrum, numbers({"I", "0", "-I"})));
  EXPECT_TRUE(spectrum.modes[0].growing);
  EXPECT_FALSE(spectrum.modes[1].growing);
}

std::string static_patch(const std::string& f, const std::string& mass, const std::string& outer) {
  return fmt::format(
      "let f = {}\nunknowns u\nequation f*(r^2*f*u')'/r^2 + omega^2*u = f*(2/r^2 + {})*u\n"
      "boundary 0 vanishing\nboundary {}",
      f, mass, outer);
}

TEST(ExactModes, DeSitterSpace) {
  // -I (l + 2 n + 3/2 +- sqrt(9/4 - m^2))
  EXPECT_TRUE(has_modes(spectrum_of(static_patch("1 - r^2", "1", "1 outgoing"), first(3)),
                        numbers({"-I*(5 - sqrt(5))/2", "-I*(9 - sqrt(5))/2", "-I*(5 + sqrt(5))/2"})));
}

TEST(ExactModes, AntiDeSitterSpace) {
  // l + 2 n + 3/2 + sqrt(9/4 + m^2). At the Breitenlohner-Freedman bound a logarithm parts the solutions.
  EXPECT_TRUE(has_modes(spectrum_of(static_patch("1 + r^2", "0", "infinity vanishing"), first(3)),
                        numbers({"4", "6", "8"})));
  EXPECT_TRUE(has_modes(spectrum_of(static_patch("1 + r^2", "(-9/4)", "infinity vanishing"), first(2)),
                        numbers({"5/2", "9/2"})));
}

TEST(ExactModes, ExponentsMayDifferByALargeInteger) {
  // The levels 4 n + 2 l + 3 of the radial oscillator, in r and in a variable in which it is not rational
  ModeRequest request = first(2);
  request.ranking = Ranking::lowest;
  const std::string oscillator =
      "unknowns u\nequation (u'/h')'/h' + (omega - h^2 - 300*301/h^2)*u = 0\nboundary 0 vanishing\nboundary "
      "infinity vanishing";
  EXPECT_TRUE(has_modes(spectrum_of("let h = r\n" + oscillator, request), numbers({"603", "607"})));
  const AtomScope atoms;
  EXPECT_TRUE(has_modes(spectrum_of("let h = r + r/sqrt(1 + r^2)\n" + oscillator, within({601, 605, -1, 1})),
                        numbers({"603"})));
}

TEST(ExactModes, BothBoundariesAtInfinity) {
  const std::string ends = "boundary -infinity {0}\nboundary infinity {0}\n";
  EXPECT_TRUE(has_modes(spectrum_of("unknowns u\nequation -u'' + r^2*u = omega*u\n" +
                                        fmt::format(fmt::runtime(ends), "vanishing"),
                                    first(3)),
                        numbers({"1", "3", "5"})));
  EXPECT_TRUE(has_modes(spectrum_of("unknowns u\nequation u'' + (r^2 + omega)*u = 0\n" +
                                        fmt::format(fmt::runtime(ends), "outgoing"),
                                    first(3)),
                        numbers({"-I", "-3*I", "-5*I"})));
}

TEST(ExactModes, RamifiedInfinityGivesTheZerosOfAiry) {
  const std::string text =
      "unknowns u\nequation -u'' + r*u = omega*u\nboundary 0 vanishing\nboundary infinity vanishing";
  EXPECT_TRUE(
      has_modes(spectrum_of(text, first(2)), numbers({"2.338107410459767", "4.087949444130971"}), 1e-15));
}

TEST(ExactModes, BoundStatesCrowdTowardsTheThreshold) {
  const ModeProblem hydrogen = problem_of(
      "unknowns u\nequation -u'' - 2/r*u + 2/r^2*u = omega*u\nboundary 0 vanishing\nboundary infinity "
      "vanishing");
  EXPECT_TRUE(has_modes(hydrogen.find(within({-1, -0.05, -0.1, 0.1})), numbers({"-1/16", "-1/9", "-1/4"})));
  const Spectrum all = hydrogen.find(first(1));
  ASSERT_EQ(all.missing.size(), 1);
  EXPECT_TRUE(mentions(all.missing[0], "crowd"));
}

TEST(ExactModes, ProfileOfTheFundamentalMode) {
  // psi = (1 - r^2)^(-I omega/2)
  const ModeProblem problem = problem_of(catalogue_text("poschl_teller.sys"));
  const Mode mode = problem.find(first(1)).modes.at(0);
  const Profile profile = problem.profile(mode, 9);
  const auto exact = [&](int k) {
    return std::pow(1 - std::pow(profile.positions[k], 2), Complex(0, -0.5) * mode.omega.to_complex());
  };
  for (int k = 0; k < 9; ++k) {
    EXPECT_LT(std::abs(profile.values[k][0] / profile.values[4][0] - exact(k) / exact(4)), 1e-9) << k;
  }
}

}  // namespace
}  // namespace qnmasym
