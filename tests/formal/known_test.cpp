// Solutions that are known in closed form.
#include <algorithm>

#include "formal/asymptotics.h"
#include "formal/singular_points.h"
#include "language/reading.h"

namespace qnmasym {
namespace {

Asymptotics solved(const std::string& text, const std::string& point, int order,
                   std::vector<Setting> settings = {}) {
  LoadOptions options;
  options.at = point;
  options.settings = std::move(settings);
  const System system = load(text, options);
  Asymptotics result = asymptotics(system, {*system.at, order, false, true});
  EXPECT_TRUE(std::ranges::all_of(result.residuals, &Residual::passed));
  return result;
}

Scalar coefficient(const SeriesTerms& terms, const Rational& power, int log = 0) {
  const auto found =
      std::ranges::find_if(terms, [&](const SeriesTerm& t) { return t.power == power && t.log == log; });
  return found == terms.end() ? Scalar() : found->coefficient;
}

const FormalSolution& with_power(const Asymptotics& result, const Scalar& power) {
  return result.solutions.at(std::ranges::find(result.solutions, power, &FormalSolution::power) -
                             result.solutions.begin());
}

// Gravitational waves turn with the frequency; the scalar pair only grows or decays.
TEST(Known, BclScalarPairDoesNotPropagate) {
  const std::vector<Setting> settings{{"rp", "1"}, {"rm", "11/50"}, {"l", "2"}, {"omega", "3/5"}};
  for (const std::string point : {"infinity", "horizon"}) {
    int waves = 0, standing = 0;
    for (const FormalSolution& solution :
         solved(catalogue_text("bcl_polar.sys"), point, 1, settings).solutions) {
      const Scalar phase = point == "infinity" ? coefficient(solution.exponential, 1) : solution.power;
      ++(std::abs(root_choices(solution.field).at(0)(phase).to_complex().imag()) > 1e-12 ? waves : standing);
    }
    EXPECT_EQ(waves, 2) << point;
    EXPECT_EQ(standing, 2) << point;
  }
}

TEST(Known, SchwarzschildWaves) {
  for (const std::string sign : {"+", "-"}) {
    const Scalar phase = value_of(sign + "I*omega*rs");
    for (const char* file : {"axial.sys", "polar.sys"}) {
      const Asymptotics far = solved(catalogue_text(file), "infinity", 3);
      EXPECT_EQ(coefficient(with_power(far, phase + 1).exponential, 1), value_of(sign + "I*omega"));
      const Asymptotics near = solved(catalogue_text(file), "horizon", 3);
      EXPECT_EQ(with_power(near, phase - 1).series[0][0].power, 1);
      EXPECT_EQ(with_power(near, phase - 1).series[1][0].power, 0);
    }
  }
}

TEST(Known, AiryCoefficients) {
  // DLMF 9.7.2: y = exp(+-zeta) r^(-1/4) sum of (+-1)^k u_k/zeta^k, with zeta = 2/3 r^(3/2)
  const Asymptotics result = solved("unknowns y\nequation y'' = r*y", "infinity", 20);
  ASSERT_EQ(result.solutions.size(), 2);
  for (const FormalSolution& solution : result.solutions) {
    const Scalar zeta = coefficient(solution.exponential, {3, 2});
    EXPECT_EQ(zeta * zeta, Scalar(Rational(4, 9)));
    EXPECT_EQ(solution.power, Scalar(Rational(1, 4)));
    Scalar expected = coefficient(solution.series[0], {-1, 2});
    for (long k = 1; k < 13; ++k) {
      expected *= Rational((6 * k - 5) * (6 * k - 3) * (6 * k - 1), (2 * k - 1) * 216 * k) / zeta;
      EXPECT_EQ(coefficient(solution.series[0], {-1 - 3 * k, 2}), expected);
    }
  }
}

TEST(Known, BesselLogarithmComesLate) {
  // Y_2 is r^-2 (1 + r^2/4 - r^4 log(r)/16 + ...) up to a factor.
  const std::string bessel = "matrix [[0, 1/r], [4/r - r, 0]]";
  EXPECT_EQ(with_power(solved(bessel, "0", 1), -2).log, 1);
  const Asymptotics result = solved(bessel, "0", 5);
  EXPECT_EQ(coefficient(with_power(result, -2).series[0], 2), Scalar(Rational(1, 4)));
  EXPECT_EQ(coefficient(with_power(result, -2).series[0], 4, 1), Scalar(Rational(-1, 16)));
  EXPECT_EQ(with_power(result, 2).log, 0);
  EXPECT_EQ(coefficient(with_power(result, 2).series[0], 2), Scalar(Rational(-1, 12)));
}

TEST(Known, RamifiedFiveByFive) {
  // In w = z^(1/6): dUpsilon/dw = c w^19 + 2 w^11 + ... with c^3 = -648, or +-6 I w^20 + 3 w^11 + ...
  const Asymptotics result = solved(catalogue_text("ramified_5x5.sys"), "infinity", 4);
  ASSERT_EQ(result.solutions.size(), 3);
  for (const FormalSolution& solution : result.solutions) {
    const bool cubic = solution.ramification == 3;
    const SeriesTerm& leading = solution.exponential[0];
    EXPECT_EQ(leading.power * 6, cubic ? 20 : 21);
    EXPECT_EQ((leading.coefficient * leading.power * 6).pow(solution.ramification),
              Scalar(cubic ? -648 : -36));
    EXPECT_EQ(coefficient(solution.exponential, 2) * 12, Scalar(cubic ? 2 : 3));
  }
}

TEST(Known, AnExcludedValueIsReducedAfresh) {
  const Asymptotics result =
      solved(catalogue_text("regge_wheeler.sys"), "infinity", 3, {{"omega", "0"}, {"l", "2"}});
  EXPECT_TRUE(with_power(result, 3).exponential.empty());
  EXPECT_TRUE(with_power(result, -2).exponential.empty());
}

TEST(Known, EliminatedUnknownsFollowTheirRelation) {
  const Asymptotics result = solved("unknowns u, v\nequation u' = u\nequation r*(1 - r)*v = u", "0", 4);
  // v = exp(r)/(r (1 - r)) has the partial sums of e as its coefficients.
  Rational term = 1, sum = 0;
  for (int k = 0; k <= 4; term = term / ++k) {
    sum = sum + term;
    EXPECT_EQ(coefficient(result.solutions.at(0).derived.at(0), k - 1), Scalar(sum));
  }
}

TEST(Residual, NoticesAnyWrongPart) {
  const System system = load("unknowns y\nequation y'' = r*y");
  const LocalProblem problem{system.matrix, system.variable, std::nullopt, system.field, {}};
  const FormalSolution right = asymptotics(system, {{}, 6}).solutions[0];
  EXPECT_TRUE(residual(problem, right, 6).passed);
  EXPECT_FALSE(residual(problem, right, 9).passed);
  std::vector<FormalSolution> wrong(3, right);
  wrong[0].power += 1;
  wrong[1].exponential[0].coefficient *= 2;
  wrong[2].series[1][2].coefficient += 1;
  for (const FormalSolution& solution : wrong) EXPECT_FALSE(residual(problem, solution, 6).passed);
}

TEST(SingularPoints, PolarSectorHasAnApparentOne) {
  using Kind = SingularPoint::Kind;
  const std::vector<SingularPoint> points = singular_points(load(catalogue_text("polar.sys")));
  ASSERT_EQ(points.size(), 4);
  for (const SingularPoint& point : points) {
    if (!point.point.position) {
      EXPECT_EQ(point.kind, Kind::irregular);
      EXPECT_EQ(point.rank, 1);
    } else {
      EXPECT_EQ(point.kind,
                point.point.position == value_of("-3*rs/(2*lambda)") ? Kind::apparent : Kind::regular);
    }
  }
}

TEST(SingularPoints, ListsPolesAndNotTheirConjugates) {
  const std::vector<SingularPoint> points =
      singular_points(load("matrix [[1/(r - sqrt(2))^2 + 1/(r^3 - 5)]]"));
  ASSERT_EQ(points.size(), 3);
  EXPECT_EQ(std::ranges::count(points, SingularPoint::Kind::irregular, &SingularPoint::kind), 1);
  EXPECT_EQ(points.back().kind, SingularPoint::Kind::ordinary);
}

}  // namespace
}  // namespace qnmasym
