#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "algebra/function/elementary.h"
#include "formal/asymptotics.h"
#include "formal/singular_points.h"
#include "formal/substitution.h"
#include "formal/truncation.h"
#include "language/reading.h"
#include "system/boundary_system.h"
#include "system/coefficients.h"
#include "system/function_change.h"

namespace qnmasym {
namespace {

System at(const std::string& text, const std::string& point) {
  LoadOptions options;
  options.at = point;
  return load(text, options);
}

/// Each result is checked by substitution, which evaluates the coefficients and never expands them.
Asymptotics verified(const System& system, int order = 3, std::optional<std::string> unknown = {}) {
  Asymptotics result = asymptotics(system, {*system.at, order, false, true, false, std::move(unknown)});
  EXPECT_TRUE(std::ranges::all_of(result.residuals, &Residual::passed));
  return result;
}

std::string scalar_field_on(const std::string& f) {
  return "let f = " + f + "\nunknowns u\nequation f*(f*u')' + omega^2*u = f*(6/r^2 + f'/r)*u\n";
}

std::string failure(const System& system) {
  try {
    asymptotics(system, {*system.at});
  } catch (const ComputeError& error) {
    return error.what();
  }
  return "solved";
}

double number(const Scalar& value, const Valuation& values = {}) {
  return values.accurate(value, 60).to_complex().real();
}

struct Horizon {
  std::string f, position;
};
void PrintTo(const Horizon& horizon, std::ostream* out) { *out << horizon.f << " at " << horizon.position; }

class Horizons : public testing::TestWithParam<Horizon> {};

TEST_P(Horizons, HaveTheExponentsOfTheirSurfaceGravity) {
  const AtomScope atoms;
  const System system = at(scalar_field_on(GetParam().f), GetParam().position);
  const Scalar f = load("matrix [[" + GetParam().f + "]]").matrix(0, 0);
  Valuation values;
  values.set(system.variable, *system.at->position);
  values.set(system.frequency, Scalar::imaginary_unit());
  const std::vector<FormalSolution> solutions = verified(system, 2).solutions;
  ASSERT_EQ(solutions.size(), 2U);
  EXPECT_NEAR(number(f, values), 0, 1e-15);
  for (const FormalSolution& solution : solutions) {
    // Delta belongs to u', and is rational in omega only if f vanishes exactly.
    EXPECT_EQ(solution.power.field()->symbols & system.frequency.bit(), 0U);
    EXPECT_NEAR(std::abs(number(solution.power + 1, values) * number(f.derivative(system.variable), values)),
                1, 1e-12);
  }
}

INSTANTIATE_TEST_SUITE_P(Functions, Horizons,
                         testing::Values(Horizon{"1 - 2*r^2/(r^2 + 1/4)^(3/2)", "root(f, 2)"},
                                         Horizon{"1 - 2*r^2/sqrt(r^2 + 1/4)^3", "root(f, 2)"},
                                         Horizon{"1 + r^2*(1 - sqrt(1 + 4/r^3))", "root(f, 2)"},
                                         Horizon{"1 + r^2*(1 - sqrt(1 + 4/r^3))", "1 + sqrt(1/2)"},
                                         Horizon{"1 - 2/r*(1 - exp(-r^3/2))", "root(f, 2)"},
                                         Horizon{"1 - 2/r - 1/(20*sqrt(r))", "root(f, 1)"},
                                         Horizon{"1 - 2/r + log(r)/(5*r^2)", "root(f, 1)"},
                                         Horizon{"1 - 2*erf(r)/r", "root(f, 1)"}));

TEST(Functions, EachExpandsAtOrdinaryAndSingularPoints) {
  const AtomScope atoms;
  for (const std::string term :
       {"sin(r)", "tan(r)", "cosh(r)", "log(1 + r)", "atan(2*r)", "erf(r)", "(1 + r)^sqrt(2)", "sqrt(r)"}) {
    for (const std::string point : {"0", "1"}) {
      SCOPED_TRACE(term + " at " + point);
      EXPECT_EQ(verified(at("matrix [[0, 1], [" + term + "/r, 0]]", point), 4).solutions.size(), 2U);
    }
  }
}

TEST(Functions, SpecialOnesExpandWhereTheyHaveASeries) {
  for (const auto& [term, points] : std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"gamma(r)", {"0", "1/3"}},
           {"polygamma(0, r)", {"0", "2"}},
           {"lambertw(r)", {"0", "2"}},
           {"besselj(1, r)", {"0", "2"}},
           {"besseli(1/2, r)", {"0", "2"}},
           {"bessely(1/2, r)", {"0", "2"}},
           {"(1 + besselk(0, r))", {"2", "infinity"}},
           {"besselk(1, r)/besselk(0, r)", {"infinity"}},
           {"hyp2f1(1/2, 1, 3, -r)", {"0", "2", "infinity"}},
           {"hyp2f1(1/2, 1, 3, 1 - r)", {"0"}}}) {
    for (const std::string& point : points) {
      SCOPED_TRACE(testing::Message() << term << " at " << point);
      const AtomScope atoms;
      EXPECT_EQ(verified(at("matrix [[" + term + "]]", point)).solutions.size(), 1U);
    }
  }
  const AtomScope atoms;
  EXPECT_TRUE(mentions(failure(at("matrix [[gamma(r)]]", "infinity")), "gamma(r)"));
}

