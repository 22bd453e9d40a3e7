#include "modes/determinant/determinant.h"
#include "modes/spectra.h"

namespace qnmasym {
namespace {

const std::string open_ends = "\nboundary 1 ingoing\nboundary infinity outgoing";

std::string failure_of(const std::string& text) {
  try {
    spectrum_of(text, first(1));
  } catch (const ComputeError& error) {
    return error.what();
  }
  return "solved";
}

TEST(Boundaries, KeepTheWavesThatLeave) {
  const ModeProblem problem = problem_of(catalogue_text("regge_wheeler.sys"));
  const LocalSolution &horizon = problem.boundaries()[0].solutions[0],
                      &far = problem.boundaries()[1].solutions[0];
  EXPECT_TRUE(horizon.kept && far.kept);
  EXPECT_EQ(horizon.power, value_of("-I*omega"));
  EXPECT_EQ(far.exponential.at(0).coefficient, value_of("I*omega"));
  EXPECT_NEAR(far.speed.value_or(0), 1, 1e-9);
  EXPECT_EQ(problem.boundaries()[1].solutions[1].wave, LocalSolution::Wave::entering);
}

TEST(Boundaries, SayWhyTheySelectNothing) {
  EXPECT_TRUE(mentions(failure_of("matrix [[0, 1], [2/r^2, 0]]" + open_ends), "no waves"));
  EXPECT_TRUE(
      mentions(failure_of("matrix [[I*omega*r/(r - 1), 1/r^2], [1/r^2, 2*I*omega*r/(r - 1)]]" + open_ends),
               "one way"));
  EXPECT_TRUE(mentions(failure_of("matrix [[I*omega*r/(r - 1), 0, 0], [0, 2*I*omega*r/(r - 1), 0], "
                                  "[0, 0, -I*omega*r/(r - 1)]]" +
                                  open_ends),
                       "two halves"));
}

TEST(Boundaries, RefuseATrueSingularPointBetweenThem) {
  const std::string text = "let f = 1 - 1/r\nunknowns u\nequation f*(f*u')' + omega^2*u = f*u/(r*(r - 3))";
  EXPECT_TRUE(mentions(failure_of(text + open_ends), "r = 3 lies between"));
}

TEST(Boundaries, CanBeChosenByHand) {
  // u'' + omega^2 u = 0 with u' = 0 at one end and u = 0 at the other has omega = (n + 1/2) pi.
  const std::string text = "unknowns u\nequation u'' + omega^2*u = 0\nboundary 1 vanishing\nboundary 0 keep ";
  const Ball quarter_turn = log(Ball(Complex(0, 1))) * Complex(0, -1);
  EXPECT_TRUE(has_modes(spectrum_of(text + "[2]", first(2)), {quarter_turn, quarter_turn * 3.0}));
  EXPECT_TRUE(mentions(failure_of(text + "[1, 2]"), "keep 3 local solutions"));
}

TEST(Model, HoldsOnlyWhereItsAssumptionsDo) {
  LoadOptions options;
  options.use_values = true;
  options.keep_symbolic = {"Q"};
  const ModeSolver solver(load(catalogue_text("reissner_nordstrom.sys"), options));
  EXPECT_FALSE(solver.holds_at({{"Q", 1}}));
  ASSERT_TRUE(solver.holds_at({{"Q", Rational(4, 5)}}));
  const Spectrum direct = spectrum_of(catalogue_text("reissner_nordstrom.sys"), first(2, 14), {{"Q", "4/5"}});
  EXPECT_TRUE(has_modes(solver.at({{"Q", Rational(4, 5)}}).find(first(2)), frequencies(direct), 1e-14));

  options.keep_symbolic = {"a"};
  const ModeSolver bessel(
      load("parameter a = 1/3\nunknowns u\nequation u'' + u'/r + (omega^2 - a^2/r^2)*u = 0\n"
           "boundary 0 vanishing\nboundary 1 vanishing",
           options));
  EXPECT_TRUE(bessel.holds_at({{"a", Rational(2, 3)}}));
  EXPECT_FALSE(bessel.holds_at({{"a", 1}}));  // a logarithm appears
}

}  // namespace
}  // namespace qnmasym
