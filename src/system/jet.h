#pragma once

#include <compare>
#include <map>

#include "algebra/field/scalar.h"

namespace qnmasym::inline system {

/// A derivative of an unknown. Unknowns are numbered as they are declared.
struct Jet {
  int unknown = 0;
  int order = 0;

  auto operator<=>(const Jet&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// A linear combination of jets, without zero coefficients. As an equation, it is set to zero.
using Combination = std::map<Jet, Scalar>;

}  // namespace qnmasym::inline system
