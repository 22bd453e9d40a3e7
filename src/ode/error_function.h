#pragma once

#include "numeric/numbers.h"

namespace qnmasym::inline ode {

Complex quick_erf(Complex z);
Ball exact_erf(const Ball& z);

template <class T>
T error_function(const T& z) {
  return lane_by_lane(z, quick_erf, exact_erf);
}

}  // namespace qnmasym::inline ode
