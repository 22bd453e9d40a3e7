#include "modes/spectra.h"
#include "numeric/reference.h"

namespace qnmasym {
namespace {

using Dispersion = std::function<Ball(const Ball&)>;

Ball cosine(const Ball& z) { return (exp(z * imaginary_unit) + exp(-z * imaginary_unit)) / 2.0; }
/// sin(z)/z
Ball sinc(const Ball& z) {
  return (exp(z * imaginary_unit) - exp(-z * imaginary_unit)) / (z * Complex(0, 2));
}

/// The zeros of a closed form, by the secant method from a few digits of each.
std::vector<Ball> zeros_of(const Dispersion& function, const std::vector<Complex>& starts) {
  const Precision precision(reference_bits);
  std::vector<Ball> zeros;
  for (const Complex start : starts) {
    Ball before = start * 1.001, z = start;
    for (int round = 0; round < 50 && (z - before).size() > 1e-80; ++round) {
      const Ball value = function(z), next = z - value * (z - before) / (value - function(before));
      before = std::exchange(z, next.midpoint());
    }
    zeros.push_back(z);
  }
  return zeros;
}

ModeRequest ranked(Ranking ranking, int count) {
  ModeRequest request = first(count, 14);
  request.ranking = ranking;
  return request;
}

/// The modes in a window, from left to right.
Spectrum across(const std::string& text, const Rectangle& window) {
  Spectrum spectrum = spectrum_of(text, within(window));
  std::ranges::sort(spectrum.modes, {}, [](const Mode& mode) { return mode.omega.to_complex().real(); });
  return spectrum;
}

const std::string taut_string = "unknowns u\nequation u'' + omega*u = 0\nboundary 0 dirichlet\n";
const std::string beam = "unknowns u\nequation u'''' = omega*u\n";

TEST(Layers, ASquareBarrierRings) {
  const auto even_times_odd = [](const Ball& omega) {
    const Ball k = sqrt(omega * omega - 4.0), outside = omega * imaginary_unit;
    return (k * k * sinc(k) + outside * cosine(k)) * (cosine(k) - outside * sinc(k));
  };
  const std::string text =
      "unknowns u\nequation u'' + omega^2*u = if(r < -1, 0, if(r < 1, 4, 0))*u\n"
      "boundary -infinity outgoing\nboundary infinity outgoing";
  EXPECT_TRUE(
      has_modes(spectrum_of(text, first(2, 30)), zeros_of(even_times_odd, {{2.33, -0.35}, {3.3, -1}})));
}

TEST(Layers, ADeltaShellLeaksWhicheverBoundaryComesFirst) {
  const std::vector<Ball> modes = zeros_of(
      [](const Ball& omega) { return cosine(omega) + (10.0 - omega * imaginary_unit) * sinc(omega); },
      {{2.88, -0.07}, {5.84, -0.21}, {8.88, -0.35}});
  const std::string shell = "unknowns u\nequation u'' + omega^2*u = 0\njump 1 [[1, 0], [10, 1]]\n";
  EXPECT_TRUE(has_modes(spectrum_of(shell + "boundary 0 dirichlet\nboundary infinity outgoing", first(3, 20)),
                        modes));
  EXPECT_TRUE(
      has_modes(spectrum_of(shell + "boundary infinity outgoing\nboundary 0 dirichlet", first(3)), modes));
}

TEST(Layers, AStrongShellOrConditionBindsAModeFarAboveTheOthers) {
  const std::string free = "unknowns u\nequation u'' + omega^2*u = 0\n";
  // The other end moves them by exp(-100).
  EXPECT_TRUE(has_modes(
      spectrum_of(free + "jump 1 [[1, 0], [-100, 1]]\nboundary 0 dirichlet\nboundary infinity outgoing",
                  first(1)),
      numbers({"50*I"})));
  EXPECT_TRUE(has_modes(spectrum_of(free + "boundary 0 where u' = -50*u\nboundary 1 dirichlet", first(1)),
                        numbers({"50*I"})));
  EXPECT_TRUE(has_modes(spectrum_of(taut_string + "boundary 1 where u' = 50*u", ranked(Ranking::lowest, 1)),
                        numbers({"-2500"})));
}

TEST(Layers, AJumpMayHoldTheFrequency) {
  const auto bead = [](const Ball& omega) {
    const Ball k = sqrt(omega);
    return sinc(k) * (cosine(k) * 2.0 - omega * sinc(k));
  };
  const std::string text = taut_string + "jump 1 [[1, 0], [-omega, 1]]\nboundary 2 dirichlet";
  EXPECT_TRUE(has_modes(spectrum_of(text, ranked(Ranking::lowest, 3)), zeros_of(bead, {1.16, 9.87, 13.3})));
}

TEST(Layers, AJumpWithAPoleInTheFrequencyPlantsNoMode) {
  // An oscillator with omega = 5 hangs from the middle of the string.
  const auto coupled = [](const Ball& omega) {
    const Ball k = sqrt(omega);
    return sinc(k) * ((omega - 5.0) * cosine(k) * 2.0 + sinc(k) * 3.0);
  };
  const std::string text = taut_string + "jump 1 [[1, 0], [3/(omega - 5), 1]]\nboundary 2 dirichlet";
  EXPECT_TRUE(has_modes(across(text, {-2, 12, -1, 1}), zeros_of(coupled, {1.6, 5.7, 9.87})));
}

TEST(Conditions, ACantileverHasItsFrequencies) {
  const auto cantilever = [](const Ball& omega) {
    const Ball k = sqrt(sqrt(omega));
    return cosine(k) * cosine(k * imaginary_unit) + 1.0;
  };
  const std::string text = beam + "boundary 0 where u = 0, u' = 0\nboundary 1 where u'' = 0, u''' = 0";
  EXPECT_TRUE(
      has_modes(spectrum_of(text, ranked(Ranking::lowest, 3)), zeros_of(cantilever, {12.4, 485, 3807})));
}

TEST(Conditions, TheEndsMayHaveDifferentNumbersOfThem) {
  // u is the sum of exp(k r) over the three cube roots k of omega, each times k.
  const auto at_one = [](const Ball& omega) {
    Ball sum;
    for (int n = 0; n < 3; ++n) {
      const Ball k = -exp((log(-omega) + pi_ball() * Complex(0, 2 * n)) / 3.0);
      sum += k * exp(k);
    }
    return sum;
  };
  const std::string text =
      "unknowns u\nequation u''' = omega*u\nboundary 0 where u = 0, u' = 0\nboundary 1 where u = 0";
  EXPECT_TRUE(has_modes(across(text, {-600, 50, -20, 20}), zeros_of(at_one, {-485, -75.9})));
}

TEST(Conditions, EadysEigenvalueStandsInThemAlone) {
  const auto eady = [](const Ball& c) {
    const Ball tangent = (exp(Ball(1.0)) - 1.0) / (exp(Ball(1.0)) + 1.0);  // tanh(1/2)
    return pow(c - 0.5, 2) - (0.5 - tangent) * (0.5 - 1.0 / tangent);
  };
  const std::string text =
      "frequency c\nunknowns u\nequation u'' = u\nboundary 0 where c*u' + u = 0\nboundary 1 where (c - 1)*u' "
      "+ u = 0";
  EXPECT_TRUE(
      has_modes(spectrum_of(text, within({-1, 2, -1, 1})), zeros_of(eady, {{0.5, 0.25}, {0.5, -0.25}})));
}

TEST(Conditions, RobinsSelectsAtAnAntiDeSitterBoundary) {
  // A conformal scalar in global AdS4 is sin(omega atan r)/r.
  const std::string text =
      "parameter kappa = 1\nlet f = 1 + r^2\nunknowns phi\nequation f*(r^2*f*phi')'/r^2 + (omega^2 + "
      "2*f)*phi = 0\n"
      "boundary 0 vanishing\nboundary infinity where -r^2*(r*phi)' = kappa*r*phi";
  const auto robin = [](double kappa) {
    return [=](const Ball& omega) {
      const Ball quarter_turn = pi_ball() / 2.0;
      return cosine(omega * quarter_turn) + sinc(omega * quarter_turn) * quarter_turn * kappa;
    };
  };
  EXPECT_TRUE(has_modes(across(text, {0.2, 4, -1, 1}), zeros_of(robin(1), {1.4, 3.2})));
  EXPECT_TRUE(has_modes(spectrum_of(text, first(1), {{"kappa", "-2"}}), zeros_of(robin(-2), {{0, 2}})));
}

TEST(Conditions, ADenominatorInTheFrequencyPlantsNoMode) {
  const std::vector<Ball> modes = zeros_of(
      [](const Ball& omega) { return (omega - 3.0) * cosine(sqrt(omega)) + sinc(sqrt(omega)); }, {1.2, 4.05});
  for (const std::string condition :
       {"u' = -u/(omega - 3)", "(omega - 3)*u' = -u", "u'/(omega - 7) = u/((3 - omega)*(omega - 7))"}) {
    EXPECT_TRUE(has_modes(across(taut_string + "boundary 1 where " + condition, {-5, 15, -1, 1}), modes))
        << condition;
  }
}

TEST(Conditions, ALossOfRankPlantsNoMode) {
  const Precision precision(reference_bits);
  for (const std::string condition : {"(omega - 3)*u = 0", "(omega - 3)^2*u/(omega - 5) = 0"}) {
    EXPECT_TRUE(has_modes(across(taut_string + "boundary 1 where " + condition, {-5, 15, -1, 1}),
                          {pow(pi_ball(), 2)}));
  }
  const std::string hinged =
      "boundary 0 where u = 0, u'' = 0\nboundary 1 where u + u'' = 0, u + (omega - 49)*u'' = 0";
  EXPECT_TRUE(has_modes(across(beam + hinged, {-10, 200, -5, 5}), {pow(pi_ball(), 4)}));
}

TEST(Conditions, PoiseuilleFlowIsUnstable) {
  // Orszag (1971) gives eight decimals.
  EXPECT_TRUE(has_modes(spectrum_of(catalogue_text("poiseuille.sys"), within({0.1, 0.4, -0.02, 0.1})),
                        {Complex(0.23752649, 0.00373967)}, 1e-8));
}

TEST(Conditions, ConvectionKeepsItsConstraint) {
  // Between stress-free plates at Prandtl number 1, s = -q +- k sqrt(Ra/q) with q = k^2 + (n pi)^2.
  const std::string text =
      "frequency s\nparameter k = 2, Ra = 1000\nunknowns u, w, p, T\n"
      "equation s*u = -I*k*p + u'' - k^2*u\nequation s*w = -p' + w'' - k^2*w + Ra*T\n"
      "equation s*T = T'' - k^2*T + w\nequation I*k*u + w' = 0\n"
      "boundary 0 where w = 0, u' = 0, T = 0\nboundary 1 where w = 0, u' = 0, T = 0";
  const Precision precision(reference_bits);
  const auto rate = [](double n, double sign) {
    const Ball q = pow(pi_ball() * n, 2) + 4.0;
    return sqrt(4000.0 / q) * sign - q;
  };
  EXPECT_TRUE(
      has_modes(spectrum_of(text, ranked(Ranking::highest, 3)), {rate(1, 1), rate(1, -1), rate(2, 1)}));
}

std::string complaint_about(const std::string& text) {
  try {
    spectrum_of(text, first(1));
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Conditions, TooFewOrTooManyAtASingularEndAreRefused) {
  // The solutions go as r^(1/3) and r^(-1/3).
  const std::string text =
      "unknowns u\nequation u'' + u'/r + (omega - 1/(9*r^2))*u = 0\nboundary 1 dirichlet\nboundary 0 where ";
  EXPECT_EQ(complaint_about(text + "u = 0"), "accepted");
  for (const auto& [condition, cause] : {std::pair("r*u = 0", "1 in all, and a system of size 2 needs 2"),
                                         std::pair("u/r = 0", "3 in all, and a system of size 2 needs 2")}) {
    EXPECT_TRUE(mentions(complaint_about(text + condition), cause));
    EXPECT_TRUE(mentions(complaint_about(text + condition), "test.sys:4:1: error: "));
  }
}

}  // namespace
}  // namespace qnmasym
