#pragma once

#include <optional>

#include "numeric/numbers.h"
#include "numeric/special_functions.h"

namespace qnmasym::inline ode {

/// Lambert's W(x), or Wright's W(exp x), by Newton's method. `expected` chooses the branch: it is near
/// log(1 + W) for the first and log W for the second. Without it the principal value is meant.
template <class T>
T lambert_function(const T& x, bool is_wright, const PerLane<T, std::optional<Complex>>& expected) {
  constexpr int most_rounds = 30;
  constexpr double converged = 1e-9;  // the error after such a step is its square
  T w;
  for (int l = 0; l < T::width; ++l) {
    const Complex z = x.to_complex(l);
    if (!expected[l]) {
      const Precision precision(Effort::double_bits);
      w.set(l, special_value(is_wright ? Special::wright_omega : Special::lambertw, {}, z).to_complex());
      continue;
    }
    Complex v = is_wright ? *expected[l] : std::exp(*expected[l]) - 1.0, step = 1;
    for (int round = 0; round < most_rounds && std::abs(step) > converged * std::min(1.0, std::abs(v));
         ++round) {
      step = is_wright ? (z - v - std::exp(v)) / (1.0 + std::exp(v)) : (z * std::exp(-v) - v) / (1.0 + v);
      v += step;
    }
    w.set(l, std::abs(step) > converged ? NAN : is_wright ? std::exp(v) : v);
  }
  for (long correct = Effort::double_bits / 2; T::limb_count != 1 && correct < Precision::bits();
       correct *= 2)
    w += ((is_wright ? exp_of(x - w) : x * exp_of(-w)) - w) / (w + T(1.0));
  return w;
}

}  // namespace qnmasym::inline ode
