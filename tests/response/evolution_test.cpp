// Signals in time, against closed forms, finite differences, Price's law and the sum over modes.
#include <functional>
#include <numbers>

#include "modes/solver.h"
#include "response/driven.h"
#include "scattering/excitation.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

const std::string open_ends = "; boundary -infinity outgoing; boundary infinity outgoing";
const std::string free_line = "unknowns u; equation u'' + omega^2*u = 0" + open_ends;

std::string schwarzschild(const std::string& potential) {
  return "let f = 1 - 1/r; unknowns u; equation f*(f*u')' + omega^2*u = f*(" + potential +
         ")*u; boundary 1 ingoing; boundary infinity outgoing";
}

double bump(double x) { return std::exp(-x * x); }
double value_in(const Answer& answer) { return answer.values[0].numbers.at(0).value.to_complex().real(); }

/// `doubt` is the error of the exact values themselves.
void expect_signal(const TimeSeries& series, const std::function<Complex(double)>& exact,
                   double doubt = 1e-14) {
  SCOPED_TRACE(series.file + ", " + series.initial);
  const std::vector<Answer> answers = series.answers();
  double largest = 0;
  for (const double time : series.times) largest = std::max(largest, std::abs(exact(time)));
  for (size_t k = 0; k < answers.size(); ++k) {
    ASSERT_EQ(answers[k].values[0].failure, "");
    const Estimate& number = answers[k].values[0].numbers[0];
    EXPECT_LE(std::abs(number.value.to_complex() - exact(series.times[k])), number.error + doubt)
        << series.times[k];
    EXPECT_LE(number.error, largest * std::pow(10.0, -series.digits));
  }
}

TEST(Evolution, DAlembert) {
  expect_signal({free_line, "u = exp(-r^2)", "", "1/2", {0, 0.125, 1, 2, 9}, 10},
                [](double t) { return (bump(0.5 - t) + bump(0.5 + t)) / 2; });
  expect_signal({free_line, "", "u = 1/(1 + r^2)", "3", {1, 30}},
                [](double t) { return (std::atan(3 + t) - std::atan(3 - t)) / 2; });
  expect_signal({free_line, "u = if(abs(r) < 1, 1, 0)", "", "3", {1, 3, 5}, 6},
                [](double t) { return t == 3 ? 0.5 : 0; });
}

TEST(Evolution, FindsANarrowBandAboveAQuietOne) {
  const auto packet = [](double x) { return bump(x / 2) * std::polar(1.0, 40 * x); };
  expect_signal({free_line, "u = exp(40*I*r - r^2/4)", "", "6", {6, 7}, 4},
                [&](double t) { return (packet(6 - t) + packet(6 + t)) / 2.0; });
}

TEST(Evolution, GivesNoNumberBesideAStep) {
  const Answer answer = TimeSeries{free_line, "u = if(abs(r) < 1, 1, 0)", "", "3", {2.001}, 3}.answers()[0];
  EXPECT_TRUE(answer.values[0].numbers.empty());
}

TEST(Evolution, UnstableSystems) {
  const std::string box = "; boundary 0 dirichlet; boundary pi dirichlet";
  expect_signal(
      {"unknowns u; equation u'' + (omega^2 + 5)*u = 0" + box, "u = sin(r) + sin(3*r)", "", "1", {1, 4, 12}},
      [](double t) { return std::sin(1) * std::cosh(2 * t) + std::sin(3) * std::cos(2 * t); }, 1e-4);
  expect_signal({"unknowns u; equation u'' + (omega^2 + 2*sech(r)^2)*u = 0" + open_ends,
                 "u = sech(r)",
                 "",
                 "1",
                 {2, 6},
                 6},
                [](double t) { return std::cosh(t) / std::cosh(1); });
}

TEST(Evolution, AStateBoundByAJump) {
  expect_signal(
      {free_line + "; jump 0 [[1, 0], [-60, 1]]", "u = exp(-30*abs(r))", "", "1/10", {0.25, 0.5}, 4},
      [](double t) { return std::exp(-3) * std::cosh(30 * t); });
}

TEST(Evolution, DataThatFallAsAPower) {
  expect_signal(
      {"let f = 1 + r^2; unknowns u; equation f*(r^2*f*u')'/r^2 + omega^2*u = 0; boundary 0 vanishing;"
       "boundary infinity vanishing",
       "u = f^(-3/2)",
       "",
       "1",
       {1, 3},
       6},
      [](double t) { return std::cos(3 * t) / std::sqrt(8); });
}

TEST(Evolution, OtherOrdersInTime) {
  expect_signal(
      {"unknowns u; equation u'' + I*omega*u = 0; boundary -infinity vanishing; boundary infinity vanishing",
       "u = exp(-r^2)",
       "",
       "1",
       {0.5, 10}},
      [](double t) { return std::exp(-1 / (1 + 4 * t)) / std::sqrt(1 + 4 * t); });
  expect_signal({"unknowns u, v; equation -I*omega*v = u'; equation -I*omega*u = v'" + open_ends,
                 "v = if(abs(r) < 1, 1, 0)",
                 "",
                 "3",
                 {3},
                 6},
                [](double /*t*/) { return -0.5; });
}

