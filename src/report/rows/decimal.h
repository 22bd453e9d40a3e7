#pragma once

#include <optional>
#include <string>

#include "modes/spectrum.h"

// Complex numbers as decimal text. All rounding is done in exact arithmetic, at any number of digits.
namespace qnmasym::inline report {

struct DecimalComplex {
  std::string re, im;
  std::string error;  // bounds the distance from re + I im, as written, to the true value

  /// 0.75-0.18*I, in the syntax of system files.
  std::string expression() const;
  static DecimalComplex from_expression(const std::string& expression, const std::string& error);
};

/// Two digits more than were asked for, so the last may be off: by no more than `error` says.
DecimalComplex with_guard_digits(const Ball& midpoint, Wide error, int digits);
inline DecimalComplex with_guard_digits(const Mode& mode, int digits) {
  return with_guard_digits(mode.omega, mode.error, digits);
}
/// Each part is the true value correctly rounded. Digits that the error leaves in doubt are left out.
DecimalComplex with_certain_digits(const Ball& midpoint, Wide error, int digits);
inline DecimalComplex with_certain_digits(const Mode& mode, int digits) {
  return with_certain_digits(mode.omega, mode.error, digits);
}
/// Whether with_certain_digits() is still within 10^-digits of the value, relatively.
bool has_certain_digits(const Ball& midpoint, Wide error, int digits);
/// The same of the frequency and of each quantity.
bool has_certain_digits(const Mode& mode, int digits);
/// Whether the error leaves open if the mode grows or decays. A part that is zero by symmetry is known.
bool is_sign_unknown(const Mode& mode);

/// A parameter's value, exactly and without spaces: 0.6, 1/3, sqrt(2).
std::string value_text(const Scalar& value);

/// Rounded to significant digits, for a JSON number that is known no better.
double to_digits(double value, int digits);

/// The value of a decimal as they are written here: -12, 0.5, 3.1e-20. Nothing for any other text.
std::optional<Rational> exact_decimal(const std::string& text);

/// The nearest double; NaN if the text is no number, or out of range.
double to_double(const std::string& decimal);

}  // namespace qnmasym::inline report
