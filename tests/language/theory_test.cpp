#include <algorithm>

#include "language/reading.h"
#include "language/theory/load_background.h"
#include "theory/action.h"

namespace qnmasym {
namespace {

std::string schwarzschild_theory(const std::string& statements) {
  return "parameter rs = 1, l = 2\nlet f = 1 - rs/r\ntheory\nmetric -f*dt^2 + dr^2/f + r^2*dOmega^2\n" +
         statements + "\nend\n";
}

bool are_proportional(const Combination& a, const Combination& b) {
  return a.size() == b.size() && std::ranges::equal(a, b, [&](const auto& x, const auto& y) {
           return x.first == y.first && x.second * b.begin()->second == y.second * a.begin()->second;
         });
}

/// The typed equations that are no multiple of a derived one, and the derived ones.
std::pair<std::vector<Combination>, std::vector<Combination>> unmatched(const std::string& sector,
                                                                        const std::string& typed) {
  const WrittenEquations derived = load(schwarzschild_theory("lagrangian R\nperturb " + sector)).written;
  WrittenEquations expected = load(catalogue_text(typed)).written;
  EXPECT_EQ(derived.unknowns, expected.unknowns);
  EXPECT_EQ(derived.equations.size(), expected.equations.size());
  std::erase_if(expected.equations, [&](const Combination& equation) {
    return std::ranges::any_of(derived.equations,
                               [&](const Combination& own) { return are_proportional(own, equation); });
  });
  return {expected.equations, derived.equations};
}

TEST(TheoryBlock, GivesTheLinearisedEinsteinEquations) {
  EXPECT_TRUE(unmatched("axial l", "axial_einstein.sys").first.empty());
  auto [left, derived] = unmatched("polar l", "polar_einstein.sys");
  // The typed angular equation is the derived trace less a multiple of the tracefree part, H0 - H2.
  ASSERT_EQ(left.size(), 1);
  Combination& trace = derived[5];
  trace.at({3, 0}) += trace.extract({2, 0}).mapped();
  EXPECT_TRUE(are_proportional(trace, left[0]));
}

TEST(TheoryBlock, GaussBonnetChangesNothing) {
  const std::string term = "3*(R^2 - 4*Ricci[a, b]^2 + Riemann[μ, ν, c, d] Riemann[μ, ν, c, d])";
  EXPECT_EQ(load(schwarzschild_theory("lagrangian R + " + term + "\nperturb polar l")).matrix,
            load(catalogue_text("polar_einstein.sys")).matrix);
}

TEST(TheoryBlock, CountsTheDegreesOfFreedom) {
  const auto size = [](const std::string& statements) {
    return load(schwarzschild_theory(statements)).size();
  };
  const std::string proca = "vector A = 0\nlagrangian A[a, b]*(A[a, b] - A[b, a]) + ";
  EXPECT_EQ(size(proca + "0\nperturb polar l of A"), 2);
  EXPECT_EQ(size(proca + "A[a]*A[a]\nperturb polar l of A"), 4);
  EXPECT_EQ(size(proca + "A[a]*A[a]\nperturb polar 0 of A"), 2);
  EXPECT_EQ(size("lagrangian R + R^2\nperturb polar 2"), 4);
  EXPECT_EQ(size("lagrangian R + R^2\nperturb polar 0"), 2);
  EXPECT_EQ(size("lagrangian R + Ricci[a, b]*Ricci[a, b] - R^2/3\nperturb axial 2"), 6);
  EXPECT_EQ(size("lagrangian R + Ricci[a, b]*Ricci[a, b] - R^2/3\nperturb polar 0"), 2);
}

TEST(TheoryBlock, GivesTheEquationsOfTheBackground) {
  const BackgroundProblem problem = load_background_problem(
      {"test.sys", "theory\nmetric -A*dt^2 + dr^2/(1 - 2*m/r) + r^2*dOmega^2\nlagrangian R\nend"});
  const Scalar r(Symbol("r")), A(Symbol("A")), m(Symbol("m"));
  EXPECT_EQ(problem.unknowns, (std::vector<std::string>{"A", "m"}));
  ASSERT_EQ(problem.equations.size(), 3);
  EXPECT_EQ(problem.equations[0].residual, Scalar(Symbol("m'")));
  EXPECT_TRUE(
      (problem.equations[1].residual / (r * (r - 2 * m) * Scalar(Symbol("A'")) - 2 * m * A)).is_rational());
  EXPECT_TRUE(problem.equations[2].is_implied);
}

TEST(TheoryBlock, KeepsTheBianchiIdentityOnASolvedBackground) {
  const std::string file = R"(background
      unknowns A, B
      equation r*B' + B - 1 = 0
      equation r*B*A' = A*(1 - B)
      boundary 2 where A = 0, B = 0
      boundary infinity where A = 1
      guess A = 1 - 2/r, B = 1 - 2/r
    end
    theory
      metric -A*dt^2 + dr^2/B + r^2*dOmega^2
      perturb polar 2
      lagrangian R)";
  EXPECT_EQ(load(file + "\nend").size(), 2);
  EXPECT_THROW(load(file + " - 1e-9\nend"), InputError);
}

TEST(TheoryBlock, NamesItsFaults) {
  const std::string polar = "\nperturb polar l";
  const std::vector<std::array<std::string, 3>> faults{
      {"lagrangian R + Ricci[a, b]" + polar, "5:16", "free indices a, b"},
      {"lagrangian Ricci[a, a]*Ricci[a, a]" + polar, "5:24", "more than twice"},
      {"lagrangian Ricci[a]" + polar, "5:12", "needs 2 indices"},
      {"lagrangian Ricci[a, -b]" + polar, "5:21", "all written alike"},
      {"lagrangian R[a, b]*R[a, b]" + polar, "5:12", "write Ricci[a, b]"},
      {"lagrangian Rieman[a, b, a, b]" + polar, "5:12", "did you mean 'Riemann'"},
      {"lagrangian Riemann[a, b, a, b, c, c, d, d]" + polar, "5:12", "limit of 6"},
      {"lagrangian R - 2" + polar, "3:1", "does not solve the field equations"},
      {"lagrangian f*R" + polar, "5:12", "covariant"},
      {"lagrangian R + sqrt(R)" + polar, "5:1", "no second derivative"},
      {"scalar phi = 0\nlagrangian phi[a]^2 + sqrt(phi^4)" + polar + " of phi", "6:23",
       "no second derivative"},
      {"lagrangian R\nperturb polar 0", "3:1", "nothing moves"},
      {"lagrangian R\nperturb axial 0", "6:1", "no axial perturbation"},
      {"lagrangian R\nperturb odd l", "6:9", "axial, polar or dirac"},
      {"scalar phi = 0\nlagrangian phi[a]^2" + polar, "7:1", "with 'of'"},
      {"scalar phi' = 1/r\nlagrangian R + phi^2" + polar, "6:1", "only phi' is given"},
      {"vector A = cos(theta)*dphi\nlagrangian A[a]^2 + A[a, b]^2" + polar + " of A", "6:1",
       "magnetic charge"},
      {"vector A = dt^2\nlagrangian R" + polar, "5:12", "a vector is"},
      {"lagrangian R", "3:1", "no 'perturb'"},
      {"unknowns u", "5:1", "a theory block holds"}};
  for (const auto& [statements, place, cause] : faults)
    expect_refusals({{schwarzschild_theory(statements).c_str(), place.c_str(), cause.c_str()}});
  expect_refusals(
      {{"parameter R = 1\ntheory\nmetric -dt^2 + dr^2 + r^2*dOmega^2\nlagrangian R\nperturb polar 2\nend",
        "4:12", "also declares"},
       {"theory\nmetric dt^2 - dr^2 - r^2*dOmega^2\nperturb dirac 1\nend", "2:8", "signature"},
       {"theory\nmetric -dt^2 + dr^2 + r^2*dOmega^2 + dt\nperturb dirac 1\nend", "2:8", "a metric is"},
       {"theory\nmetric -dt^2 + dr^2 + r^2*dOmega^2\n", "1:1", "never closed"}});
}

}  // namespace
}  // namespace qnmasym