TEST(Functions, AGaussianInTheTortoiseCoordinateIsDroppedAtBothEnds) {
  for (const std::string point : {"2", "infinity"}) {
    const AtomScope atoms;
    const System bump = at("matrix [[1/r + exp(-(r + 2*log(r - 2) - 9)^2)]]", point),
                 dip = at("matrix [[exp((r + log(r - 2))^2)]]", point);
    EXPECT_EQ(truncated_system(bump, *bump.at, 1, 3).conditions.dropped.size(), 1U);
    EXPECT_THROW(truncated_system(dip, *dip.at, 1, 3), NoExpansion);
  }
}

TEST(Functions, BranchPointGivesAPuiseuxSeries) {
  const AtomScope atoms;
  // y = exp(2 sqrt(r))
  const SeriesTerms terms = verified(at("matrix [[1/sqrt(r)]]", "0"), 2).solutions[0].series[0];
  ASSERT_EQ(terms.size(), 4U);
  EXPECT_EQ(terms[3].power, Rational(3, 2));
  EXPECT_EQ(terms[3].coefficient, Scalar(Rational(8, 6)));
}

TEST(Functions, AHigherOrderOnlyAddsTerms) {
  const AtomScope atoms;
  // The exponents differ by 7, and the logarithm needs that many terms of the coefficient.
  const System system = at("unknowns y\nequation r^2*y'' = 12*exp(r)*y", "0");
  const auto low = verified(system, 1).solutions, high = verified(system, 10).solutions;
  for (size_t k = 0; k < 2; ++k) EXPECT_EQ(low[k].log, high[k].log);
  EXPECT_EQ(low[0].log + low[1].log, 1);
}

TEST(Functions, FlatTermsAreDroppedAtBothEnds) {
  const AtomScope atoms;
  for (const std::string end : {"infinity", "-infinity"}) {
    const Asymptotics result = verified(at("matrix [[tanh(r) + sqrt(r^2 + 1)/r^2 + sin(r)*sech(r)]]", end));
    const long sign = end == "infinity" ? 1 : -1;
    EXPECT_EQ(result.solutions[0].exponential.at(0).coefficient, Scalar(sign));
    EXPECT_EQ(result.solutions[0].power, Scalar(sign));
    EXPECT_TRUE(mentions(result.notes.at(0), "exp(r)"));
  }
}

TEST(Functions, TheTermWithoutAnExpansionIsNamed) {
  const AtomScope atoms;
  EXPECT_TRUE(mentions(failure(at("matrix [[1 + log(r)/r^2]]", "infinity")), "log(r)"));
  EXPECT_TRUE(mentions(failure(at("matrix [[exp(1/r)]]", "0")), "exp(1/r)"));
  EXPECT_TRUE(mentions(failure(at("matrix [[1 + sin(r)/r]]", "infinity")), "sin(r)"));
  EXPECT_TRUE(mentions(failure(at("matrix [[1 + 1/r^sqrt(2)]]", "infinity")), "r^"));
  EXPECT_EQ(verified(at("matrix [[log(r + 1) - log(r)]]", "infinity")).solutions[0].power, Scalar(1));
}

