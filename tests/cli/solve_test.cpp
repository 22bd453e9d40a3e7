#include <nlohmann/json.hpp>
#include <numbers>

#include "cli/shell.h"

namespace qnmasym {
namespace {

using Complex = std::complex<double>;
using Json = nlohmann::json;
using std::numbers::pi;

/// Its first mode is sqrt(pi^2/L^2 + V).
std::string string_with(const std::string& potential) {
  return "parameter L = 1, a = 0.3, b = 0.2\nunknowns u\nequation u'' + (omega^2 - (" + potential +
         "))*u = 0\nboundary 0 dirichlet\nboundary L dirichlet\n";
}

class Solving : public Shell {
 protected:
  std::vector<Record> rows(const std::string& text, const std::string& options) const {
    write("own.sys", text);
    return read_csv(output("qnmasym qnm own.sys --format csv " + options));
  }
  void expect_failure(const std::string& command, const std::string& words) const {
    const Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, 1) << command;
    EXPECT_EQ(outcome.out, "") << command;
    EXPECT_PRED2(has, outcome.err, words);
  }
};

TEST_F(Solving, MovesABoundaryToAnyDigits) {
  write("own.sys", string_with("0"));
  const Json result =
      Json::parse(output("qnmasym qnm own.sys --near 3 --solve omega=1 --for L --digits 50 --format json"));
  EXPECT_TRUE(result["solved"]["L"]["value"].get<std::string>().starts_with(
      "3.14159265358979323846264338327950288419716939937510"));
  EXPECT_LT(std::stod(result["solved"]["L"]["error"].get<std::string>()), 3e-50);
  EXPECT_EQ(result["modes"][0]["re"], 1);
}

TEST_F(Solving, AComplexEquationFixesTwoRealParametersOrOneComplex) {
  const std::string options = "--near 3 --solve 'omega^2 = pi^2 + 2 - 3*I' --for a";
  const Record two = rows(string_with("a + I*b"), options + " --for b").at(0);
  expect_number(two, "solved.a", 2);
  expect_number(two, "solved.b", -3);
  expect_number(rows(string_with("a"), options).at(0), "solved.a", {2, -3});
}

TEST_F(Solving, LooksBeyondAHumpAndFromAStationaryStart) {
  const std::string options = "--near 3.2 --solve 'omega^2 = pi^2' --for a";
  expect_number(rows(string_with("(0.5 - a)*(a^2 + 0.01)"), options).at(0), "solved.a", 0.5);
  expect_number(rows(string_with("a^2 - 0.36"), options + " --set a=0").at(0), "solved.a", 0.6);
}

TEST_F(Solving, CutsBackAnOvershootAndReachesATripleSolution) {
  expect_number(rows(string_with("sqrt(1 - a^2)"), "--near 3.3 --solve 'omega^2 = pi^2 + 0.1' --for a").at(0),
                "solved.a", std::sqrt(0.99));
  expect_number(rows(string_with("(a - 1)^3"), "--near 3.1 --solve 'omega = pi' --for a").at(0), "solved.a",
                1);
  const Record spin =
      read_csv(
          output("qnmasym qnm kerr.sys --near 0.53-0.08*I --solve 'im(omega) = -0.04' --for a --format csv"))
          .at(0);
  const Record direct =
      read_csv(output("qnmasym qnm kerr.sys --near 0.82-0.04*I --format csv --set a=" + spin.at("a"))).at(0);
  EXPECT_NEAR(omega_of(direct).imag(), -0.04, 1e-10);
}

TEST_F(Solving, ReachesASharpPeakAndASolutionJustShortOfAMeeting) {
  expect_number(
      rows(string_with("-sqrt((a - 1)^2 + 1e-8)"), "--near 3 --set a=2 --maximise omega --over a").at(0),
      "solved.a", 1);
  const auto near =
      read_csv(output("qnmasym qnm pt.sys --modes 1 --solve 're(omega) = 0.02' --for V0 --format csv"));
  expect_number(near.at(0), "solved.V0", 0.2504);
}

TEST_F(Solving, TriesAnotherPartnerIfTheNearestNeverComesCloser) {
  const Record row = read_csv(output("qnmasym qnm pt.sys --modes 1 --merge --for V0 --format csv")).at(0);
  expect_number(row, "solved.V0", 0.25);
  EXPECT_PRED2(has, row.at("note"), "nearest neighbour");
}

TEST_F(Solving, MergesFromAfar) {
  const std::string pair =
      "parameter g = 0.01\nunknowns u, v\nequation u'' + omega*u = I*g*u + v\n"
      "equation v'' + omega*v = u - I*g*v\nboundary 0 dirichlet\nboundary pi dirichlet\n";
  expect_number(rows(pair, "--near 0.1 --merge --for g").at(0), "solved.g", 1);
  expect_number(rows(pair, "--set g=3 --near 1+2.8*I --merge --for g").at(0), "solved.g", 1);
}

TEST_F(Solving, ReachesASolutionAtAMeetingAndBesideABranchPoint) {
  const Record onset = rows(string_with("-a"), "--set a=11 --near I --solve 'im(omega) = 0' --for a").at(0);
  expect_number(onset, "solved.a", pi * pi);
  EXPECT_EQ(onset.at("multiplicity"), "2");
  expect_number(
      rows(string_with("sqrt(1 - a^2)"), "--near 3.3 --solve 'omega^2 = pi^2 + 1e-4' --for a").at(0),
      "solved.a", std::sqrt(1 - 1e-8));
}

TEST_F(Solving, ReachesADoubleModeWhereACoefficientCancels) {
  const std::string telegraph =
      "parameter k = 0.4\nunknowns u\nequation u'' + (omega^2 + I*omega - k^2)*u = 0\n"
      "boundary 0 neumann\nboundary 1 neumann\n";
  expect_number(rows(telegraph, "--near=-0.2*I --merge --for k").at(0), "solved.k", 0.5);
  expect_number(rows(telegraph, "--near=-0.2*I --merge --for k --digits 25").at(0), "solved.k", 0.5);
}

TEST_F(Solving, SaysThatTheModeCrossedAnotherOnTheWay) {
  const std::string pair =
      "parameter a = 0.3\nunknowns u, v\nequation u'' + omega*u = a*u\nequation v'' + omega*v = -a*v\n"
      "boundary 0 dirichlet\nboundary pi dirichlet\n";
  const Record row = rows(pair, "--near 1.3 --solve omega=0.8 --for a").at(0);
  expect_number(row, "solved.a", -0.2);
  EXPECT_PRED2(has, row.at("note"), "crosses another at a = 0");
}

TEST_F(Solving, GoesFarIfItsStepsShrinkAndEndsACurveThatRunsOff) {
  expect_number(rows(string_with("a/100"), "--near 3 --solve 'omega^2 = pi^2 + 20' --for a").at(0),
                "solved.a", 2000);
  write("own.sys", string_with("a*b"));
  const Outcome outcome =
      run("qnmasym qnm own.sys --near 3 --solve 'omega^2 = pi^2 + 0.1' --for a --sweep b=1,-1");
  EXPECT_PRED2(has, outcome.out, "runs off towards infinity");
}

TEST_F(Solving, ASeriesAboutAThreshold) {
  const std::string atom =
      "parameter a = 0.1\nunknowns u\nequation u'' + ((omega + a/r)^2 - 1)*u = 0\n"
      "boundary 0 vanishing\nboundary infinity vanishing\n";
  expect_number(rows(atom, "--near 0.995 --series a=0:2").at(0), "series.a.2", -0.5);
}

TEST_F(Solving, TakesTheSolutionNextToTheStart) {
  expect_number(
      rows(string_with("sin(50*a)"), "--set a=0.157 --near 3.3 --solve 'omega^2 = pi^2' --for a").at(0),
      "solved.a", pi / 25);
}

TEST_F(Solving, ACurveTurnsWhereItAvoidsAnother) {
  const std::string text = string_with("a^2 - (b - 0.03)^2"),
                    options = "--near 3 --set a=1 --for a --sweep b=-1,1 --solve omega^2=pi^2";
  expect_number(rows(text, options + "+1e-6").at(1), "solved.a", std::hypot(0.97, 1e-3));
  const Record crossed = rows(text, options).at(1);
  expect_number(crossed, "solved.a", -0.97);
  EXPECT_PRED2(has, crossed.at("note"), "crosses another");
}

TEST_F(Solving, ASeriesFeelsAWeakPole) {
  const Record row =
      rows(string_with("(pi + a + 1e-60/(a + 1e-12))^2 - pi^2"), "--near 3.4 --series a=0:5").at(0);
  expect_number(row, "series.a.4", 1);
  expect_number(row, "series.a.5", -1e12);
}

TEST_F(Solving, FindsAConstrainedExtremumAndOneAtZero) {
  const Record row = rows(string_with("a^2 + 2*b^2"),
                          "--near 3 --solve 'omega^2 = pi^2 + 6' --for a --maximise a+b --over b")
                         .at(0);
  expect_number(row, "solved.a", 2);
  expect_number(row, "solved.b", 1);
  const Record least =
      rows(string_with("a^2 + (b - 1)^2 + a*(b - 1)"), "--near 3 --minimise omega --over a,b").at(0);
  EXPECT_EQ(least.at("solved.a.re"), "0");
  expect_number(least, "solved.b", 1);
}

TEST_F(Solving, ModesMergeAtComplexValuesAndWhereTheyCross) {
  const std::string pair =
      "parameter a = 0.8, g = 0.5\nunknowns u, v\nequation u'' + omega^2*u = a*u + g*v\n"
      "equation v'' + omega^2*v = g*u - a*v\nboundary 0 dirichlet\nboundary 1 dirichlet\n";
  const Record avoided = rows(pair, "--near 3 --merge --for a").at(0);
  EXPECT_NEAR(std::abs(number_in(avoided, "solved.a").imag()), 0.5, 1e-10);
  EXPECT_NEAR(omega_of(avoided).real(), pi, 1e-9);
  EXPECT_EQ(avoided.at("multiplicity"), "2");
  EXPECT_PRED2(has, avoided.at("note"), "complex value");
  EXPECT_EQ(rows(pair, "--set g=0 --near 3 --merge --for a").at(0).at("solved.a.re"), "0");
}

TEST_F(Solving, SweepsTraceACurveUpToItsFold) {
  write("own.sys", string_with("a^2 + b^2"));
  const std::string command =
      "qnmasym qnm own.sys --near 3 --solve 'omega^2 = pi^2 + 1' --for a --format csv --sweep b=0:1.2:0.3";
  const Outcome outcome = run(command + " --plot curve.svg");
  EXPECT_EQ(outcome.status, 1);
  const auto curve = read_csv(outcome.out);
  ASSERT_EQ(curve.size(), 5);
  for (int k = 0; k < 4; ++k) {
    expect_number(curve[k], "solved.a", std::sqrt(1 - 0.09 * k * k));
    EXPECT_EQ(curve[k].at("branch"), "0");
  }
  EXPECT_EQ(curve[4].at("status"), "failed");
  EXPECT_PRED2(has, curve[4].at("note"), "turns back or ends near b = 0.999");
  EXPECT_PRED2(has, read("curve.svg"), ">a<");
  run("for i in 1 2; do " + command + " --shard $i/2 -o part$i; done");
  EXPECT_EQ(run(command + " --join 2 part*").out, outcome.out);
}

TEST_F(Solving, WhatHasNoSolutionGivesNoNumber) {
  write("own.sys", string_with("a^2 - b^2"));
  const std::string command = "qnmasym qnm own.sys --near 3 ";
  expect_failure(command + "--solve 're(omega) = 2' --for a", "no solution");
  expect_failure(command + "--set a=0 --set b=0 --minimise omega --over a,b", "saddle");
  expect_failure(command + "--set a=0 --maximise omega --over a", "it is a minimum");
  write("flat.sys", string_with("(a - 1)*exp(b)"));
  for (const std::string option : {"--minimise", "--maximise"})
    expect_failure("qnmasym qnm flat.sys --near 3 --solve omega=pi --for a --over b " + option + " a",
                   "flat");
  expect_failure(command + "--solve 'im(omega) = 0' --for a", "at all values");
  expect_failure("qnmasym qnm pt.sys --modes 1 --solve 'im(omega) = 0' --for V0", "do not change");
  expect_refusal(command + "--solve 'omega = 4' --solve 'a = b' --for a", "count of equations");
  expect_refusal(command + "--solve 're(omega) = 4' --for a --for b", "1 real condition");
  expect_refusal(command + "--solve 'omega = 4' --for c", "no parameter");
  expect_refusal(command + "--solve 'omega = 4' --for a --sweep a=1,2", "both");
  expect_refusal("qnmasym qnm own.sys --modes 2 --merge --for a", "one mode");
  expect_refusal("qnmasym qnm pt.sys --modes 1 --minimise omega --over V0", "is complex");
}

TEST_F(Solving, AnExtremumWhereSolutionsCrossIsNotJudged) {
  write("own.sys", string_with("b^2*(a - 1 - b^2 - b^4)"));
  expect_failure("qnmasym qnm own.sys --near 3 --solve omega=pi --for a --over b --minimise a",
                 "no longer changes");
}

TEST_F(Solving, ABoundStateReachesItsThreshold) {
  const std::string well =
      "parameter V = 4\nunknowns u\nequation u'' + (omega^2 + if(r < 1, V, 0))*u = 0\n"
      "boundary 0 dirichlet\nboundary infinity outgoing\n";
  expect_number(rows(well, "--near '0.64*I' --solve 'im(omega) = 0' --for V").at(0), "solved.V", pi * pi / 4);
}

TEST_F(Solving, SeriesInABoundaryAndWithOddTermsMissing) {
  const Record length = rows(string_with("0"), "--near 3 --series L=2:5").at(0);
  for (int k = 0; k <= 5; ++k)
    expect_number(length, "series.L." + std::to_string(k), pi / 2 * std::pow(-0.5, k));
  const Record even = rows(string_with("a^2"), "--near 3 --series a=0:4").at(0);
  expect_number(even, "series.a.4", -1 / (8 * pi * pi * pi));
  EXPECT_EQ(even.at("series.a.3.re"), "0");
}

TEST_F(Solving, ASeriesHasItsOwnRadius) {
  const std::string pair =
      "parameter a = 1, g = 1e-6\nunknowns u, v\nequation u'' + omega*u = a*u + g*v\n"
      "equation v'' + omega*v = g*u - a*v\nboundary 0 dirichlet\nboundary pi dirichlet\n";
  expect_number(rows(pair, "--near 2 --series a=0:2").at(0), "series.a.2", 5e5);
  EXPECT_PRED2(has, run("qnmasym qnm own.sys --near 2 --set g=1e-30 --series a=0:2").err, "coincides");
}

TEST_F(Solving, ASeriesThatDoesNotExistIsMissing) {
  const Outcome outcome = run("qnmasym qnm pt.sys --modes 1 --series V0=1/4:2");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_PRED2(has, outcome.err, "the series of mode 0 in V0");
  EXPECT_PRED2(has, rows(string_with("abs(a)"), "--near 3 --series a=0:1").at(0).at("note"), "on the side");
  EXPECT_PRED2(has, run("qnmasym qnm own.sys --near 3 --set a=0 --series a:1").err, "kink");
}

TEST_F(Solving, ATableGivesTheMeetingOfItsFormula) {
  output(
      "awk 'BEGIN { for (k = 0; k <= 400; ++k) printf \"%.4f %.12f\\n\", k/400, cos(atan2(0, -1)*k/400) }' > "
      "c.dat");
  const auto meeting = [&](const std::string& potential) {
    write("gain.sys", "parameter g = 20\neigenvalue E\nunknowns u\nequation -u'' + I*g*" + potential +
                          "*u = E*u\nboundary 0 dirichlet\nboundary 1 dirichlet\n");
    const auto found =
        nlohmann::json::parse(output("qnmasym qnm gain.sys --near 14 --merge --for g --format json"));
    return std::stod(found["solved"]["g"]["value"].get<std::string>());
  };
  EXPECT_NEAR(meeting("table(\"c.dat\", 2)"), meeting("cos(pi*r)"), 1e-8);
}

}  // namespace
}  // namespace qnmasym
