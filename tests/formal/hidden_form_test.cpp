#include "formal/hidden_form.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>

#include "algebra/field/valuation.h"
#include "formal/residual.h"

namespace qnmasym {
namespace {

constexpr double tolerance = 1e-9;

Invariant invariant(const FormalSolution& solution, const Valuation& values, int direction) {
  Invariant result{{}, values(solution.power * direction).to_complex(), solution.ramification};
  for (const SeriesTerm& term : solution.exponential) {
    result.exponential.emplace_back(term.power * direction, values(term.coefficient).to_complex());
  }
  return result;
}

bool agree(const Invariant& a, const Invariant& b) {
  const Complex steps = (a.exponent - b.exponent) * static_cast<double>(b.ramification);
  return std::abs(steps - std::round(steps.real())) < tolerance &&
         std::ranges::equal(a.exponential, b.exponential, [](const auto& x, const auto& y) {
           return x.first == y.first && std::abs(x.second - y.second) < tolerance * std::abs(y.second);
         });
}

/// Whether found[k...] can be matched one to one with the expected invariants.
bool match(const std::vector<Invariant>& found, std::vector<Invariant> expected, size_t k = 0) {
  if (k == found.size()) return expected.size() == k;
  for (size_t j = k; j < expected.size(); ++j) {
    std::swap(expected[k], expected[j]);
    if (agree(found[k], expected[k]) && match(found, expected, k + 1)) return true;
  }
  return false;
}

void check(int seed, int size) {
  SCOPED_TRACE(testing::Message() << "seed " << seed << ", size " << size);
  constexpr int order = 6;
  std::mt19937 random(seed);
  const auto [problem, expected, logs] = hidden_form(random, size);
  const Expansion expansion = expand(problem.matrix, problem.variable, problem.position, problem.field);
  std::vector<Invariant> found;
  int highest_log = 0;
  for (const FormalSolution& solution : formal_solutions(problem, expansion, order)) {
    EXPECT_TRUE(residual(problem, solution, order).passed);
    highest_log = std::max(highest_log, solution.log);
    for (const Valuation& values : root_choices(solution.field)) {
      found.push_back(invariant(solution, values, problem.position ? 1 : -1));
    }
  }
  EXPECT_TRUE(match(found, expected));
  EXPECT_EQ(highest_log, logs);
}

TEST(HiddenForm, SmallSystemsKeepTheirInvariants) {
  for (int seed = 0; seed < 100; ++seed) check(seed, 1 + seed % 5);
}

// Takes minutes: formal_tests --gtest_also_run_disabled_tests --gtest_filter='*Thousands*'
TEST(HiddenForm, DISABLED_ThousandsUpToSizeEight) {
  for (int seed = 1000; seed < 4000; ++seed) check(seed, 1 + seed % 8);
}

}  // namespace
}  // namespace qnmasym
