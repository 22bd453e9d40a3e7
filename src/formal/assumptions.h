#pragma once

#include <cstdint>
#include <vector>

#include "formal/expansion.h"

namespace qnmasym::inline formal {

/// A condition on the symbols. It is meant for every root of the named generators in it.
struct Assumption {
  enum class Kind : std::uint8_t {
    nonzero,
    non_integer,
    principal_root,  // the value is the principal root of its square
    positive,        // its real part is
    roots_apart,     // no two roots of the polynomial differ by an integer, or are equal
  };
  Kind kind = Kind::nonzero;
  Scalar value;
  Polynomial polynomial;
};

/// That the exponents of different families, or conjugate ones, do not differ by integers.
std::vector<Assumption> exponent_assumptions(const Expansion& expansion, const FieldPtr& base);

}  // namespace qnmasym::inline formal
