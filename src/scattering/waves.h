#pragma once

#include <optional>
#include <string>

#include "modes/problem/numeric_problem.h"

// The waves that cross a boundary, at a real frequency.
namespace qnmasym::inline scattering {

/// Each half of the local solutions also holds those that decay, in the channels that are closed.
struct Waves {
  KeptPtr leaving, entering;  // null at a threshold
  int closed = 0;
};

/// The system in the variable of the file.
const System& written_system(const NumericProblem& problem);

/// The boundary's name, or "r = 1".
std::string boundary_name(const System& system, int side);

/// Throws ComputeError unless the condition at the boundary keeps the waves that leave.
void require_waves(const NumericProblem& problem, int side);

Waves waves_at(const NumericProblem& problem, int side, const Arguments& arguments);

/// Whether a wave's phase stops turning at the boundary, as at the end of superradiance, to double precision.
bool stands_still(const NumericProblem& problem, int side, double omega);

/// Selection::at, with rates that are always those of these arguments.
std::optional<Kept> kept_at(const NumericProblem& problem, int side, const Arguments& arguments,
                            Complex from);

/// A frequency from which to reach omega on the principal sheet, or on the upper edge of a cut.
Complex just_above(Complex omega);

/// The local solutions that are kept, or the others.
std::vector<Member> members_of(const BoundaryAlgebra& side, const Kept& kept, bool are_kept);

}  // namespace qnmasym::inline scattering
