#pragma once

#include "algebra/field/valuation.h"
#include "roots/function.h"
#include "system/system.h"

// Reflections of the plane that take zeros to zeros. They do if the function at the image of a frequency is a
// constant times the conjugate of its value, which is tested to `bits` at two frequencies of the given
// `size`.
namespace qnmasym::inline modes {

/// Under omega -> -conj(omega), as for real equations in the time domain.
bool has_mirror_symmetry(const AnalyticFunction& function, double size, long bits);
/// Under omega -> conj(omega), as for a self-adjoint problem.
bool has_conjugate_symmetry(const AnalyticFunction& function, double size, long bits);

/// Whether the algebra shows the mirror symmetry for real parameters: -omega turns the matrix into its
/// conjugate, up to the signs of the unknowns, and the conditions single out no solution. No proves nothing.
bool has_mirrored_equations(const System& system);
/// The same for the symmetry under omega -> conj(omega): the matrix is real, and the solutions must vanish.
bool has_real_equations(const System& system);
/// Whether the parameters and the algebraic numbers are real.
bool has_real_constants(const System& system, const Valuation& values);

}  // namespace qnmasym::inline modes
