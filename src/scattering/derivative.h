#pragma once

#include <functional>
#include <vector>

#include "modes/solver.h"
#include "scattering/estimate.h"

namespace qnmasym::inline scattering {

/// The problem with a parameter moved by so much.
using ShiftedProblem = std::function<ModeProblem(const Rational& shift)>;

/// d omega/dp of each simple mode, from the modes at p - 2h, ..., p + 2h, which are exact values of the
/// parameter. So whatever follows p, a horizon or a separation constant, moves with it. The value is the
/// central difference of fourth order. The error is its distance from the two one-sided ones of second order,
/// which also shows a kink. `size` is that of the parameter.
std::vector<Estimates> mode_derivatives(const ModeProblem& problem, const ShiftedProblem& shifted,
                                        double size, const std::vector<Mode>& modes, int digits);

/// The simple zero of the problem that lies about `distance` from a mode of a nearby one. Throws
/// ComputeError.
Mode nearby_mode(const ModeProblem& problem, Mode guess, Wide distance, int digits);

}  // namespace qnmasym::inline scattering
