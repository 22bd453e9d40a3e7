#include "algebra/field/polynomial.h"
#include "language/reading.h"

namespace qnmasym {
namespace {

LoadOptions changed(const std::string& variable) {
  LoadOptions options;
  options.variable = variable;
  return options;
}

LoadOptions gauged(const std::string& gauge) {
  LoadOptions options;
  options.gauge = gauge;
  return options;
}

const std::string wave =
    "parameter rs = 1\nunknowns y\nequation y'' = r^2*y\ntortoise 1/r\npoint horizon = rs\n"
    "at infinity\nboundary horizon ingoing\nboundary infinity outgoing";

TEST(Gauge, AFundamentalMatrixLeavesTheZeroSystem) {
  const System system = load("unknowns y\nequation r^2*y'' = 2*y", gauged("[[r^2, 1/r], [2*r, -1/r^2]]"));
  EXPECT_TRUE(system.matrix.is_zero());
  EXPECT_EQ(system.unknowns, (std::vector<std::string>{"X1", "X2"}));
  ASSERT_EQ(system.eliminated.size(), 1);
  EXPECT_EQ(system.eliminated[0].row, (std::vector{value_of("r^2"), value_of("1/r")}));
}

TEST(Gauge, MustFitAndBeInvertible) {
  EXPECT_TRUE(mentions(refusal(wave, gauged("[[r, 1], [r^2, r]]")), "singular"));
  EXPECT_TRUE(mentions(refusal(wave, gauged("[[r]]")), "2 by 2"));
}

TEST(Variable, MapsTheMatrixThePointsAndTheTortoiseFactor) {
  const System system = load(wave, changed("u = rs/r"));
  EXPECT_EQ(system.matrix,
            load("variable u\nparameter rs\nunknowns y\nequation u^2*(u^2*y')' = rs^4/u^2*y").matrix);
  EXPECT_EQ(system.tortoise, -Scalar(system.variable).pow(3) / value_of("rs^2"));
  EXPECT_EQ(system.points[0].position, Scalar(1));
  EXPECT_EQ(system.at->position, Scalar(0));
  EXPECT_EQ(system.boundaries[1].point.position, Scalar(0));
}

TEST(Variable, BothDirectionsAgree) {
  const System forwards = load(wave, changed("u = 2*rs/r - 1")),
               backwards = load(wave, changed("r = 2*rs/(u + 1)"));
  EXPECT_EQ(forwards.matrix, backwards.matrix);
  EXPECT_EQ(forwards.tortoise, backwards.tortoise);
  EXPECT_EQ(backwards.boundaries[1].point.position, Scalar(-1));
}

TEST(Variable, MayBeOfHigherDegree) {
  EXPECT_EQ(load(wave, changed("u = r^2")).matrix,
            load("variable u\nunknowns y\nequation 4*u*y'' + 2*y' = u*y").matrix);
  EXPECT_EQ(load(wave, changed("r = u^2")).points[0].position->pow(2), value_of("rs"));
  EXPECT_TRUE(mentions(refusal(wave, changed("u = r^3")), "not rational in u"));
}

TEST(Variable, KeepsTheSideFromWhichInfinityIsReached) {
  EXPECT_TRUE(load(wave, changed("u = -r")).boundaries[1].point.negative);
  EXPECT_FALSE(load(wave, changed("u = 1/(r - rs)")).boundaries[0].point.negative);
  EXPECT_TRUE(load(wave, changed("u = 1/(rs - r)")).boundaries[0].point.negative);
}

TEST(Variable, DropsBoundariesWhenTheIntervalIsTorn) {
  const System system = load(wave, changed("u = 1/(r - 3)"));
  EXPECT_TRUE(system.boundaries.empty());
  EXPECT_TRUE(mentions(system.notes.at(0), "boundaries are left out"));
}

TEST(Variable, RefusesWhatIsNoRationalChange) {
  EXPECT_TRUE(mentions(refusal(wave, changed("u = rs")), "must depend on r"));
  EXPECT_TRUE(mentions(refusal(wave, changed("y = 1/r")), "does not use"));
  EXPECT_TRUE(mentions(refusal(wave, changed("u = r + exp(r)")), "cannot be inverted"));
  EXPECT_TRUE(mentions(refusal(wave, changed("u = omega*r")), "frequency"));
}

}  // namespace
}  // namespace qnmasym
