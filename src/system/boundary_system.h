#pragma once

#include <vector>

#include "algebra/field/valuation.h"
#include "system/system.h"

namespace qnmasym::inline system {

/// A rational system, written over the least field that the algebra at one boundary needs.
struct BoundarySystem {
  /// It has that one boundary, and no points or layers. Its scalars equal the original ones under a
  /// Valuation, but may lie in another tower: those of two boundaries must not meet in exact arithmetic.
  System system;
  /// What was taken to be zero. See holds_at.
  std::vector<Scalar> relations;

  /// False where a parameter inside root() has moved the zero to another factor of the function.
  bool holds_at(const Valuation& values) const;
};

/// Adjoins the position alone, by its own minimal polynomial, to the field of `matrix`, `eliminated`,
/// `tortoise` and the boundary's conditions. If the position holds a zero of a function with symbolic
/// parameters (Atom::Kind::zero), this is what makes the function vanish there exactly: it is solved for a
/// parameter that enters linearly, or else the zero becomes a Root::known generator. Divisions are logged.
/// For coefficients that are not rational, see formal/truncation.h.
BoundarySystem boundary_system(const System& system, const Boundary& boundary);

}  // namespace qnmasym::inline system
