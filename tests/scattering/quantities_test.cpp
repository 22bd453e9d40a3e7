#include "scattering/closed_forms.h"
#include "scattering/mode_quantities.h"

namespace qnmasym {
namespace {

Spectrum with_quantities(const std::string& text, const QuantityRequest& request, int count, int digits,
                         const std::vector<Setting>& settings = {}) {
  const ModeProblem problem = problem_of(text, settings);
  Spectrum spectrum = problem.find(first(count, digits));
  add_quantities(request, problem, {"test.sys", text}, settings, digits, spectrum);
  return spectrum;
}

Estimate quantity(const Spectrum& spectrum, size_t mode, size_t index = 0) {
  const Quantity& found = spectrum.modes.at(mode).quantities.at(index);
  return {found.value, found.error};
}

TEST(Excitation, IsThatOfTheGammaFunctions) {
  const Spectrum spectrum = with_quantities(sech_barrier, {true, {}}, 2, 25);
  const Precision precision(300);
  const Ball i = Complex(0, 1);
  for (int n = 0; n < 2; ++n) {
    // A_in = G(1 - I w) G(-I w)/(G(1/2 + I - I w) G(1/2 - I - I w)), where 1/G has the slope (-1)^n n! at -n.
    const Ball w = Complex(1, -0.5 - n);
    const Ball slope = gamma_of(-i * w) / gamma_of(0.5 - i - i * w) * -i * (n == 0 ? 1.0 : -1.0);
    const Ball out = gamma_of(i * w) * number("cosh(pi)/pi") * exp(i * w * number("log(2)"));
    EXPECT_TRUE(holds(quantity(spectrum, n), out / (w * 2.0 * slope), 25)) << n;
  }
}

TEST(Excitation, TakesTheDroppedSolutionAcrossAWideGap) {
  const auto factor_with = [](const std::string& condition) {
    const std::string hole =
        "let f = r^2 - 1/r\nunknowns u\nequation f*(f*u')' + omega^2*u = f*(28 + f'/r)*u\nboundary 1 "
        "ingoing\nboundary infinity ";
    return quantity(with_quantities(hole + condition, {true, {}}, 1, 12), 0);
  };
  const Estimate parted = factor_with("vanishing"), whole = factor_with("keep [1]");
  EXPECT_LE((parted.value - whole.value).size(), parted.error + whole.error);
  EXPECT_LT(parted.error, 1e-11 * parted.value.size());
}

TEST(Derivative, IsThatOfTheClosedForm) {
  const Spectrum spectrum = with_quantities(sech_barrier, {false, {"V0"}}, 1, 30, {{"V0", "9/4"}});
  EXPECT_TRUE(holds(quantity(spectrum, 0), number("1/sqrt(8)"), 30));
}

TEST(Derivative, FollowsAHorizonThatMoves) {
  const Spectrum spectrum = with_quantities(catalogue_text("regge_wheeler.sys"), {false, {"rs"}}, 1, 10);
  const Mode sharp = spectrum_of(catalogue_text("regge_wheeler.sys"), first(1, 30)).modes.at(0);
  EXPECT_TRUE(holds(quantity(spectrum, 0), -sharp.omega, 10));
}

TEST(Derivative, IsZeroForAnIdleParameterAndAbsentAtAKink) {
  const std::string text = "parameter idle = 1, p = 0\n" + sech_barrier;
  EXPECT_TRUE(quantity(with_quantities(text, {false, {"idle"}}, 1, 6), 0).vanishes());
  std::string kinked = text;
  kinked.replace(kinked.find("f*V0"), 4, "f*(V0 + sqrt(p^2))");
  const Spectrum spectrum = with_quantities(kinked, {false, {"p"}}, 1, 6);
  EXPECT_TRUE(spectrum.modes.at(0).quantities.empty());
  EXPECT_EQ(spectrum.missing.size(), 1);
}

TEST(Quantities, DoNotExistAtAMultipleZero) {
  const Spectrum spectrum = with_quantities(sech_barrier, {true, {"V0"}}, 1, 8, {{"V0", "1/4"}});
  ASSERT_EQ(spectrum.missing.size(), 2);
  EXPECT_NE(spectrum.missing[1].find("does not exist at a multiple zero"), std::string::npos);
}

}  // namespace
}  // namespace qnmasym
