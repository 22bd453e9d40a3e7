#include "response/shooting.h"

#include <gtest/gtest.h>

#include <numbers>

namespace qnmasym {
namespace {

Dense<OneDouble> by_rows(int rows, const std::vector<double>& entries) {
  Dense<OneDouble> matrix(rows, static_cast<int>(entries.size()) / rows);
  for (int k = 0; k < std::ssize(entries); ++k)
    matrix(k / matrix.columns(), k % matrix.columns()) = entries[k];
  return matrix;
}

/// u'' = u - 1 with u = 0 at both ends, over a length on which plain shooting would lose 170 digits.
TEST(Shooting, KeepsAStiffProblemStable) {
  const double c = std::cosh(1.0), s = std::sinh(1.0);
  const Dense<OneDouble> wall = solution_space(by_rows(1, {1, 0, 0})),
                         flow = by_rows(2, {c, s, 1 - c, s, c, -s});
  Shooting<OneDouble> shooting(wall, 2);
  for (int k = 0; k < 400; ++k) {
    shooting.mark();
    shooting.advance(flow, k % 2);
  }
  shooting.close(wall);
  for (int k = 0; k < 400; ++k) {
    const Complex u = (shooting.marked(k)(0, 0) + shooting.marked(k)(0, 1)).to_complex();
    EXPECT_NEAR(std::abs(u - (1 - std::cosh(k - 200.0) / std::cosh(200.0))), 0, 1e-14);
  }
  EXPECT_LT(shooting.loss(0), 5);
}

TEST(Shooting, TellsAMode) {
  const double c = std::cos(std::numbers::pi / 4), s = std::sin(std::numbers::pi / 4);
  const Dense<OneDouble> wall = solution_space(by_rows(1, {1, 0, 0}));
  Shooting<OneDouble> shooting(wall, 1);
  for (int k = 0; k < 4; ++k) shooting.advance(by_rows(2, {c, s, 0, -s, c, 1}), 0);
  shooting.close(wall);
  EXPECT_GT(shooting.loss(0), 45);
}

TEST(LimitOfSeries, SumsTheLogarithmOnItsCircleOfConvergence) {
  const Complex z = std::polar(1.0, 2.0);
  std::vector<OneDouble> terms;
  for (int k = 1; k <= 30; ++k) terms.emplace_back(std::pow(z, k) / static_cast<double>(k));
  const SeriesLimit<OneDouble> limit = limit_of_series<OneDouble>(terms);
  EXPECT_NEAR(std::abs(limit.value.to_complex() + std::log(1.0 - z)), 0, 1e-14);
  EXPECT_LT(limit.error[0], 1e-13);
}

}  // namespace
}  // namespace qnmasym