TEST(Evolution, DataEnterConditionsAndJumps) {
  expect_signal({"unknowns u; equation u'' + omega^2*u = 0; boundary -1 where u' = -I*omega*u; boundary 1 "
                 "where u' = I*omega*u",
                 "u = exp(-r^2)",
                 "",
                 "0",
                 {0.5, 3},
                 6},
                [](double t) { return bump(std::min(t, 1.0)); });
  expect_signal({free_line + "; jump 0 [[1, 0], [-2*omega^2, 1]]", "", "u = 1", "0", {1, 2}},
                [](double t) { return t; });
}

TEST(Evolution, RefusesWhatIsNoInitialValueProblem) {
  const auto answers = [](const std::string& file, const std::string& data) {
    return TimeSeries{file, data, "", "1/2", {1}}.answers();
  };
  EXPECT_THROW(
      answers("unknowns u; equation u'' + (omega^2 + 1/(omega + I))*u = 0" + open_ends, "u = exp(-r^2)"),
      InputError);
  EXPECT_THROW(
      answers("unknowns u, v; equation v = u'; equation v' + omega^2*u = 0" + open_ends, "v = exp(-r^2)"),
      InputError);
  EXPECT_THROW(
      answers("unknowns u; equation u'' = omega^2*u; boundary 0 dirichlet; boundary 1 dirichlet", "u = r"),
      ComputeError);
}

/// The Regge-Wheeler signal at r = 4 by leapfrog steps in the tortoise coordinate, at whole times.
std::vector<double> leapfrog(int steps_per_unit, int last) {
  const int half = 2 * last * steps_per_unit, size = 2 * half + 1;
  const double h = 2.0 / steps_per_unit / 1.5, dt = 1.0 / steps_per_unit, centre = 4 + std::log(3.0);
  std::vector<double> potential(size), now(size), before(size), next(size), signal;
  for (int k = 0; k < size; ++k) {
    const double x = centre + (k - half) * h;
    double y = x > 1 ? std::log(x) : x - 1;  // log(r - 1)
    for (int step = 0; step < 30; ++step) y -= (1 + std::exp(y) + y - x) / (1 + std::exp(y));
    const double r = 1 + std::exp(y);
    potential[k] = (1 - 1 / r) * (6 / (r * r) - 3 / (r * r * r));
    now[k] = bump((r - 7) / 1.25);
  }
  for (int step = 1; step <= last * steps_per_unit; ++step) {
    for (int k = 1; k + 1 < size; ++k) {
      const double push =
          dt * dt * ((now[k + 1] - 2 * now[k] + now[k - 1]) / (h * h) - potential[k] * now[k]);
      next[k] = step == 1 ? now[k] + push / 2 : 2 * now[k] - before[k] + push;
    }
    std::swap(before, now);
    std::swap(now, next);
    if (step % steps_per_unit == 0) signal.push_back(now[half]);
  }
  return signal;
}

TEST(Evolution, AgreesWithFiniteDifferences) {
  const std::vector<double> coarse = leapfrog(30, 24), fine = leapfrog(60, 24);
  expect_signal(
      {schwarzschild("6/r^2 - 3/r^3"), "u = exp(-(4*(r - 7)/5)^2)", "", "4", {3, 8, 13, 24}},
      [&](double t) {
        const auto k = static_cast<size_t>(t) - 1;
        return (4 * fine[k] - coarse[k]) / 3;
      },
      1e-7);
}

TEST(Evolution, EndsInPricesTail) {
  // For l = 0 and a velocity v, u tends to -4 r t^-3 times the integral of r v dr/f.
  double moment = 0;
  for (int k = 0; k < 300; ++k)
    moment += 0.1 * bump((k / 10.0 - 14) / 3) * std::pow(2 + k / 10.0, 2) / (1 + k / 10.0);
  const std::vector<Answer> tail =
      TimeSeries{schwarzschild("1/r^3"), "", "u = exp(-((r - 16)/3)^2)", "4", {300, 600}, 2}.answers();
  const double early = value_in(tail[0]) * std::pow(300, 3), late = value_in(tail[1]) * std::pow(600, 3);
  EXPECT_NEAR(late / early, 1, 0.05);
  EXPECT_NEAR(late / (-4 * 4 * moment), 1, 0.05);
}

/// Far from the barrier 5/4 sech(x)^2, the Green's function is the real part of the sum of
/// 2 B exp(-I omega (t - x - x')), over the modes with a positive real part.
TEST(Evolution, RingsAsTheSumOverModes) {
  const std::string file =
      "let f = 1 - r^2; unknowns u; equation f*(f*u')' + (omega^2 - 5/4*f)*u = 0; boundary -1 ingoing; "
      "boundary 1 outgoing";
  LoadOptions options;
  options.use_values = true;
  const ModeProblem problem = ModeSolver(load_system(driven_file(file), options)).at();
  ModeRequest request;
  request.count = 3;
  std::vector<std::pair<Complex, Complex>> terms;
  for (const Mode& mode : problem.find(request).modes)
    terms.emplace_back(mode.omega.to_complex(), excitation_factor(problem, mode, 8).value.to_complex());
  // At 1 - r = z the outgoing solution is z^(-I omega/2) = exp(I omega (x - log(2)/2)), and f delta(r - r0) =
  // delta(x - x0).
  const double lag = -std::log(1e-7);
  expect_signal(
      {file, "", "u = f*delta(r - 1 + 1e-7)", "1 - 1e-7", {lag + 7, lag + 9}, 6},
      [&](double t) {
        Complex sum;
        for (const auto& [omega, factor] : terms)
          sum += factor * std::exp(Complex(0, -1) * omega * (t - lag));
        return 2 * sum.real();
      },
      1e-8);
}

}  // namespace
}  // namespace qnmasym
