// Modes of systems whose coefficients are not rational.
#include <fmt/format.h>

#include <random>

#include "modes/spectra.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

const Rectangle fundamental{0.3, 0.45, -0.15, -0.03};

/// The Regge-Wheeler equation with M = 1 and l = 2, for the areal radius h(r).
std::string regge_wheeler_in(const std::string& h) {
  return "let h = " + h +
         "\nlet F = (1 - 2/h)/h'\nunknowns u\nequation F*(F*u')' + omega^2*u = (1 - 2/h)*(6/h^2 - 6/h^3)*u\n"
         "boundary root(h - 2, 1) ingoing\nboundary infinity outgoing";
}

std::string well(const std::string& potential, const std::string& boundaries) {
  return "unknowns u\nequation u'' + (omega^2 - (" + potential + "))*u = 0\n" + boundaries;
}

const std::string whole_line = "boundary -infinity outgoing\nboundary infinity outgoing";

std::string refusal(const std::string& text) {
  try {
    spectrum_of(text, first(1));
  } catch (const ComputeError& error) {
    return error.what();
  }
  return "";
}

TEST(AnalyticModes, AnotherVariableLeavesThemAlone) {
  ModeRequest sharp = within(fundamental);
  sharp.digits = 20;
  const std::vector<Ball> expected = frequencies(spectrum_of(regge_wheeler_in("r"), sharp));
  ASSERT_EQ(expected.size(), 1);
  std::mt19937 random(1);
  for (const std::string form :
       {"sqrt(r^2 + K)", "r + K*log(1 + r)", "r + K*sqrt(r)", "r + K*exp(-r^2)", "r + K*atan(r)"}) {
    const AtomScope atoms;
    const std::string text = fmt::format("let K = {}/20\n", 3 + random() % 8) + regge_wheeler_in(form);
    EXPECT_TRUE(has_modes(spectrum_of(text, within(fundamental)), expected, 1e-20)) << text;
  }
}

/// With u = 0 at both ends of x = h(r), the modes are omega = n pi/(h(2) - h(1)).
TEST(AnalyticModes, SpecialFunctionsServeAsVariables) {
  for (const std::string h : {"gamma(1 + X)", "lambertw(X)", "bessely(0, X)", "besselk(1, X)",
                              "hyp2f1(1/3, 1/2, 2, 3 - 2*X - 1/2)", "asinh(X)", "asin(X/3)"}) {
    const AtomScope atoms;
    const auto at = [&](const std::string& x) { return std::string(h).replace(h.find('X'), 1, x); };
    const Ball mode = number("2*pi/(" + at("2") + " - " + at("1") + ")");
    ModeRequest request;
    request.near = mode.to_complex() * 1.01;
    request.digits = 14;
    const std::string text =
        "let h = " + at("r") +
        "\nunknowns u\nequation (u'/h')'/h' + omega^2*u = 0\nboundary 1 dirichlet\nboundary 2 dirichlet";
    EXPECT_TRUE(has_modes(spectrum_of(text, request), {mode})) << h;
  }
}

TEST(AnalyticModes, LambertsFunctionInvertsTheTortoiseCoordinate) {
  const AtomScope atoms;
  const std::string text =
      "let h = 2 + 2*lambertw(exp(r/2 - 1))\n" + well("(1 - 2/h)*(6/h^2 - 6/h^3)", whole_line);
  EXPECT_TRUE(has_modes(spectrum_of(text, within(fundamental)),
                        frequencies(spectrum_of(regge_wheeler_in("r"), within(fundamental))), 1e-10));
}

TEST(AnalyticModes, ReachManyDigits) {
  const AtomScope atoms;
  ModeRequest request;
  request.near = Complex(0.37, -0.09);
  request.digits = 45;
  const std::vector<Ball> expected = frequencies(spectrum_of(regge_wheeler_in("r"), request));
  request.digits = 35;
  EXPECT_TRUE(has_modes(spectrum_of(regge_wheeler_in("sqrt(r^2 + 1)"), request), expected, 1e-45));
}

