// A generic result must hold at every value of a parameter that its assumptions allow.
#include <algorithm>
#include <random>
#include <set>

#include "algebra/linear/linear.h"
#include "formal/asymptotics.h"
#include "language/reading.h"

namespace qnmasym {
namespace {

/// A triangular system with entries linear in `a`, so that its solutions need no roots, under a gauge that
/// depends on `a`. Small integer values of `a` then meet every kind of coincidence.
System random_system(std::mt19937& random, int size) {
  System system = load("parameter a\nmatrix [[0]]");
  const Scalar a(Symbol("a")), r(system.variable);
  const auto entry = [&](int lowest, int highest) {
    Scalar sum;
    for (int k = lowest; k <= highest; ++k) {
      const std::vector<Scalar> choices{0, 0, 0, 1, a, a - 1, -a - 1, a * Rational(1, 2)};
      sum += choices[random() % choices.size()] * r.pow(k);
    }
    return sum;
  };
  Matrix m(size, size), gauge = Matrix::identity(size);
  const int pole = 1 + static_cast<int>(random() % 3);
  for (int i = 0; i < size; ++i) {
    for (int j = i; j < size; ++j) m(i, j) = entry(-pole, 0);
    for (int j = 0; j < i; ++j) gauge(i, j) = entry(-1, 0);
  }
  system.matrix = (gauge * m + derivative(gauge, system.variable)) * inverse(gauge);
  return system;
}

bool allowed(const std::vector<Assumption>& assumptions, const Scalar& value) {
  const auto holds = [&](Assumption::Kind kind) {
    return std::ranges::all_of(assumptions, [&](const Assumption& assumption) {
      if (assumption.kind != kind) return true;
      const Scalar here = substitute(assumption.value, Symbol("a"), value);
      return kind == Assumption::Kind::nonzero ? !here.is_zero() : !here.is_integer();
    });
  };
  return holds(Assumption::Kind::nonzero) && holds(Assumption::Kind::non_integer);
}

FormalSolution specialised(FormalSolution solution, const Scalar& value) {
  const auto set = [&](SeriesTerms& terms) {
    for (SeriesTerm& term : terms) term.coefficient = substitute(term.coefficient, Symbol("a"), value);
    std::erase_if(terms, [](const SeriesTerm& term) { return term.coefficient.is_zero(); });
  };
  solution.power = substitute(solution.power, Symbol("a"), value);
  set(solution.exponential);
  std::ranges::for_each(solution.series, set);
  return solution;
}

/// Upsilon + Delta and the leading term, which together tell independent solutions apart.
std::string signature(const FormalSolution& solution) {
  std::string text = Notation()(solution.power);
  for (const SeriesTerm& term : solution.exponential)
    text += ", " + Notation()(term.coefficient) + " z^" + term.power.str();
  std::pair leading(1, 0);
  for (int i = 0; i < std::ssize(solution.series); ++i) {
    for (const SeriesTerm& term : solution.series[i]) {
      if (term.power.is_zero()) leading = std::min(leading, {-term.log, i});
    }
  }
  return text + "; " + std::to_string(leading.first) + ", " + std::to_string(leading.second);
}

std::multiset<std::string> signatures(const std::vector<FormalSolution>& solutions) {
  std::multiset<std::string> all;
  for (const FormalSolution& solution : solutions) all.insert(signature(solution));
  return all;
}

TEST(Assumptions, AllowOnlyValuesWhereTheResultHolds) {
  const AsymptoticsRequest request{{"", Scalar(0)}, 5};
  int checked = 0;
  for (int seed = 0; seed < 120; ++seed) {
    std::mt19937 random(seed);
    const System system = random_system(random, 2 + seed % 2);
    const Asymptotics generic = asymptotics(system, request);
    for (int halves = -4; halves <= 4; ++halves) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", a = " << halves << "/2");
      const Rational value(halves, 2);
      if (!allowed(generic.assumptions, value)) continue;
      ++checked;
      System special = system;
      special.matrix = system.matrix.map([&](const Scalar& x) { return substitute(x, Symbol("a"), value); });
      std::vector<FormalSolution> solutions;
      for (const FormalSolution& solution : generic.solutions) {
        solutions.push_back(specialised(solution, value));
        EXPECT_TRUE(
            residual({special.matrix, special.variable, Scalar(0), special.field, {}}, solutions.back(), 5)
                .passed);
      }
      EXPECT_EQ(signatures(solutions), signatures(asymptotics(special, request).solutions));
    }
  }
  EXPECT_GT(checked, 300);
}

TEST(Assumptions, NameNoNeedlessPivot) {
  const Asymptotics result = asymptotics(load(catalogue_text("axial.sys")), {});
  ASSERT_EQ(result.assumptions.size(), 1);
  EXPECT_EQ(result.assumptions[0].value, value_of("omega"));
}

}  // namespace
}  // namespace qnmasym
