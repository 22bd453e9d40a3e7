#include "formal/hidden_form.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>

#include "algebra/valuation.h"
#include "formal/residual.h"

namespace qnmasym {
namespace {

constexpr double tolerance = 1e-9;

/// A square root in a solution means the principal one, and a named root each of its values.
std::vector<Valuation> valuations(const FieldPtr& top) {
  std::vector<Valuation> all(1);
  for (const FieldPtr& field : storeys(ground_field(), top)) {
    std::vector<Valuation> next;
    for (const Valuation& below : all) {
      std::vector<Ball> roots = below.roots(field);
      if (field->degree == 2) roots.resize(1);
      for (const Ball& root : roots) next.emplace_back(below).choose(field, root);
    }
    all = std::move(next);
  }
  return all;
}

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

int highest_log(const Expansion& expansion) {
  size_t logs = 1;
  for (const Block& block : expansion.blocks) {
    for (const Family& family : block.families) {
      for (const auto& term : family_series(block, family, 0)) logs = std::max(logs, term.size());
    }
  }
  return static_cast<int>(logs) - 1;
}

void check(int seed, int size) {
  SCOPED_TRACE(testing::Message() << "seed " << seed << ", size " << size);
  constexpr int order = 6;
  std::mt19937 random(seed);
  const auto [problem, expected, logs] = hidden_form(random, size);
  const Expansion expansion = expand(problem.matrix, problem.variable, problem.position, problem.field);
  std::vector<Invariant> found;
  for (const FormalSolution& solution : formal_solutions(problem, expansion, order)) {
    EXPECT_TRUE(residual(problem, solution, order).passed);
    for (const Valuation& values : valuations(solution.field)) {
      found.push_back(invariant(solution, values, problem.position ? 1 : -1));
    }
  }
  EXPECT_TRUE(match(found, expected));
  EXPECT_EQ(highest_log(expansion), logs);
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
