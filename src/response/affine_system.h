#pragma once

#include <optional>
#include <string>
#include <vector>

#include "system/driven_system.h"

// A driven problem in first order. Every matrix and row here acts on (Y, 1).
namespace qnmasym::inline response {

/// An observable in terms of Y.
struct Reading {
  bool is_amplitude = false;
  Point point;
  std::optional<int> boundary;  // the one at that point
  std::vector<Scalar> row;
  std::string text;
  bool from_below = false;  // at a break: whether the row is that of the piece below
};

struct AffineSystem {
  /// It has only the breaks between the boundaries. A delta function is a jump.
  System system;
  std::vector<Reading> readings;
  /// What must vanish for the sources to agree with the constraints among the equations.
  std::vector<Scalar> constraints;
};

/// `kicks` has what each of the file's breaks adds to Y, or nothing. Throws InputError.
AffineSystem affine_system(const DrivenSystem& driven, const std::vector<std::vector<Scalar>>& kicks = {});

/// The limit at a break from above (side 1) or below (-1), of a function that is regular there or vanishes
/// faster than any power. Throws InputError.
Scalar one_sided(const Scalar& value, const Scalar& position, int side, const System& system);

/// The derivative of that order.
Scalar derivative_of(Scalar value, Symbol variable, int order);

/// Those of a system with layers, or else its matrix.
std::vector<Matrix> matrices_of(const System& system);

}  // namespace qnmasym::inline response
