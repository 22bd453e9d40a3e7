#pragma once

#include <string>

#include "algebra/print/notation.h"

namespace qnmasym::inline report {

/// A text of value_text() in another style. One that names an algebraic number, and so cannot be read alone,
/// is quoted.
std::string exact_text(const std::string& value, Style style);

/// A string of the Wolfram Language.
std::string mathematica_string(const std::string& text);

}  // namespace qnmasym::inline report
