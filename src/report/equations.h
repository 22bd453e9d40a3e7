#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "system/system.h"
#include "theory/theory.h"

// The equations before their reduction, and the first-order system for a reader or for Mathematica.
namespace qnmasym::inline report {

/// As comments of a system file.
std::string equations_comment(const System& system);
nlohmann::ordered_json equations_json(const System& system);

/// With `steps`, the equations come first. The system has no layers.
std::string system_latex(const System& system, bool steps);
std::string system_mathematica(const System& system, bool steps);

/// A background block that lacks only its boundaries.
std::string background_block(const BackgroundProblem& problem);
std::string background_json(const BackgroundProblem& problem);

}  // namespace qnmasym::inline report
