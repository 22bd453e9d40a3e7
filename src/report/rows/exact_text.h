#pragma once

#include <string>

#include "algebra/print/notation.h"

namespace qnmasym::inline report {

/// Writes 2^(1/3) in place of the name that the number has in the value's text.
std::string with_radicals(const Scalar& value, Style style);

/// As value_text(), with other algebraic numbers as calls of root(), so that --set reads it back.
std::string setting_text(const Scalar& value, Symbol variable);

/// A text of setting_text() in another style. One that calls root(), and so cannot be read alone, is quoted.
std::string exact_text(const std::string& value, Style style);

/// A string of the Wolfram Language.
std::string mathematica_string(const std::string& text);

}  // namespace qnmasym::inline report
