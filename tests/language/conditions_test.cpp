#include "language/reading.h"

namespace qnmasym {
namespace {

using Rows = std::vector<std::vector<Scalar>>;

Rows rows(const std::string& text) {
  const System system = load(text);
  Rows found;
  for (const LinearCondition& condition : system.boundaries.at(0).linear) found.push_back(condition.row);
  return found;
}

const std::string airy = "unknowns u, v\nequation u'' = r*u\nequation v = r*u'\n";

TEST(Conditions, AreRowsThatMultiplyY) {
  EXPECT_EQ(rows(airy + "boundary 2 where u' = omega*u"), (Rows{{value_of("-omega"), 1}}));
  EXPECT_EQ(rows(airy + "boundary 2 where u''' = 0"), (Rows{{1, value_of("r")}}));
  EXPECT_EQ(rows(airy + "boundary infinity where v'"), (Rows{{value_of("r^2"), 1}}));
  EXPECT_EQ(rows("boundary 0 where Y1' = Y2\nmatrix [[1, 0], [0, 1]]"), (Rows{{1, -1}}));
}

TEST(Conditions, MayNameTheirOwnPoint) {
  EXPECT_EQ(rows(airy + "boundary 2 where u'(2) = 3*u[2]"), (Rows{{-3, 1}}));
  EXPECT_TRUE(mentions(refusal(airy + "boundary 2 where u(3) = 0"), "ambiguous"));
  for (const char* slope :
       {"D(u)(2)", "(D(u))( 2 )", "Derivative[1][u][2]", "u'[ 2 ]", "at(u', 2)", "u'(1 + 1*1 - 0)",
        R"(\frac{du}{dr}(2))", R"(\partial_r u(2))", R"(u^{\prime}\left(2\right))"}) {
    const std::string point = std::string(slope).ends_with("0)") ? "1 + 1*1 - 0" : "2";
    EXPECT_EQ(rows(airy + "boundary " + point + " where " + slope + " = u(2)"), (Rows{{-1, 1}})) << slope;
  }
  EXPECT_EQ(rows(airy + "boundary 0 where (r*u)'(0) = 0"), (Rows{{1, value_of("r")}}));
  EXPECT_EQ(rows(airy + "point h = 3\nboundary h where (r u')(3) = u(h)"), (Rows{{-1, value_of("r")}}));
  for (const char* elsewhere : {"D(u)(0)", "u'[0]", "at(u, 0)", "(r*u)(0)", "u(1/2)", "(r*u(2))'"})
    EXPECT_TRUE(mentions(refusal(airy + "boundary 2 where u = " + elsewhere), "error")) << elsewhere;
}

TEST(Conditions, MayBeChained) {
  for (const std::string both : {"u(2) = u'(2) = 0", "u[2] == 0 && u'[2] == 0",
                                 "u, Subs(Derivative(u(r), r), r, 2)", "u = u(r).diff(r).subs(r, 2) = 0"})
    EXPECT_EQ(rows(airy + "boundary 2 where " + both), (Rows{{1, 0}, {0, 1}})) << both;
}

TEST(Conditions, KeepTheirTextAndPlace) {
  const Boundary boundary = load(airy + "boundary 2 where (r-1)u' = -u/2").boundaries.at(0);
  EXPECT_EQ(boundary.condition, Condition::linear);
  EXPECT_EQ(boundary.linear.at(0).text, "(r - 1)*u' = -u/2");
  EXPECT_EQ(boundary.place, "test.sys:4:1");
}

TEST(Conditions, ByName) {
  const std::string pair = "unknowns u, v, w\nequation u'' = v\nequation v'' = u\nequation w = u + v\n";
  EXPECT_EQ(rows(pair + "boundary 0 dirichlet"), (Rows{{1, 0, 0, 0}, {0, 0, 1, 0}}));
  EXPECT_EQ(rows(pair + "boundary 0 neumann"), (Rows{{0, 1, 0, 0}, {0, 0, 0, 1}}));
}

TEST(Conditions, UseThePieceInsideTheBoundaries) {
  const System system = load(
      "unknowns u\nequation u'' = if(r < 0, 2, if(r < 1, 3, 4))*u\nboundary 1 where u'' = u'\nboundary 0 "
      "where u'' = u'");
  for (const Boundary& boundary : system.boundaries)
    EXPECT_EQ(boundary.linear.at(0).row, (std::vector<Scalar>{3, -1}));
}

TEST(Conditions, AreNotCountedAtASingularPoint) {
  EXPECT_EQ(
      refusal(
          "unknowns u\nequation u'' = u/r^2\nboundary 0 where u = 0, u' = 0, u'' = 0\nboundary 1 dirichlet"),
      "accepted");
}

TEST(Conditions, Faults) {
  expect_refusals({{"unknowns u\nequation u''' = u\nboundary 0 dirichlet\nboundary 1 where u", "4:12",
                    "too few conditions: 2 are given (1 and 1), but a system of size 3 needs 3"},
                   {"unknowns u\nequation u'' = exp(r)*u\nboundary 0 where u, u'\nboundary 1 neumann", "4:12",
                    "too many conditions: 3"},
                   {"unknowns u\nequation u'' = u\nboundary 0 where u = 0, u'' = r*u'", "3:25", "dependent"},
                   {"unknowns u\nequation u'' = u\nboundary 0 where r*u = 0", "3:18", "every solution"},
                   {"unknowns u\nequation u'' = u\nboundary infinity where u, 2*u", "3:28", "dependent"},
                   {"unknowns u\nequation u'' = u\nboundary 0 where u = 1", "3:22", "homogeneous"},
                   {"unknowns u\nequation u'' = u\nboundary 0 where u*u' = 0", "3:20", "linear"},
                   {"boundary 0 dirichelt", "1:12", "did you mean 'dirichlet'"}});
}

}  // namespace
}  // namespace qnmasym
