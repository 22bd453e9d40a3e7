#pragma once

#include "cli/options.h"
#include "modes/solver.h"

namespace qnmasym::inline cli {

/// What the options of `qnm` ask of the solver. Throws InputError.
ModeRequest mode_request(const QnmOptions& options);

/// The keys of the quantities that each mode will have, for a sweep's columns.
std::vector<std::string> expected_quantities(const System& system, const QnmOptions& options);

/// Text leaves out every digit in doubt. This refines further the modes for which that would leave too few.
void settle_digits(const ModeProblem& problem, int digits, std::vector<Mode>& modes);

}  // namespace qnmasym::inline cli
