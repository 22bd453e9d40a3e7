#pragma once

#include "roots/function.h"

// Reflections of the plane that take zeros to zeros. They do if the function at the image of a frequency is a
// constant times the conjugate of its value, which is tested at two frequencies, to `bits`.
namespace qnmasym::inline modes {

/// Under omega -> -conj(omega), as for real equations in the time domain.
bool has_mirror_symmetry(const AnalyticFunction& function, long bits);
/// Under omega -> conj(omega), as for a self-adjoint problem. The frequencies tested are of the given size.
bool has_conjugate_symmetry(const AnalyticFunction& function, double size, long bits);

}  // namespace qnmasym::inline modes
