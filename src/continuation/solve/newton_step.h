#pragma once

#include <cstdint>
#include <vector>

#include "numeric/ball.h"

// Steps towards a solution of some equations, and an extremum subject to them. The radii of a step hold what
// the radii of the derivatives leave open, and a step that they do not determine is not finite.
namespace qnmasym::inline continuation {

using Balls = std::vector<Ball>;

/// A function near a point.
struct Quadratic {
  Ball value;
  Balls gradient;
  std::vector<Balls> hessian;
};

/// Of the objective, along the solutions of the equations.
enum class Curvature : std::uint8_t { upwards, downwards, saddle, flat };

struct NewtonStep {
  Balls normal;       // solves the equations to first order, by as many of the first variables
  Balls full;         // also goes to the minimum, or downhill if the objective does not curve upwards
  Balls multipliers;  // Lagrange's
  Curvature curvature = Curvature::upwards;
  bool is_doubtful = false;  // the curvature is within the doubt
  bool is_level = false;     // and so is the slope
};

/// The step in the first variables that removes these residuals.
Balls correction(const std::vector<Quadratic>& equations, const Balls& residuals);

/// The phase of the determinant of their derivatives, or 0 if that is not known.
Complex orientation_of(const std::vector<Quadratic>& equations);

/// Sequential quadratic programming in the null space of the equations (Nocedal and Wright, Numerical
/// Optimization, chapter 18). The variables are scaled so that 1 is a long step. `truncation` is the relative
/// error of the derivatives. That and the distance from a solution of the equations make up the doubt.
NewtonStep newton_step(const std::vector<Quadratic>& equations, const Quadratic* objective,
                       double truncation);

/// To the nearer zero of a quadratic in one variable; of a complex pair, to the upper. Unlike Newton's, this
/// step can leave the real axis, and is quick at a double zero too.
Ball cauchy_step(const Quadratic& equation);

}  // namespace qnmasym::inline continuation
