#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "numeric/ball.h"

// Following zeros omega(t) of a function along a path of parameters, by prediction and correction.
namespace qnmasym::inline roots {

/// The zero that an iteration reaches from a guess without going farther than `reach`.
using Corrector = std::function<std::optional<Complex>(Complex guess, double reach)>;
/// The corrector at the fraction t of the path, 0 < t <= 1; empty where the function is not defined.
using ParameterPath = std::function<Corrector(const Rational& t)>;

/// Where each of the zeros at t = 0 arrives at t = 1; nothing for one that is lost on the way, at a branch
/// point or a cut. Steps shrink until the prediction is much better than the distance between zeros, and
/// until zeros that pass each other are resolved, so two keep their identities through a crossing or a near
/// one.
std::vector<std::optional<Complex>> follow_zeros(const std::vector<Complex>& zeros,
                                                 const ParameterPath& path);

/// A zero, how far it moved in the step before, and by how much that exceeded the step before it.
struct MovingZero {
  Complex position, displacement, bend{};

  Complex next() const { return position + displacement + bend; }
};

/// The position in `before` that each zero came from, if extrapolation alone leaves no doubt about any.
std::optional<std::vector<Complex>> evident_origins(const std::vector<Complex>& zeros,
                                                    const std::vector<MovingZero>& before);

/// Whether two computed zeros are the same one, on the scale of the largest zero in play.
bool same_zero(Complex a, Complex b, double largest);

}  // namespace qnmasym::inline roots
