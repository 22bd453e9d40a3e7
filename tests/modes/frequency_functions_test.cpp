// Modes of problems that hold the frequency inside a function.
#include "modes/spectra.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

const std::string wave = "unknowns u\nequation u'' + omega^2*u = 0\n";

// A reflectivity R = exp(2 I omega)/2 at r = 0 and a wall at 1 leave exp(4 I omega) = -2.
TEST(FrequencyFunctions, AReflectivityMayHoldADelay) {
  const AtomScope atoms;
  ModeRequest request = within({0.1, 3, -1, 1});
  request.digits = 30;
  EXPECT_TRUE(has_modes(
      spectrum_of(wave + "let R = exp(2*I*omega)/2\nboundary 0 where (1 + R)*u' = -I*omega*(1 - R)*u\n"
                         "boundary 1 dirichlet",
                  request),
      numbers({"pi/4 - I*log(2)/4", "3*pi/4 - I*log(2)/4"})));
}

// Each stands for a string of length 3. The zeros and poles of its coefficients must plant no mode.
TEST(FrequencyFunctions, MayStandForAPieceOfString) {
  for (const std::string rest :
       {"boundary 1 where u' = -omega*u/tan(omega*(3 - r))",
        "jump 1 [[cos(omega), sin(omega)/omega], [-omega*sin(omega), cos(omega)]]\nboundary 2 dirichlet"}) {
    const AtomScope atoms;
    EXPECT_TRUE(has_modes(spectrum_of(wave + "boundary 0 dirichlet\n" + rest, within({0.5, 4.5, -1, 1})),
                          numbers({"pi/3", "2*pi/3", "pi", "4*pi/3"})))
        << rest;
  }
}

// 2^omega = n^2
TEST(FrequencyFunctions, MayStandInTheEquations) {
  const AtomScope atoms;
  const Spectrum spectrum =
      spectrum_of("unknowns u\nequation u'' + 2^omega*u = 0\nboundary 0 dirichlet\nboundary pi dirichlet",
                  within({1, 3.5, -1, 1}));
  EXPECT_TRUE(has_modes(spectrum, numbers({"2", "log(9)/log(2)"})));
}

TEST(FrequencyFunctions, OnesThatAreNotEntireAreRefused) {
  for (const std::string term : {"log(omega)", "exp(1/omega)", "atan(omega)"}) {
    const AtomScope atoms;
    EXPECT_THROW(problem_of(wave + "boundary 0 dirichlet\nboundary 1 where u' = " + term + "*u"),
                 ComputeError);
  }
}

}  // namespace
}  // namespace qnmasym