TEST(AnalyticModes, ANearlyExtremalHoleAndAHighMultipoleKeepTheirsInAnotherVariable) {
  const auto scalar_in = [](const std::string& h, const std::string& inner, int l) {
    return fmt::format(
        "let h = {}\nlet f = (1 - 2/h)*(1 - {}/h)\nlet F = f/h'\nunknowns u\n"
        "equation F*(F*(h*u)')' + omega^2*h*u = f*({}/h + f'/h')*u\nboundary root(h - 2, 1) "
        "ingoing\nboundary infinity outgoing",
        h, inner, l * (l + 1));
  };
  for (const auto& [inner, l, window] : {std::tuple("1.998", 2, Rectangle{0.3, 0.33, -0.06, -0.03}),
                                         std::tuple("0", 500, Rectangle{96.2, 96.4, -0.2, 0})}) {
    const AtomScope atoms;
    ModeRequest sharp = within(window);
    sharp.digits = 16;
    const std::vector<Ball> expected = frequencies(spectrum_of(scalar_in("r", inner, l), sharp));
    ASSERT_EQ(expected.size(), 1);
    EXPECT_TRUE(
        has_modes(spectrum_of(scalar_in("sqrt(r^2 + 1)", inner, l), within(window)), expected, 1e-14));
  }
}

// The partner potentials W^2 + W' and W^2 - W' have the same modes, though other series at the branch point.
TEST(AnalyticModes, AHorizonMayBeABranchPoint) {
  const AtomScope atoms;
  const auto dirac = [](const std::string& sign) {
    return spectrum_of(
        "let f = 1 - 2/r\nlet W = sqrt(f)/r\nunknowns u\nequation f*(f*u')' + omega^2*u = (W^2 " + sign +
            " f*W')*u\nboundary 2 ingoing\nboundary infinity outgoing",
        within({0.1, 0.3, -0.15, -0.03}));
  };
  const Spectrum plus = dirac("+");
  ASSERT_EQ(plus.modes.size(), 1);
  EXPECT_TRUE(has_modes(dirac("-"), frequencies(plus), plus.modes[0].error));
}

TEST(AnalyticModes, ClosedFormsHoldInTheirNaturalVariable) {
  const AtomScope atoms;
  EXPECT_TRUE(has_modes(spectrum_of(well("2*sech(r)^2", whole_line), first(2)),
                        numbers({"sqrt(7)/2 - I/2", "sqrt(7)/2 - 3*I/2"})));
  // Morse: the bound states lie at I (A - n).
  EXPECT_TRUE(has_modes(spectrum_of(well("exp(-2*r) - (2*7/3 + 1)*exp(-r)",
                                         "boundary -infinity vanishing\nboundary infinity outgoing"),
                                    within({-0.2, 0.2, 1, 3})),
                        numbers({"7*I/3", "4*I/3"})));
  // Eckart, in Hulthen's form -b/(exp(r) - 1): they lie at I (b - n^2)/(2 n).
  EXPECT_TRUE(
      has_modes(spectrum_of(well("-7/(exp(r) - 1)", "boundary 0 vanishing\nboundary infinity outgoing"),
                            within({-0.2, 0.2, 0.5, 4})),
                numbers({"3*I", "3*I/4"})));
}

// Mathieu's b_1 and b_2 at q = 1, from Abramowitz and Stegun, table 20.1.
TEST(AnalyticModes, ABoundaryNeedNotBeAlgebraic) {
  const AtomScope atoms;
  const std::string mathieu =
      "unknowns u\nequation u'' + (omega - 2*cos(2*r))*u = 0\nboundary 0 dirichlet\nboundary pi dirichlet";
  EXPECT_TRUE(
      has_modes(spectrum_of(mathieu, within({-1, 5, -1, 1})), numbers({"-0.11024882", "3.91702477"}), 1e-8));
}

// The second mode lies so near to the imaginary axis that the tail fades on a tilted leg.
TEST(AnalyticModes, AnExponentialTailIsFollowedUntilItFades) {
  const AtomScope atoms;
  const ModeRequest overtones = within({0.22, 0.33, -0.8, -0.4});
  const Spectrum expected = spectrum_of(regge_wheeler_in("r"), overtones);
  ASSERT_EQ(expected.modes.size(), 2);
  EXPECT_TRUE(has_modes(spectrum_of(regge_wheeler_in("r - exp(-r)/r"), overtones), frequencies(expected),
                        expected.modes[1].error));
}

