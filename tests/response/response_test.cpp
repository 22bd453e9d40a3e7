// Driven problems with solutions in closed form.
#include "response/driven.h"
#include "support/errors.h"

namespace qnmasym {
namespace {

/// With F(k) the integral of exp(I k r) S, the reports are (F(-omega) - F(omega))/(2 I omega) and -F(omega).
std::string half_line(const std::string& source) {
  return "unknowns u; equation u'' + omega^2*u = source(" + source +
         "); boundary 0 dirichlet; boundary infinity outgoing; report a = amplitude(u, infinity); report s = "
         "at(u', 0)";
}

std::string string_with(const std::string& equations, const std::string& report) {
  return equations + "; boundary 0 where u = 0; boundary 1 where u = 0; report a = " + report;
}

void expect_failure(const std::string& text, const std::string& omega, size_t report,
                    const std::string& words) {
  EXPECT_NE(reports_at(text, omega).at(report).failure.find(words), std::string::npos) << text;
}

TEST(Response, DeltasAndTheirDerivatives) {
  expect_reports(half_line("delta(r - 1)"), "2", {"-sin(2)/2", "-exp(2*I)"}, 60);
  expect_reports(half_line("r*delta'(r - 1)"), "1 - I",
                 {"sin(1 - I)/(1 - I) + cos(1 - I)", "(2 + I)*exp(1 + I)"});
  expect_reports(half_line("delta''(2 - 2*r)"), "3", {"3*sin(3)/8", "9*exp(3*I)/8"});
}

TEST(Response, SourcesThatReachInfinity) {
  expect_reports(half_line("exp(-r)"), "2", {"-1/5", "-1/(1 - 2*I)"}, 40);
  expect_reports(half_line("exp(-r)"), "3/10 - 9*I/10", {"-1/(1 + (3/10 - 9*I/10)^2)", "-1/(1/10 - 3*I/10)"});
  expect_reports(half_line("exp(-(r - 300)^2)"), "6",
                 {"-sqrt(pi)*exp(-9)*sin(1800)/6", "-sqrt(pi)*exp(1800*I - 9)"});
  expect_reports(half_line("exp(I*omega*r/2 - r)"), "2", {"(1/(1 + I) - 1/(1 - 3*I))/(4*I)", "-1/(1 - 3*I)"});
  // u = r/(1 + r)^2, so that the integrals converge only by oscillating.
  expect_reports(half_line("(r/(1 + r)^2)'' + 4*r/(1 + r)^2 + delta(r - 1)"), "2",
                 {"-sin(2)/2", "1 - exp(2*I)"}, 30);
}

TEST(Response, AnIntegrableSingularityAtTheEndOfAPiece) {
  expect_reports(string_with("unknowns u; equation u'' + omega*u = source(if(r < 1/4, 1/sqrt(1/4 - r), 0))",
                             "at(u, 1/2)"),
                 "0", {"-1/12"});
}

TEST(Response, ValuesOutsideTheRangeOfDoubles) {
  expect_reports(
      "unknowns u; equation u'' + (omega^2 - 1)*u = source(delta(r - 1)); boundary 0 dirichlet;"
      "boundary infinity vanishing; report a = at(u, 1000)",
      "3/5", {"-5/4*sinh(4/5)*exp(-800)"});
}

TEST(Response, ConditionsAtSingularBoundaries) {
  const auto anti_de_sitter = [](const std::string& nu) {
    return "variable z; parameter nu = " + nu +
           "; unknowns u; equation u'' - 3/z*u' + ((4 - nu^2)/z^2 + omega^2)*u = 0;"
           "boundary 0 where z^(nu - 2)*u = source(1); boundary infinity outgoing; report g = amplitude(u, "
           "0)";
  };
  // The solution is z^2 K_nu(-I omega z).
  expect_reports(anti_de_sitter("3/4"), "2*I", {"gamma(-3/4)/gamma(3/4)"});
  expect_reports(anti_de_sitter("3/2"), "2", {"8*I/3"});
  expect_reports(anti_de_sitter("2"), "2*I", {"3/4 + polygamma(0, 1)"}, 25);
  const std::string sphere =
      "unknowns u; equation u'' + 2/r*u' + omega^2*u = source(1); boundary 0 vanishing;"
      "boundary 1 dirichlet; report c = at(u, 0)";
  expect_reports(sphere, "2", {"(1 - 2/sin(2))/4"});
  expect_failure(sphere + "; report d = at(u'', 0)", "2", 1, "the source itself");
}

TEST(Response, StaticProblems) {
  expect_reports(
      "unknowns u; equation u'' + 2/r*u' - 6/r^2*u + if(r < 1, pi^2, 0)*u = 0; boundary 0 vanishing;"
      "boundary infinity where u/r^2 = source(1); report k = amplitude(u, infinity)",
      "0", {"15/pi^2 - 1"}, 25);
  // The solutions are r and r log f.
  expect_reports(
      "let f = 1 - 1/r; unknowns u; equation f*(f*u')' + (omega^2 - f/r^3)*u = source(delta(r - 2));"
      "boundary 1 ingoing; boundary infinity outgoing; report a = at(u, 3); report b = amplitude(u, 1);"
      "report c = amplitude(u, infinity)",
      "0", {"12*log(2/3)", "-4*log(2)", "-4"});
}

TEST(Response, RoundingIsNotTakenForAValue) {
  for (const int digits : {10, 13, 25}) {
    expect_reports(
        "variable z; unknowns u; equation u'' - 2/z*u' + omega^2*u = 0; boundary 0 where u = source(1);"
        "boundary infinity outgoing; report a = amplitude(u, 0); report b = at(u', 1); report c = at(u, 1) - "
        "1",
        "0", {"0", "0", "0"}, digits);
  }
  const AtomScope atoms;
  std::vector<ExactValue> frequencies;
  for (int k = 1; k <= 40; ++k) frequencies.push_back(exact(std::to_string(k) + "/16"));
  const Response odd =
      response_of(string_with("unknowns u; equation u'' + omega^2*u = source(r - 1/2)", "at(u, 1/2)") +
                  "; report b = at(u, 1/4) + at(u, 3/4)");
  for (const Answer& answer : odd.at(frequencies, 10)) {
    for (const Estimates& value : answer.values) EXPECT_TRUE(value.numbers.at(0).vanishes());
  }
}

TEST(Response, ThresholdsAreLimits) {
  const std::string ends =
      "; boundary 0 vanishing; boundary infinity outgoing; report a = at(u, 2); report b = at(v, 2)";
  // The kept solutions of v are r^2 and 1/r, beside a wave in u.
  expect_reports(
      "unknowns u, v; equation u'' + omega^2*u = source(delta(r - 1));"
      "equation v'' + (omega^2 - 2 - 2/r^2)*v = source(delta(r - 1))" +
          ends,
      "sqrt(2)", {"-sin(sqrt(2))*exp(2*I*sqrt(2))/sqrt(2)", "-1/6"});
  // Both static solutions of v are smaller than both of u.
  expect_failure(
      "unknowns u, v; equation u'' + omega^2*u + exp(-r)*v = source(delta(r - 2));"
      "equation (r^3*v)'' + omega^2*r^3*v + exp(-r)*u = 0; boundary 1 dirichlet; boundary infinity outgoing;"
      "report a = at(v, 4)",
      "0", 0, "'where'");
}

TEST(Response, ConstraintsCarryTheirSources) {
  const std::string redundant =
      "unknowns u, v; equation u' = v; equation v' + omega^2*u = source(delta(r - 1/2));"
      "equation u''' + omega^2*v = source(";
  expect_reports(string_with(redundant + "delta'(r - 1/2))", "at(u, 1/4)"), "1",
                 {"-sin(1/4)*sin(1/2)/sin(1)"});
  EXPECT_THROW(response_of(string_with(redundant + "delta(r - 1/2))", "at(u, 1/4)")), InputError);
  // The derivative of the step is a delta function.
  expect_reports(
      string_with(
          "unknowns u, v; equation v = u' - source(if(r < 1/2, 0, 1)); equation u'' + omega^2*u = u'' - v'",
          "at(v, 3/4)"),
      "1", {"cos(1/4)*sin(1/2)/sin(1) - 1"});
}

TEST(Response, LayersAndSeveralFields) {
  const std::string line = "; boundary -infinity outgoing; boundary infinity outgoing";
  expect_reports("unknowns u; equation (if(r < 0, 1, 4)*u')' + omega^2*u = source(delta(r))" + line +
                     "; report a = at(u, 0); report b = amplitude(u, infinity)",
                 "2", {"-I/6", "-I/6"});
  expect_reports(
      "unknowns u, v; equation u'' + omega^2*u = source(exp(-r^2)); equation v'' + 4*omega^2*v = "
      "source(delta(r - 1))" +
          line + "; report a = amplitude(u, infinity); report b = amplitude(v, infinity)",
      "1", {"sqrt(pi)*exp(-1/4)/(2*I)", "exp(-2*I)/(4*I)"});
  expect_reports(
      "layer 0, 1; unknowns u; equation u'''' = source(24); end; layer 1, 2; unknowns v; equation v'' + "
      "omega^2*v = 0; end;"
      "match 1 where below(u) + source(1) = above(v), below(u'') = 0, below(u''') = 0;"
      "boundary 0 where u = 0, u' = 0; boundary 2 dirichlet; report a = at(u, 1); report b = at(v, 3/2)",
      "1", {"3", "4*sin(1/2)/sin(1)"});
}

TEST(Response, ASeparationConstant) {
  // A = 1 + omega^2
  expect_reports(
      string_with(
          "separation A near 1; variable x; unknowns S; equation S'' + (A - omega^2)*S = 0;"
          "boundary 0 dirichlet; boundary pi dirichlet; end; unknowns u; equation u'' + A*u = source(A)",
          "at(u, 1/2)"),
      "3/4", {"1 - 1/cos(5/8)"});
}

TEST(Response, SaysWhereThereIsNoAnswer) {
  const std::string string = string_with("unknowns u; equation u'' + omega^2*u = source(1)", "at(u, 1/2)");
  expect_failure(string, "pi", 0, "mode");
  expect_failure(string, "2*pi", 0, "mode");  // although the source is orthogonal to it
  expect_failure(half_line("1"), "2", 1, "diverges");
  expect_failure(half_line("1/(1 + r)^2"), "2 - I/100", 1, "diverges");
  expect_failure(half_line("exp(-r)"), "1 + 2*I", 0, "diverges");
  expect_failure(half_line("exp(-r)/(r - 1)^2"), "1", 0, "infinite at r = 1");
}

TEST(Response, RefusesWhatHasTwoReadings) {
  const auto read = [](const std::string& right, const std::string& report = "at(u, 1/4)") {
    response_of(string_with("unknowns u; equation u'' + omega^2*u = " + right, report));
  };
  EXPECT_THROW(read("source(delta(r - 1/4))", "at(u', 1/4)"), InputError);
  EXPECT_THROW(read("source(delta(r))"), InputError);
  EXPECT_THROW(read("source(if(r < 1/2, 1, 2)*delta(r - 1/2))"), InputError);
  EXPECT_THROW(read("source(if(r < 1/2, 1, 2)')"), InputError);
  EXPECT_THROW(read("delta(r - 1/2)"), InputError);
  EXPECT_THROW(read("source(1)*u"), InputError);
  EXPECT_THROW(read("source(u)"), InputError);
}

TEST(Response, OtherCommandsLeaveSourcesOut) {
  const System system = load_system(driven_file(half_line("if(r < 1, 1, 0)") + "; report w = 2*omega"));
  EXPECT_EQ(system.matrix, load_system(driven_file("unknowns u; equation u'' + omega^2*u = 0")).matrix);
  EXPECT_TRUE(system.layers.breaks.empty());
  ASSERT_EQ(system.reports.size(), 1);
  EXPECT_EQ(system.reports[0].name, "w");
}

}  // namespace
}  // namespace qnmasym