TEST(Functions, TruncationStopsAtTheObstacle) {
  const AtomScope atoms;
  const TruncatedSystem local = truncated_system(load("matrix [[1 + 2/r + log(r)/r^3]]"), {}, 1, 6);
  EXPECT_EQ(local.order, 2);
  EXPECT_EQ(Scalar(local.obstacle.value()), value_of("log(r)"));
  EXPECT_EQ(local.matrix(0, 0), value_of("-1/r^2 - 2/r"));
}

TEST(Functions, SubstitutionRejectsAWrongTerm) {
  const AtomScope atoms;
  const System system = at(scalar_field_on("1 - 2*r^2/(r^2 + 1/4)^(3/2)"), "infinity");
  FormalSolution solution = verified(system, 5).solutions[0];
  solution.series[0][3].coefficient += Rational(1, 1000);
  EXPECT_FALSE(passes_substitution(system, *system.at, solution, 5));
}

TEST(Functions, RelationsAndHiddenZeros) {
  const AtomScope atoms;
  for (const std::string zero :
       {"sqrt(f)^2 - f", "sin(r)^2 + cos(r)^2 - 1", "exp(r/2)^2 - exp(r)", "cosh(r)^2 - sinh(r)^2 - 1",
        "sin(2*r) - 2*sin(r)*cos(r)", "log(r^2) - 2*log(r)", "cos(pi/3) - 1/2"}) {
    EXPECT_EQ(value_of(zero), Scalar()) << zero;
  }
  EXPECT_NE(value_of("sqrt(r^2) - r"), Scalar());
  EXPECT_TRUE(mentions(load("matrix [[sin(2*r) - 2*sin(r)*cos(r)]]").notes.at(0), "assumed"));
  const System redundant = load("unknowns u\nequation u' = sin(2*r)*u\nequation u' = 2*sin(r)*cos(r)*u");
  EXPECT_EQ(redundant.size(), 1);
  EXPECT_TRUE(is_rational(load("unknowns u\nequation (sqrt(r^2 + 3)*exp(1/r)*u)'' = 0")));
}

TEST(Functions, ZerosCloseTogetherOrFarFromOne) {
  const AtomScope atoms;
  EXPECT_NEAR(number(value_of("root((log(r) - 1)^2 - 10^(-30), 2) - exp(1)")), std::exp(1.0) * 1e-15, 1e-25);
  EXPECT_NEAR(number(value_of("root((log(r) - 1)^2, 1)")), std::exp(1.0), 1e-14);
  EXPECT_NEAR(number(value_of("root(log(r) - 40, 1)/exp(40)")), 1, 1e-14);
  EXPECT_NEAR(number(value_of("root(sqrt(r - 5) - 1/1000, 1)")), 5.000001, 1e-14);
  EXPECT_NEAR(number(value_of("root(sin(r), 7)/pi")), 7, 1e-14);
  EXPECT_TRUE(mentions(refusal("matrix [[root(exp(r) - 2, 2)]]"), "only 1"));
  EXPECT_TRUE(mentions(refusal("matrix [[root(sin(1/r), 1)]]"), "crowd"));
  EXPECT_TRUE(mentions(refusal("matrix [[exp(exp(exp(10)))]]"), "limit"));
}

TEST(Functions, ExponentialsGiveARationalSystem) {
  const AtomScope atoms;
  System system = load(
      "unknowns u\nequation u'' + (omega^2 - 2*sech(r)^2)*u = 0\nboundary -infinity outgoing\nboundary "
      "infinity outgoing");
  const Scalar t = exponential_variable(system).value();
  EXPECT_EQ(t, exp_of(2 * Scalar(system.variable)));
  change_variable(system, {Symbol("t"), t, false});
  EXPECT_TRUE(is_rational(system));
  EXPECT_EQ(system.boundaries.at(0).point.position, Scalar(0));
  // u'' = -u'/t + ..., with sech^2 = 4 t/(1 + t)^2
  const Scalar u(Symbol("t")), omega(system.frequency);
  EXPECT_EQ(system.matrix(1, 0), (8 * u / (1 + u).pow(2) - omega * omega) / (4 * u * u));
}

