#pragma once

#include <optional>

#include "modes/problem/numeric_problem.h"

// Where the solutions kept at the lower boundary outgrow the others all along the axis without oscillating,
// they cannot turn into those of the upper one. So no mode lies at a frequency at which every local wave is
// evanescent. For a Schroedinger equation this is the bound by the least value of V + 1/(4 r^2).
namespace qnmasym::inline modes {

/// How many solutions the lower boundary keeps. They are those that grow with r.
int growing_count(const NumericProblem& problem);

/// Whether the equations are finite at a boundary.
bool is_ordinary(const BoundaryAlgebra& side);

/// A value of r at which the waves propagate at ever larger frequencies in a direction, if there is one. For
/// the direction I, a speed is imaginary there.
std::optional<double> propagating_radius(const NumericProblem& problem, Complex direction);

/// A frequency from `least` on, such that at twice as much in a direction the waves are evanescent on the
/// walls: wherever the turning frequency exceeds the layout's reach.
double evanescent_frequency(const NumericProblem& problem, LocalWaves& waves, Complex direction,
                            double least);

}  // namespace qnmasym::inline modes
