#include "roots/tracking.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

namespace qnmasym {
namespace {

using ZerosAt = std::function<std::vector<Complex>(double)>;

/// A corrector that goes to the nearest zero, and knows nothing of which is which.
ParameterPath path_of(const ZerosAt& zeros_at) {
  return [=](const Rational& t) -> Corrector {
    const auto zeros = zeros_at(t.to_double());
    if (zeros.empty()) return {};
    return [=](Complex guess, double reach) -> std::optional<Complex> {
      const Complex nearest = std::ranges::min(zeros, {}, [&](Complex z) { return std::abs(z - guess); });
      if (std::abs(nearest - guess) > reach) return {};
      return nearest;
    };
  };
}

void expect_identities_kept(const ZerosAt& zeros_at) {
  const auto ends = follow_zeros(zeros_at(0), path_of(zeros_at));
  for (size_t i = 0; i < ends.size(); ++i) EXPECT_EQ(ends[i], zeros_at(1)[i]) << i;
}

TEST(Branches, PassThroughCrossingsAndNearOnes) {
  for (const double gap : {0.0, 1e-7, 1e-3, 0.05}) {
    expect_identities_kept([=](double t) {
      return std::vector<Complex>{{1 + t, -1}, {2 - t * t, -1 + gap}};
    });
    expect_identities_kept([=](double t) { return std::vector<Complex>{{1 + t, -1}, {2 - t, -1 + gap}}; });
  }
}

TEST(Branches, RepelAtAnAvoidedCrossing) {
  for (const double gap : {0.005, 0.02, 0.2}) {
    expect_identities_kept([=](double t) {
      return std::vector<Complex>{{2 + std::hypot(t - 0.43, gap), -1}, {2 - std::hypot(t - 0.43, gap), -1}};
    });
  }
}

TEST(Branches, SwapPlacesRoundAnExceptionalPoint) {
  expect_identities_kept([](double t) {
    const Complex root = std::polar(0.01, std::numbers::pi * t);
    return std::vector<Complex>{1.0 + root, 1.0 - root};
  });
}

TEST(Branches, OneAloneIsNotTakenForANeighbourOnItsTangent) {
  for (double gap = 0.005; gap < 0.1; gap *= 1.1) {
    const ZerosAt zeros_at = [=](double t) {
      const double x = 1 + t - 0.03 * t * t;
      return std::vector<Complex>{{x, -1}, {x + gap, -1}};
    };
    EXPECT_EQ(follow_zeros({zeros_at(0)[0]}, path_of(zeros_at))[0], zeros_at(1)[0]) << gap;
  }
}

TEST(Branches, StepOverAPointWhereNothingIsDefined) {
  expect_identities_kept([](double t) {
    return t == 0.5 || t == 1.0 / 64 ? std::vector<Complex>{} : std::vector<Complex>{{std::exp(3 * t), -1}};
  });
}

TEST(Branches, OneThatEndsIsLostAndTheOthersArrive) {
  const ZerosAt zeros_at = [](double t) {
    return t < 0.6 ? std::vector<Complex>{{1, t}, {3, t}} : std::vector<Complex>{{1, t}};
  };
  const auto ends = follow_zeros(zeros_at(0), path_of(zeros_at));
  EXPECT_EQ(ends[0], Complex(1, 1));
  EXPECT_FALSE(ends[1]);
}

TEST(Branches, OriginsAreEvidentOnlyWhereExtrapolationSettlesThem) {
  const std::vector<MovingZero> before{{1.0, 0.01}, {2.0, -0.01}};
  EXPECT_EQ(evident_origins({1.99, 1.01}, before), (std::vector<Complex>{2.0, 1.0}));
  EXPECT_FALSE(evident_origins({1.99, 1.02}, before));
  EXPECT_FALSE(evident_origins({1.01, 1.0}, {{1.0, 0.01}, {1.01, -0.01}}));
}

}  // namespace
}  // namespace qnmasym
