#pragma once

#include "cli/options.h"
#include "modes/spectrum.h"

namespace qnmasym {

/// What the options of `qnm` ask of the solver. Throws InputError.
ModeRequest mode_request(const QnmOptions& options);

}  // namespace qnmasym
