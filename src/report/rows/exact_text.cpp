#include "report/rows/exact_text.h"

#include "language/semantics/load.h"
#include "report/rows/decimal.h"
#include "support/errors.h"

namespace qnmasym::inline report {

std::string exact_text(const std::string& value, Style style) {
  if (value.empty()) return style == Style::latex ? "" : "Missing[]";
  const Notation notation(style);
  if (const auto decimal = exact_decimal(value)) return notation(*decimal);
  try {
    return notation(read_number(value, "a parameter"));
  } catch (const InputError&) {
    return style == Style::latex ? R"(\verb|)" + value + "|" : mathematica_string(value);
  }
}

std::string mathematica_string(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  return quoted + '"';
}

}  // namespace qnmasym::inline report
