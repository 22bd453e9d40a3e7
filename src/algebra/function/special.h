#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/function/atom.h"

// The higher transcendental functions of scalars, as atoms of Kind::special.
namespace qnmasym::inline algebra {

struct SpecialName {
  Special function;
  const char *plain, *mathematica;
  const char* letter;  // in LaTeX
  const char* usage;   // its arguments
  int orders;          // how many stand before the last
};
/// Those that a file may call.
std::span<const SpecialName> special_names();

/// An atom, unless the value is plainly simpler. Throws InputError where it is infinite.
Scalar special_of(Special function, std::vector<Scalar> orders, const Scalar& argument);
/// The derivative by the argument.
Scalar special_derivative(const Atom& atom);

/// What vanishes at the finite branch points of an atom of any kind, if it has any.
std::optional<Scalar> branch_equation(const Atom& atom);

}  // namespace qnmasym::inline algebra
