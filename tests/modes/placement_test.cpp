// Problems far from the origin, in odd units, or with features far apart.
#include "modes/problem/placement.h"

#include <fmt/format.h>

#include "modes/spectra.h"

namespace qnmasym {
namespace {

std::string on_the_line(const std::string& potential) {
  return "unknowns u\nequation u'' + (omega^2 - (" + potential +
         "))*u = 0\nboundary -infinity outgoing\nboundary infinity outgoing";
}

Placement placement_of(const std::string& text) {
  const AtomScope atoms;
  return Features(load(text), {}).placement();
}

Spectrum spectrum_near(const std::string& text, const Ball& guess, int digits = 10) {
  const AtomScope atoms;
  ModeRequest request;
  request.near = guess.to_complex() * 1.001;
  request.digits = digits;
  return spectrum_of(text, request);
}

TEST(Placement, FollowsTheFeatures) {
  EXPECT_EQ(placement_of(on_the_line("exp(-(r - 1)^2) + 1/(r^2 + 4)")), Placement());
  EXPECT_EQ(placement_of(on_the_line("1/cosh(r - 9999.5)^2")), (Placement{Rational(19999, 2)}));
  EXPECT_EQ(placement_of(on_the_line("(r - 1e9)^2")), (Placement{1'000'000'000}));
  EXPECT_EQ(placement_of(on_the_line("exp(-(1e6*r)^2)")), (Placement{0, Rational(1, 1'000'000)}));
  EXPECT_EQ(placement_of(on_the_line("exp(-r^2) + exp(-100*(r - 24)^2)")), (Placement{0, 1, {0, 24}}));
}

TEST(Placement, LeavesTheModesAlone) {
  for (const std::string shape :
       {"2*exp(-x^2)", "2/(1 + x^2)", "2/cosh(x)^2", "if(x < 0, 0, if(x < 1.3, 2, 0))"}) {
    const auto text = [&](const char* centre, const char* unit) {
      return fmt::format("let x = (r - {})/{}\n", centre, unit) +
             on_the_line(fmt::format("({})/{}^2", shape, unit));
    };
    const AtomScope atoms;
    const Ball mode = spectrum_of(text("0", "1"), within({0.9, 2, -1.3, -0.3})).modes.at(0).omega;
    for (const auto& [centre, unit] :
         {std::pair("6371000.3", "1"), std::pair("1.5e11", "1e-7"), std::pair("0", "1e12")}) {
      const Ball expected = mode / number(unit);
      EXPECT_TRUE(has_modes(spectrum_near(text(centre, unit), expected), {expected}, 1e-10 * expected.size()))
          << shape << " at " << centre;
    }
  }
}

TEST(Placement, AThinLayerFarOutKeepsItsWidth) {
  // The speeds are 1 and 1e-9, and the jump joins the layers without reflection.
  const std::string text =
      "let a = 1e9/3\nunknowns u\nequation u'' + if(r < a, 1e-18, if(r < a + 1e-9, 1e18, 1e-18))*omega^2*u = "
      "0\n"
      "jump a [[1, 0], [0, 1e18]]\njump a + 1e-9 [[1, 0], [0, 1e-18]]\nboundary 0 dirichlet\nboundary 1e9 + "
      "1e-9 dirichlet";
  EXPECT_TRUE(has_modes(spectrum_near(text, number("pi/2")), {number("pi/2")}));
}

TEST(Features, ANarrowStepInTheVariableCounts) {
  // The modes are those of a box of the length h(40) - h(0) = 42.
  for (const char* step : {"erf(1000*(r - 24))", "tanh(50*(r - 24))", "erf(1e4*log(r/48 + 1/2))"}) {
    const std::string text = fmt::format(
        "let h = r + {}\nunknowns u, v\nmatrix [[0, h'], [-omega^2*h', 0]]\nboundary 0 where u = 0\nboundary "
        "40 where u = 0",
        step);
    EXPECT_TRUE(has_modes(spectrum_near(text, number("pi/21")), {number("pi/21")})) << step;
  }
}

TEST(Features, AModeIsFoundAboveTheCutOfAnExponentialTail) {
  const AtomScope atoms;
  EXPECT_TRUE(has_modes(spectrum_of(on_the_line("3/16*(1 + 1e-12/(1 + r^2))/cosh(r)^2"), first(1)),
                        {number("-I/4")}, 1e-11));
}

TEST(Features, LayersDoNotHideTheModesBesideAnExponentialTail) {
  const std::string barrier = "(1/4 + 1/100)/cosh(r)^2";
  for (const std::string& potential :
       {"if(r < 40, 1, 1)*" + barrier, "if(r < 1/3, 1 + 1e-14, 1)*" + barrier}) {
    const AtomScope atoms;
    EXPECT_TRUE(has_modes(spectrum_of(on_the_line(potential), within({0.05, 0.2, -1.7, -1.2})),
                          {number("1/10 - 3/2*I")}, 1e-11))
        << potential;
  }
}

TEST(Features, ALongBoxHoldsTheBoundStateOfTheLine) {
  for (const char* ends : {"-30 dirichlet\nboundary 30", "-500 dirichlet\nboundary 900"}) {
    const std::string text = fmt::format(
        "frequency E\nunknowns u\nequation -u'' - 2/cosh(r)^2*u = E*u\nboundary {} dirichlet", ends);
    EXPECT_TRUE(has_modes(spectrum_near(text, -1.0), {-1.0}, 1e-20)) << ends;
  }
}

TEST(Features, AModeMayHaveANodeOnABreak) {
  EXPECT_TRUE(has_modes(spectrum_near("unknowns u\nequation u'' + if(r < 1, 1, 4)*omega^2*u = 0\nboundary 0 "
                                      "dirichlet\nboundary 2 dirichlet",
                                      number("pi"), 120),
                        {number("pi")}));
}

TEST(Features, ADistantHaloAndADegenerateVariableLeaveSchwarzschildsMode) {
  const auto hole = [](const std::string& h, const std::string& halo, const std::string& ends) {
    return fmt::format(
        "let h = {}\nlet F = (1 - 2/h)*({})/h'\nunknowns u\nequation F*(F*u')' + omega^2*u = (1 - "
        "2/h)*(6/h^2 - 6/h^3)*u\nboundary {} outgoing",
        h, halo, ends);
  };
  const Ball mode = spectrum_near(hole("r", "1", "2 ingoing\nboundary infinity"), Complex(0.3737, -0.089), 14)
                        .modes.at(0)
                        .omega;
  for (const std::string& text : {hole("r", "1 - 1e5*r/(r + 1e9)^2", "2 ingoing\nboundary infinity"),
                                  hole("sqrt(r^2 + 4)", "1", "0 ingoing\nboundary infinity"),
                                  hole("2/cos(r)", "1", "0 ingoing\nboundary pi/2")})
    EXPECT_TRUE(has_modes(spectrum_near(text, mode), {mode}, 1e-12)) << text;
}

}  // namespace
}  // namespace qnmasym
