#include "report/asymptotics.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "algebra/samples.h"
#include "language/reading.h"
#include "report/info.h"

namespace qnmasym {
namespace {

using Json = nlohmann::json;

Json json_of(const std::string& text, int order) {
  const System system = load(text);
  return Json::parse(asymptotics_json(system, asymptotics(system, {system.at.value_or(Point()), order})));
}

TEST(AsymptoticsJson, GivesTheExactSolutionOfATriangularSystem) {
  const Json solutions = json_of("matrix [[1, r^2], [0, -1]]", 3)["solutions"];
  const Json expected = Json::parse(R"({
    "exponential": [{"power": "1", "coefficient": "-1"}], "power": "2", "where": [],
    "series": [{"power": "0", "log": 0, "coefficients": ["1", "0"]},
               {"power": "-1", "log": 0, "coefficients": ["1", "0"]},
               {"power": "-2", "log": 0, "coefficients": ["1/2", "-2"]}]})");
  EXPECT_EQ(solutions.size(), 2);
  EXPECT_EQ(std::ranges::count(solutions, expected), 1);
}

TEST(AsymptoticsJson, NamesRootsOfHigherDegree) {
  const Json json = json_of("unknowns y\nequation y''' = 2*y\npoint p = root(r^3 - 5, 1)", 1);
  EXPECT_EQ(json["where"][0]["value"], "1.709975947");
  ASSERT_EQ(json["solutions"].size(), 1);
  EXPECT_EQ(json["solutions"][0]["where"][0]["polynomial"], "a1^3 - 2");
}

TEST(AsymptoticsJson, ListsAssumptions) {
  EXPECT_EQ(json_of("parameter a, b\nmatrix [[a/r, 1/b], [0, 0]]\nat 0", 3)["assumptions"],
            Json({"b != 0", "a is not an integer"}));
}

TEST(AsymptoticsPage, ShowsLateUnknownsStepsAndResiduals) {
  const System system = load("unknowns u, v\nmatrix [[1, r^4], [0, -1]]");
  const Asymptotics result = asymptotics(system, {{}, 3, true, true, true});
  const std::string text = asymptotics_page(system, result, Style::plain);
  for (const char* part :
       {"F[v] = O(1/r^3)", "v ~ -2*exp(-r)\n", "Step 1: shearing", "solves the system exactly"}) {
    EXPECT_TRUE(mentions(text, part));
  }
  const std::string latex = asymptotics_page(system, result, Style::latex);
  EXPECT_TRUE(mentions(latex, "v \\sim -2 \\exp(-r)"));
  EXPECT_EQ(std::ranges::count(latex, '{'), std::ranges::count(latex, '}'));
  EXPECT_EQ(std::ranges::count(latex, '$') % 2, 0);
}

TEST(AsymptoticsMathematica, UsesItsSyntax) {
  const System system = load("parameter m_1\nunknowns y\nequation y'' = (m_1 + omega)*y");
  const std::string text = asymptotics_mathematica(system, asymptotics(system, {}));
  EXPECT_TRUE(mentions(text, "\"Upsilon\" -> -Sqrt[\\[Omega] + m$1]*r,"));
  EXPECT_TRUE(mentions(text, "\"Assumptions\" -> {\\[Omega] + m$1 != 0}"));
}

TEST(Notation, PlainTextReadsBackAsTheSameValue) {
  RandomScalars samples(11);
  Valuation values;
  values.set(samples.u, Rational(3, 7));
  values.set(samples.v, Rational(5, 11) + Scalar::imaginary_unit());
  for (int round = 0; round < 100; ++round) {
    Scalar value = samples.polynomial(5);
    value = value * samples.polynomial(5) + round % 3;
    value = value / samples.nonzero(5);
    for (const std::string& text : {Notation()(value), Notation().exponent(value)}) {
      const Scalar read = load("parameter u, v\nmatrix [[" + text + "]]").matrix(0, 0);
      EXPECT_LT((values(read) - values(value)).size(), 1e-25L) << text;
    }
  }
}

TEST(Info, GivesRankAndRamification) {
  const System system = load("unknowns y\nequation y'' = r*y");
  const Info info{system, singular_points(system), system, {}};
  EXPECT_TRUE(mentions(info_text(info), "r = infinity: irregular, rank 3/2, ramification 2"));
  const Json point = Json::parse(info_json(info))["singular_points"][0];
  EXPECT_EQ(point["rank"], "3/2");
  EXPECT_EQ(point["solutions"][1]["power"], "1/4");
}

}  // namespace
}  // namespace qnmasym
