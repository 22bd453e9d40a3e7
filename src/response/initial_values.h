#pragma once

#include <optional>
#include <string>
#include <vector>

#include "response/affine_system.h"

// With omega for I d/dt, the integral of exp(I omega t) u over t > 0 solves the file's equations, with a
// source that the initial data give.
namespace qnmasym::inline response {

struct InitialValueProblem {
  AffineSystem transformed;  // with a reading for each unknown at the observer
  std::vector<std::string> names;
  /// Those unknowns at t = 0, as far as the data give them.
  std::vector<std::optional<Scalar>> start;
};

/// The unknowns that there are at the point `at` of the system. Throws InputError.
std::vector<std::string> observed_unknowns(const DrivenSystem& driven);

/// The file's own sources are left out. Throws InputError unless the equations are polynomial in the
/// frequency, and the data obey their constraints.
InitialValueProblem initial_value_problem(DrivenSystem driven);

}  // namespace qnmasym::inline response
