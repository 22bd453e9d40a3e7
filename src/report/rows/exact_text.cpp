#include "report/rows/exact_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "algebra/function/atom.h"
#include "language/semantics/load.h"
#include "report/rows/decimal.h"
#include "support/errors.h"

namespace qnmasym::inline report {

std::string with_radicals(const Scalar& value, Style style) {
  FieldPtr top = value.field();
  for (const Symbol atom : atoms_in({value}))
    top = join(join(top, atom_of(atom)->argument.field()), atom_of(atom)->exponent.field());
  const Notation notation(style);
  std::string text = notation(value);
  for (FieldPtr field = top; field->parent; field = field->parent) {
    const std::vector<Scalar>& lower = field->lower_coefficients;
    if (field->root != Root::real || field->degree == 2 || field->approximation.sign() < 0 ||
        !std::all_of(lower.begin() + 1, lower.end(), std::mem_fn(&Scalar::is_zero)))
      continue;
    const std::string name = notation.generator_name(field), base = notation(-lower[0]);
    const std::string radical =
        style == Style::latex
            ? fmt::format(R"(\sqrt[{}]{{{}}})", field->degree, base)
            : fmt::format("{}^(1/{})", lower[0].is_integer() ? base : "(" + base + ")", field->degree);
    for (size_t at = 0; (at = text.find(name, at)) != std::string::npos;)
      text.replace(
          at, name.size(),
          text[at + name.size()] == '^' || (at > 0 && text[at - 1] == '^') ? "(" + radical + ")" : radical);
  }
  return text;
}

std::string setting_text(const Scalar& value, Symbol variable) {
  std::string text = value_text(value);
  // No function's name has a c before a digit, so this is the name of an algebraic number.
  const auto is_name = [](char first, char second) { return first == 'c' && second >= '1' && second <= '9'; };
  if (std::ranges::adjacent_find(text, is_name) == text.end()) return text;
  Notation notation;
  notation.spell_out_roots(variable);
  text = notation(value);
  std::erase(text, ' ');
  return text;
}

std::string exact_text(const std::string& value, Style style) {
  if (value.empty()) return style == Style::latex ? "" : "Missing[]";
  const Notation notation(style);
  if (const auto decimal = exact_decimal(value)) return notation(*decimal);
  try {
    return with_radicals(read_number(value, "a parameter"), style);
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