TEST(Functions, SingularPointsIncludeBranchPoints) {
  const AtomScope atoms;
  const std::vector<SingularPoint> points = singular_points(load("matrix [[1/sqrt(r - 2) + log(r)]]"));
  ASSERT_EQ(points.size(), 3U);
  const auto branch =
      std::ranges::find(points, Scalar(2), [](const SingularPoint& p) { return p.point.position; });
  EXPECT_EQ(branch->ramification, 2);
  EXPECT_EQ(points.back().kind, SingularPoint::Kind::unexpanded);
}

TEST(Normalise, GivesBesselsSeries) {
  const System system = at("unknowns y\nequation r^2*y'' + r*y' + (r^2 - 1/9)*y = 0", "0");
  for (const FormalSolution& solution : verified(system, 3, "y").solutions) {
    EXPECT_EQ(solution.power * solution.power, Scalar(Rational(1, 9)));
    ASSERT_EQ(solution.series[0].size(), 2U);
    EXPECT_EQ(solution.series[0][0].coefficient, Scalar(1));
    EXPECT_EQ(solution.series[0][1].coefficient, -1 / (4 * (solution.power + 1)));
  }
  EXPECT_THROW(verified(system, 3, "z"), InputError);
}

TEST(BoundarySystem, AdjoinsOneRootAlone) {
  const AtomScope atoms;
  const System system = load(scalar_field_on("1 - 2/r + 0.9001^2/r^2 - r^2/150") +
                             "boundary root(f, 2) ingoing\nboundary root(f, 3) outgoing");
  const System own = boundary_system(system, system.boundaries[1]).system;
  EXPECT_EQ(own.field->dimension, 8);
  EXPECT_NEAR(number(*own.boundaries[0].point.position), number(*system.boundaries[1].point.position), 1e-14);
  EXPECT_FALSE(asymptotics(own, {own.boundaries[0].point, 1}).solutions[0].power.is_integer());
}

TEST(BoundarySystem, FindsAPoleThatAtomsHide) {
  const AtomScope atoms;
  for (const std::string position : {"1 + sqrt(1 - (pi/4)^2)", "root(f, 2)"}) {
    const System system =
        load(scalar_field_on("1 - 2/r + (pi/4)^2/r^2") + "boundary " + position + " ingoing");
    const System own = boundary_system(system, system.boundaries[0]).system;
    const Expansion expansion = expand(own.matrix, own.variable, own.boundaries[0].point.position, own.field);
    EXPECT_TRUE(expansion.blocks[0].families[0].exponent.depends_on(own.frequency));
  }
}

TEST(BoundarySystem, KeepsAParameterInsideRoot) {
  const AtomScope atoms;
  LoadOptions options;
  options.use_values = options.symbolic_zeros = true;
  options.keep_symbolic = {"Q"};
  for (const std::string term : {"Q", "Q^2"}) {
    const System system =
        load("parameter Q = 1/2\n" + scalar_field_on("1 - 2/r + " + term + "/r^2 - r^2/150") +
                 "boundary root(f, 2) ingoing",
             options);
    const BoundarySystem own = boundary_system(system, system.boundaries[0]);
    const Scalar position = *own.system.boundaries[0].point.position;
    const Scalar power =
        expand(own.system.matrix, system.variable, position, own.system.field).blocks[0].families[0].exponent;
    Valuation values;
    values.set(Symbol("Q"), Rational(9, 10));
    values.set(system.frequency, Scalar::imaginary_unit());
    const double r = number(position, values), q = term == "Q" ? 0.9 : 0.81;
    EXPECT_TRUE(own.holds_at(values));
    EXPECT_NEAR(1 - 2 / r + q / (r * r) - r * r / 150, 0, 1e-14);
    const double rate = 1 / (2 / (r * r) - 2 * q / (r * r * r) - r / 75), found = number(power, values);
    EXPECT_NEAR(
        std::min(std::abs(std::remainder(found - rate, 1)), std::abs(std::remainder(found + rate, 1))), 0,
        1e-12);
  }
}

}  // namespace
}  // namespace qnmasym