// The root is the potential 2 sech(r)^2 itself. A gauge that holds r bars the variable exp(r).
TEST(AnalyticModes, ARootMayHoldAGrowingExponential) {
  const auto problem = [](const std::string& gauge) {
    return "unknowns v\nlet u = v*" + gauge + "\nequation u'' + (omega^2 - 2/(cosh(r)^6)^(1/3))*u = 0\n" +
           whole_line;
  };
  const AtomScope atoms;
  EXPECT_TRUE(has_modes(spectrum_of(problem("(2 + 1/(1 + r^2))"), within({1, 2, -1, 0})),
                        numbers({"sqrt(7)/2 - I/2"})));
}

// In the variable exp(2 r) the modes on the negative imaginary axis are in reach.
TEST(AnalyticModes, AFunctionOfAnExponentialLeavesNoWedgeOut) {
  const AtomScope atoms;
  const std::string text =
      "unknowns v\nlet u = v*sqrt(3 + tanh(r))\nequation u'' + (omega^2 - 3/16*sech(r)^2)*u = 0\n" +
      whole_line;
  EXPECT_TRUE(
      has_modes(spectrum_of(text, within({-1, 1, -1.5, -0.1})), numbers({"-I/4", "-3*I/4", "-5*I/4"})));
}

TEST(AnalyticModes, AnApparentPoleMayLieBetweenTheBoundaries) {
  const AtomScope atoms;
  EXPECT_TRUE(has_modes(spectrum_of("unknowns v\nlet u = v*(exp(r) - 2*r - 1)\nequation u'' + omega*u = 0\n"
                                    "boundary -1 dirichlet\nboundary pi - 1 dirichlet",
                                    within({0.5, 5, -1, 1})),
                        numbers({"1", "4"})));
}

// On the imaginary axis of omega the gauge's zero runs along the real axis of r, from one end to the other.
TEST(AnalyticModes, AnApparentPointMayMoveWithTheFrequency) {
  const AtomScope atoms;
  EXPECT_TRUE(
      has_modes(spectrum_of("unknowns v\nlet u = v*(sqrt(r + 1) + I*omega/3)\n"
                            "equation u'' - I*omega*u = 0\nboundary 0 dirichlet\nboundary pi dirichlet",
                            within({-1, 1, 0.5, 7})),
                numbers({"4*I", "I"})));
}

// Rayleigh's equation for a shear layer has a logarithmic point where U = c.
TEST(AnalyticModes, ATrueSingularPointMayMoveWithTheFrequency) {
  const AtomScope atoms;
  const auto rayleigh = [](const std::string& y, const std::string& low, const std::string& high) {
    return spectrum_of(fmt::format("let y = {}\nlet U = y/(1 + y^2)\nunknowns u\n"
                                   "equation (U - omega)*((u'/y')'/y' - u/4) = (U'/y')'/y'*u\n"
                                   "boundary {} dirichlet\nboundary {} dirichlet",
                                   y, low, high),
                       within({-0.1, 0.1, 0.2, 0.4}));
  };
  const Spectrum expected = rayleigh("r", "-4", "4");
  ASSERT_EQ(expected.modes.size(), 1);
  EXPECT_TRUE(
      has_modes(rayleigh("4*sin(r)/sin(1)", "-1", "1"), frequencies(expected), expected.modes[0].error));
}

// A string of length h(1) - h(0) = 1, in variables that have no series at r = 0.
TEST(AnalyticModes, ARegularEndNeedsNoSeries) {
  for (const std::string h : {"r + r^3*log(r)/4", "(r + r^(1 + sqrt(2)))/2", "(r + exp(1 - 1/r))/2"}) {
    const AtomScope atoms;
    EXPECT_TRUE(has_modes(spectrum_of("let h = " + h +
                                          "\nunknowns u\nequation (u'/h')'/h' + omega*u = 0\n"
                                          "boundary 0 dirichlet\nboundary 1 dirichlet",
                                      within({5, 45, -1, 1})),
                          numbers({"pi^2", "4*pi^2"})))
        << h;
  }
}

