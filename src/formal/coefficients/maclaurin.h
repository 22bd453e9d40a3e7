#pragma once

#include <vector>

#include "algebra/function/atom.h"

namespace qnmasym::inline formal {

/// The first `count` coefficients, from GiNaC, of exp u, log(1 + u), (1 + u)^exponent, sin u or cos u.
std::vector<Scalar> maclaurin(Atom::Kind kind, int count, const Scalar& exponent = {});

}  // namespace qnmasym::inline formal
