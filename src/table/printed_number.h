#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "numeric/rational.h"
#include "numeric/wide.h"

namespace qnmasym::inline table {

/// A number as a table prints it: digits 10^exponent, with every trailing zero that was printed.
struct PrintedNumber {
  std::string digits;  // without leading zeros, so empty for 0
  int exponent = 0;
  Wide value = 0;

  Rational exact() const;
};

/// Reads 1.5e-3, 1,5E-3, Fortran's 1.5D-3 and 0.15-102, and Mathematica's 1.5*^-3 and 1.5`20*^-3. What is too
/// large for `value` makes it infinite, and what is too small is zero.
std::optional<PrintedNumber> parse_number(std::string_view text);

/// Whether a program prints this for a value that it does not have: NaN, Inf, NA and the like.
bool is_missing_value(std::string_view text);

}  // namespace qnmasym::inline table
