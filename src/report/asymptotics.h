#pragma once

#include <string>

#include "algebra/print/notation.h"
#include "formal/asymptotics.h"

// What `asymptotics` prints.
namespace qnmasym::inline report {

/// Plain text, or a LaTeX document.
std::string asymptotics_page(const System& system, const Asymptotics& result, Style style);
std::string asymptotics_json(const System& system, const Asymptotics& result);
/// One association.
std::string asymptotics_mathematica(const System& system, const Asymptotics& result);

}  // namespace qnmasym::inline report
