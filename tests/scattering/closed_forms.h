#pragma once

#include "modes/spectra.h"
#include "scattering/estimate.h"

namespace qnmasym {

/// The potential V0 sech(x)^2, in r = tanh(x).
inline const std::string sech_barrier =
    "parameter V0 = 5/4\nlet f = 1 - r^2\nunknowns u\nequation f*(f*u')' + omega^2*u = f*V0*u\n"
    "boundary -1 ingoing\nboundary 1 outgoing\n";

inline Ball gamma_of(const Ball& z) {
  Ball value;
  acb_gamma(value.get(), z.get(), Precision::bits());
  return value;
}

/// Whether the estimate holds the value, and has the digits.
inline testing::AssertionResult holds(const Estimate& found, const Ball& exact, int digits) {
  const Precision precision(1000);
  const long double miss = (found.value - exact).size();
  if (miss <= found.error && found.error < exact.size() * std::pow(10.0L, -digits))
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << found.value.to_complex() << " is off " << exact.to_complex() << " by "
                                     << miss << ", with error " << found.error;
}

}  // namespace qnmasym
