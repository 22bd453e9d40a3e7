#include "theory/action.h"

#include <ginac/operators.h>
#include <ginac/power.h>
#include <gtest/gtest.h>

#include <random>

#include "algebra/function/elementary.h"

namespace qnmasym {
namespace {

Scalar radius() { return Scalar(Symbol("r")); }
Scalar frequency() { return Scalar(Symbol("omega")); }

RadialAlgebra rational_algebra() {
  return {[](const Scalar& value) { return value.depends_on(Symbol("r")); },
          [](const Scalar& value) { return value.derivative(Symbol("r")); }, nullptr, power_of};
}

/// A metric and fields that solve nothing, perturbed in both parities.
Theory random_theory(unsigned seed) {
  std::mt19937 random(seed);
  const auto function = [&] { return (radius() + static_cast<long>(random() % 5)) / (radius() + 5 + seed); };
  const Scalar A = function(), W = seed % 2 == 0 ? 0 : function(), S = function().pow(2);
  return {{-A, W, (S - W * W) / A, radius().pow(2) + seed},
          {{"phi", MatterField::Kind::scalar, function()},
           {"A", MatterField::Kind::vector, 0, function(), function()}},
          true,
          {Parity::polar, Parity::axial},
          Scalar(Symbol("l")),
          frequency()};
}

Component square(Geometry& geometry, const Indexed& tensor) {
  return geometry.product(tensor, tensor).tensor();
}

void expect_no_equations(const std::function<Component(Action&)>& lagrangian) {
  for (unsigned seed = 0; seed < 2; ++seed) {
    Action action(random_theory(seed), rational_algebra());
    const Component density = lagrangian(action);
    ASSERT_FALSE(density.is_zero());
    action.vary(density);
    EXPECT_TRUE(action.background_equations().empty()) << seed;
    EXPECT_TRUE(action.perturbation_equations().equations.empty()) << seed;
  }
}

TEST(Action, GaussBonnetIsATotalDerivative) {
  expect_no_equations([](Action& action) {
    Geometry& geometry = action.geometry();
    ActionTape& tape = action.tape();
    return tape.sum({{geometry.ricci_scalar(), geometry.ricci_scalar()},
                     {tape.constant(-4), square(geometry, {geometry.ricci(), {"a", "b"}})},
                     {tape.one(), square(geometry, {geometry.riemann(), {"a", "b", "c", "d"}})}});
  });
}

TEST(Action, PontryaginIsATotalDerivative) {
  expect_no_equations([](Action& action) {
    Geometry& geometry = action.geometry();
    const Indexed dual = geometry.product({geometry.levi_civita(), {"a", "b", "e", "f"}},
                                          {geometry.riemann(), {"c", "d", "e", "f"}});
    return geometry.product(dual, {geometry.riemann(), {"a", "b", "c", "d"}}).tensor();
  });
}

TEST(Action, EinsteinsTensorHasNoDivergence) {
  expect_no_equations([](Action& action) {
    Geometry& geometry = action.geometry();
    return geometry
        .product({geometry.einstein(), {"a", "b"}}, {geometry.derivative(action.fields()[1][0]), {"a", "b"}})
        .tensor();
  });
}

TEST(Action, DerivativesOfAVectorCommuteUpToRicci) {
  expect_no_equations([](Action& action) {
    Geometry& geometry = action.geometry();
    const Tensor &vector = action.fields()[1][0], gradient = geometry.derivative(vector);
    const Component divergence = geometry.traced({gradient, {"a", "a"}}).tensor();
    const Indexed pulled = geometry.product({geometry.ricci(), {"a", "b"}}, {vector, {"a"}});
    return action.tape().sum(
        {{divergence, divergence},
         {-action.tape().one(), geometry.product({gradient, {"a", "b"}}, {gradient, {"b", "a"}}).tensor()},
         {-action.tape().one(), geometry.product(pulled, {vector, {"b"}}).tensor()}});
  });
}

TEST(Action, FunctionsFollowTheChainRule) {
  expect_no_equations([](Action& action) {
    Geometry& geometry = action.geometry();
    const Component phi = action.fields()[0][0]();
    const auto power = [&](int n) {
      return action.tape().apply([n](const Expression& x) { return GiNaC::pow(x, n) / n; }, phi);
    };
    // The divergence of grad(phi)/phi^2, less its parts.
    const Tensor gradient = geometry.derivative(phi);
    return action.tape().sum(
        {{power(-2), geometry.traced({geometry.derivative(gradient), {"a", "a"}}).tensor()},
         {action.tape().product(action.tape().constant(-3), power(-3)),
          square(geometry, {gradient, {"a"}})}});
  });
}

TEST(Action, AScalarInFlatSpaceObeysBesselsEquation) {
  const Scalar r = radius(), l(Symbol("l"));
  Action action({{-1, 0, 1, r * r}, {{"phi"}}, false, {Parity::polar}, l, frequency()}, rational_algebra());
  action.vary(square(action.geometry(), {action.geometry().derivative(action.fields()[0][0]), {"a"}}));
  const std::vector<Combination> expected{
      {{{0, 2}, r * r}, {{0, 1}, 2 * r}, {{0, 0}, (frequency() * r).pow(2) - l * (l + 1)}}};
  EXPECT_TRUE(action.perturbation_equations().equations == expected);
}

}  // namespace
}  // namespace qnmasym
