#include "ode/stepper.h"

#include "ode/flow.h"
#include "ode/path.h"

namespace qnmasym {
namespace {

constexpr long path_bits = 14, long_path_bits = 18;  // that tens of steps may lose, and hundreds

using Exact = std::function<Pair(const Ball& omega, const Ball& r)>;

/// The solution that starts as `first` must end as `last`, which by default is the same function.
void expect_carried(const Flow& flow, const std::vector<Complex>& corners, const Exact& first,
                    const Exact& last = {}) {
  in_every_precision([&]<class T>(const Effort& effort) {
    const Batch<T> batch = random_batch<T>(effort);
    const auto at = [&](const Exact& exact, int l, Complex r) {
      const Precision precision(effort.bits + 64);
      return exact(batch.arguments[0].to_ball(l), r);
    };
    Dense<T> start(2, 1);
    for (int l = 0; l < T::width; ++l) {
      const Pair values = at(first, l, corners.front());
      for (const int i : {0, 1}) start(i, 0).set(l, values[i]);
    }
    const Solutions<T> end = flow.carried(start, batch, corners);
    for (int l = 0; l < T::width; ++l) {
      ASSERT_EQ(end.failure[l], nullptr) << end.failure[l];
      const Pair values = at(last ? last : first, l, corners.back());
      for (const int i : {0, 1}) {
        const Big found = Big(end.columns(i, 0).to_ball(l)) * end.factor(l);
        ASSERT_TRUE(
            agrees(found.to_ball(), values[i], effort.bits - path_bits, values[0].size() + values[1].size()));
      }
    }
  });
}

const std::string bessel_equation = "unknowns u\nequation r^2*u'' + r*u' + (r^2 - omega^2)*u = 0";

Pair bessel_j(const Ball& omega, const Ball& r) { return cylinder(acb_hypgeom_bessel_j, omega, 1.0, r); }

TEST(Stepper, FollowsAiryFromDecayIntoOscillation) {
  expect_carried(Flow("unknowns u\nequation u'' = (r + omega)*u"), {8, {-9, 0.5}},
                 [](const Ball& omega, const Ball& r) { return airy(r + omega); });
}

TEST(Stepper, FollowsBesselAwayFromItsSingularPoint) {
  expect_carried(Flow(bessel_equation), {0.01, {2, 1}, 20}, bessel_j);
}

TEST(Stepper, FollowsTheHypergeometricFunctionPastASingularPoint) {
  const Flow flow("unknowns u\nequation r*(1 - r)*u'' + (3/4 - (omega + 3/2)*r)*u' = omega/2*u");
  expect_carried(flow, {0.25, {1, 0.125}, {3, 0.5}}, [](const Ball& omega, const Ball& r) {
    Pair values;
    for (const int k : {0, 1}) {
      acb_hypgeom_2f1(values[k].get(), (omega + 1.0 * k).get(), Ball(0.5 + k).get(), Ball(0.75 + k).get(),
                      r.get(), 0, Precision::bits());
    }
    return Pair{values[0], values[1] * omega / 1.5};
  });
}

TEST(Stepper, ComesBackToItsStartRoundARegularPoint) {
  expect_carried(Flow(bessel_equation), {1, {2, -1}, 3, {2, 1}, 1}, bessel_j);
}

TEST(Stepper, GainsTheMonodromyRoundASingularPoint) {
  expect_carried(Flow(bessel_equation), {1, {0, 1}, -1, {0, -1}, 1}, bessel_j,
                 [](const Ball& omega, const Ball& r) {
                   const Ball turn = exp(pi_ball() * omega * Complex(0, 2));
                   const Pair values = bessel_j(omega, r);
                   return Pair{values[0] * turn, values[1] * turn};
                 });
}

TEST(Stepper, SumsAcrossLongGapsInTheRecurrence) {
  // At r = 0 only one Taylor coefficient in 32 is not zero.
  expect_carried(Flow("unknowns u\nequation u'' = 1024*omega*r^30*u"), {0, 1},
                 [](const Ball& omega, const Ball& r) {
                   Pair values;
                   for (const int k : {0, 1}) {
                     acb_hypgeom_0f1(values[k].get(), Ball(31.0 / 32 + k).get(), (omega * pow(r, 32)).get(),
                                     0, Precision::bits());
                   }
                   return Pair{values[0], values[1] * omega * pow(r, 31) * fraction(1024, 31)};
                 });
}

TEST(Stepper, KeepsClearOfAPoleThatMovesWithTheFrequency) {
  expect_carried(Flow("unknowns u\nequation (r - omega)^2*u'' = 3/4*u"), {{-1, 0.7}, {3, 0.7}},
                 [](const Ball& omega, const Ball& r) {
                   const Ball root = sqrt(r - omega);
                   return Pair{pow(root, 3), root * 1.5};
                 });
}

TEST(Stepper, KeepsTheWronskianOfSolutionsThatGrowFarApart) {
  // The rates are about 30, -30 and 0, so the columns part by e^1200. The trace is omega/r.
  const Flow flow("matrix [[omega/r, 1, 1/r^2], [900, 0, omega], [1/(r + 1), 2, 0]]");
  in_every_precision([&]<class T>(const Effort& effort) {
    if (effort.bits > bits_of_limbs(3)) return;  // the long way takes too many terms
    const Batch<T> batch = random_batch<T>(effort);
    const PerLane<T, Big> wronskians = flow.carried(identity<T>(3), batch, {1, 21}).determinant();
    for (int l = 0; l < T::width; ++l) {
      const Ball liouville = exactly([&] { return exp(batch.arguments[0].to_ball(l) * log(Ball(21.0))); });
      EXPECT_TRUE(agrees(wronskians[l].to_ball(), liouville, effort.bits - long_path_bits));
    }
  });
}

TEST(Stepper, GivesALaneTheBitsOfTheScalarPath) {
  const Flow flow(bessel_equation);
  const std::vector<Complex> corners{0.5, {2, 1}, 9};
  for (const long bits : {Effort::double_bits, Effort::double_double_bits}) {
    const auto wronskian = [&](bool lanes, int l) {
      const LaneSetting setting(lanes);
      const Batch<DoubleLanes> all = random_batch<DoubleLanes>({bits});
      return with_number_type(Effort{bits}, [&]<class T>(std::type_identity<T>) {
        Batch<T> batch = random_batch<T>({bits});
        const int own = l % T::width;
        batch.arguments[0].set(own, all.arguments[0].to_complex(l));
        batch.variants[own] = all.variants[l];
        // The lane with the largest terms says how many limbs they take.
        if (T::limb_count > 1) {
          batch.arguments[0] = all.arguments[0].to_complex(l);
          batch.variants.fill(all.variants[l]);
        }
        return flow.carried(identity<T>(2), batch, corners).determinant()[own].to_ball();
      });
    };
    for (int l = 0; l < lane_count; ++l)
      EXPECT_TRUE(wronskian(true, l) == wronskian(false, l)) << bits << " " << l;
  }
}

TEST(Stepper, SaysWhenItCannotGetThrough) {
  const Precision precision(Effort::double_bits);
  const Batch<OneDouble> batch = random_batch<OneDouble>({});
  EXPECT_NE(Flow(bessel_equation).carried(identity<OneDouble>(2), batch, {-1, 1.3}).failure[0], nullptr);
}

TEST(Paths, DetoursPassEachPointOnTheSideOfTheStraightWay) {
  Draws draw(1);
  for (int round = 0; round < 200; ++round) {
    std::vector<Complex> poles(4);
    for (Complex& pole : poles)
      pole = {draw.between(0.1, 0.9), draw.between(-1, 1) * std::pow(0.1, round % 8)};
    // Closed far below, the way goes clockwise round the points under the real axis.
    std::vector<Complex> loop = with_detours({0, 1}, poles, round % 2 == 0);
    loop.insert(loop.end(), {{1, -5}, {0, -5}});
    for (const Complex pole : poles) EXPECT_EQ(winding_number(loop, pole), pole.imag() < 0 ? -1 : 0) << round;
  }
  for (const bool left : {false, true}) {
    const std::vector<Complex> path = with_detours({0, 1}, {0.5}, left);
    EXPECT_EQ(winding_number(path, {0.5, 1e-3}), left ? -1 : 0);
    EXPECT_EQ(winding_number(path, {0.5, -1e-3}), left ? 0 : 1);
  }
}

TEST(Paths, ARayKnowsItsTurnsOnTheNegativeRealAxisToo) {
  for (int half_turns = -5; half_turns <= 5; ++half_turns) {
    for (const double aside : {-1e-15, 0.0, 1e-15, 0.3}) {
      const double angle = half_turns * std::numbers::pi + aside;
      const Descent descent = from_infinity(10, angle, 1, {});
      EXPECT_NEAR(std::arg(descent.corners[0]) + 2 * std::numbers::pi * descent.turns, angle,
                  std::numbers::pi / 8);
    }
  }
}

TEST(Paths, ARayFromInfinitySweepsOverNoBranchPoint) {
  Draws draw(2);
  for (int round = 0; round < 200; ++round) {
    const std::vector<Complex> points{draw.near(2, 4), draw.near(2, 4), draw.near(0, 1)};
    const double angle = draw.between(-3, 3);
    // Out along the real axis, and back round a wide arc.
    std::vector<Complex> loop = from_infinity(1000, angle, 2, {points, points}).corners;
    for (int k = 0; k < 8; ++k) loop.push_back(std::polar(1000.0, angle * k / 8));
    for (const Complex point : points) EXPECT_EQ(winding_number(loop, point), 0) << round;
  }
}

}  // namespace
}  // namespace qnmasym
