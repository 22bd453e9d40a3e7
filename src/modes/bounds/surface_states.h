#pragma once

#include <vector>

#include "modes/problem/layout.h"

namespace qnmasym::inline modes {

/// A place where a jump or a linear condition could bind a state by itself, as u' = -k u binds exp(-k r).
struct SurfaceState {
  double r, wave_number;
};

/// The wave numbers compare the coefficients of an unknown and of its derivatives, at the frequency scale.
std::vector<SurfaceState> surface_states(const SymbolicProblem& problem, Valuation values,
                                         const Arguments& usual, const Layout& layout);

}  // namespace qnmasym::inline modes
