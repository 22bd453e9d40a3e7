#pragma once

#include <string>
#include <vector>

#include "language/semantics/load.h"
#include "modes/solver.h"
#include "scattering/estimate.h"

// The further numbers that can be asked of each mode.
namespace qnmasym::inline scattering {

struct QuantityRequest {
  bool excitation = false;
  std::vector<std::string> derivatives;  // by these parameters

  /// Only their kinds and names are set. Throws InputError if the system cannot have one.
  std::vector<Quantity> expected(const System& system) const;
};

/// Adds them to the modes of the problem, which is that of the source with the settings. What cannot be
/// delivered is noted as missing.
void add_quantities(const QuantityRequest& request, const ModeProblem& problem, const Source& source,
                    const std::vector<Setting>& settings, Digits digits, Spectrum& spectrum);

}  // namespace qnmasym::inline scattering