// The BTZ black hole has omega = k - 2 I (n + 1).
TEST(AnalyticModes, AnAntiDeSitterBoundaryMayHoldLogarithms) {
  const AtomScope atoms;
  ModeRequest request = within({0.5, 1.5, -3, -1});
  request.digits = 16;
  EXPECT_TRUE(has_modes(spectrum_of("let h = r + log(r)/r\nlet f = h^2 - 1\nunknowns u\n"
                                    "equation f*(h*f*u'/h')'/h/h' + omega^2*u = f*u/h^2\n"
                                    "boundary 1 ingoing\nboundary infinity vanishing",
                                    request),
                        numbers({"1 - 2*I"})));
}

TEST(AnalyticModes, TheSymbolicWorkServesOtherValuesOfAParameterInARoot) {
  const AtomScope atoms;
  LoadOptions options;
  options.use_values = options.symbolic_zeros = true;
  options.keep_symbolic = {"K"};
  const ModeSolver solver(load("parameter K = 1/2\n" + regge_wheeler_in("sqrt(r^2 + K)"), options));
  const Spectrum expected = spectrum_of(regge_wheeler_in("r"), within(fundamental));
  const ParameterValues other{{"K", 3}};
  ASSERT_TRUE(solver.holds_at(other));
  EXPECT_TRUE(
      has_modes(solver.at(other).find(within(fundamental)), frequencies(expected), expected.modes[0].error));
  EXPECT_FALSE(solver.holds_at({{"K", 5}}));  // no horizon
}

TEST(AnalyticModes, TheSymbolicWorkServesOtherValuesOfAnExponent) {
  const AtomScope atoms;
  const std::string text =
      "parameter p = 0.37\nlet f = 1 - 1/r - 1/(10*r^p)\nunknowns u\n"
      "equation f*(f*u')' + omega^2*u = f*(6/r^2 + f'/r)*u\n"
      "point horizon = root(f, 1)\nboundary horizon ingoing\nboundary infinity outgoing";
  LoadOptions options;
  options.use_values = options.symbolic_zeros = options.symbolic_exponents = true;
  options.keep_symbolic = {"p"};
  const ModeSolver solver(load(text, options));
  const ParameterValues other{{"p", Rational(83, 100)}};
  ASSERT_TRUE(solver.holds_at(other));
  const Spectrum expected = spectrum_of(text, first(1), {{"p", "0.83"}});
  EXPECT_TRUE(has_modes(solver.at(other).find(first(1)), frequencies(expected), expected.modes.at(0).error));
  EXPECT_FALSE(solver.holds_at({{"p", Rational(1, 2)}}));      // it has a series
  EXPECT_FALSE(solver.holds_at({{"p", Rational(137, 100)}}));  // it sets in after another term
}

TEST(AnalyticModes, WhatCannotBeSolvedIsNamed) {
  const AtomScope atoms;
  const std::string half_line = "boundary 1 dirichlet\nboundary infinity outgoing";
  EXPECT_NE(refusal(well("1/(r^2*(log(r) - 1))", half_line)).find("at r = 2.71828"), std::string::npos);
  EXPECT_NE(refusal(well("sqrt(r - 3)/r^3", half_line)).find("at r = 3"), std::string::npos);
  EXPECT_NE(refusal(well("sqrt((r - 3)^2)/r^4", half_line)).find("at r = 3"), std::string::npos);
  EXPECT_NE(refusal(well("exp(I*omega*r)/r^4", half_line)).find("both omega and r"), std::string::npos);
  EXPECT_NE(
      refusal(well("1/(r^2*log(r/2))", "boundary 0 vanishing\nboundary 1 dirichlet")).find("no expansion"),
      std::string::npos);
  EXPECT_NE(refusal(well("sin(r)/r^4", half_line)).find("oscillates"), std::string::npos);
}

}  // namespace
}  // namespace qnmasym
