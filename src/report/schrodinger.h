#pragma once

#include <string>

#include "system/schrodinger.h"

namespace qnmasym::inline report {

/// The wave equation as a system file, with the gauge in a comment.
std::string schrodinger_file(const SchrodingerForm& form, const System& system);
std::string schrodinger_json(const SchrodingerForm& form, const System& system);

}  // namespace qnmasym::inline report
