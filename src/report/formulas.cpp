#include "report/formulas.h"

#include <fmt/format.h>

#include <algorithm>

namespace qnmasym {
namespace {

std::vector<std::string> names_in(const System& system) {
  std::vector<std::string> names = system.unknowns;
  names.push_back(system.variable.name());
  names.push_back(system.frequency.name());
  for (const Parameter& parameter : system.parameters) names.push_back(parameter.name);
  for (const Eliminated& unknown : system.eliminated) names.push_back(unknown.name);
  return names;
}

std::string decimal(const arb_struct* value, Style style) {
  constexpr long digits = 10;
  char* raw = arb_get_str(value, digits, ARB_STR_NO_RADIUS);
  const std::string text = raw;
  flint_free(raw);
  const size_t e = text.find('e');
  std::string mantissa = text.substr(0, e);
  if (mantissa.find('.') != std::string::npos) {
    mantissa.erase(mantissa.find_last_not_of('0') + 1);
    if (mantissa.ends_with('.')) mantissa.pop_back();
  }
  if (e == std::string::npos) return mantissa;
  const long exponent = std::stol(text.substr(e + 1));
  if (style == Style::latex) return fmt::format("{} \\cdot 10^{{{}}}", mantissa, exponent);
  return fmt::format("{}{}{}", mantissa, style == Style::plain ? "e" : "*^", exponent);
}

}  // namespace

Formulas::Formulas(const System& system, const Point& point, Style style, long factor_limit)
    : system_(system),
      point_(point),
      taken_(names_in(system)),
      notation_(style, factor_limit, taken_),
      local_(variable()) {
  constexpr size_t longest_position = 12;
  if (!point.position || point.position->is_zero()) return;
  const std::string offset = notation_(-*point.position);
  const std::string distance = Notation::sum({variable(), offset});
  if (offset.size() <= longest_position || style == Style::mathematica) {
    local_ = Notation::grouped(distance);
  } else {
    local_ = notation_.name(fresh_name("z"));
    definition_ = local_ + " = " + distance;
  }
}

std::string Formulas::fresh_name(std::string stem) const {
  while (std::ranges::find(taken_, stem) != taken_.end()) stem += stem[0];
  return stem;
}

std::string Formulas::variable() const { return notation_.name(system_.variable.name()); }

std::string Formulas::position() const {
  if (point_.position) return notation_(*point_.position);
  const std::string sign = point_.negative ? "-" : "";
  if (notation_.style() == Style::plain) return sign + "infinity";
  return sign + (notation_.style() == Style::latex ? "\\infty" : "Infinity");
}

std::string Formulas::term(const SeriesTerm& term, const std::string& base) const {
  std::vector<std::string> factors;
  if (term.power.sign() > 0) factors.push_back(notation_.power(base, term.power));
  if (term.log > 0) {
    const std::string bare = base.starts_with('(') ? base.substr(1, base.size() - 2) : base;
    factors.push_back(notation_.power(notation_.function("log", bare), term.log));
  }
  return notation_.times(term.coefficient, factors.empty() ? "" : notation_.product(factors),
                         term.power.sign() < 0 ? notation_.power(base, -term.power) : "");
}

std::vector<std::string> Formulas::terms(const SeriesTerms& terms) const {
  std::vector<std::string> texts;
  for (const SeriesTerm& each : terms) texts.push_back(term(each, local_));
  return texts;
}

std::string Formulas::behaviour(const FormalSolution& solution, const SeriesTerm& term) const {
  constexpr size_t longest_exponential = 60;
  std::vector<std::string> factors;
  if (!solution.exponential.empty()) {
    const std::string upsilon = sum(solution.exponential);
    const bool is_short = upsilon.size() <= longest_exponential;
    factors.push_back(notation_.function("exp", is_short ? upsilon : notation_.name("Upsilon")));
  }
  if (const Scalar power = solution.power + term.power; !power.is_zero()) {
    factors.push_back(notation_.power(local_, power));
  }
  if (term.log > 0) factors.push_back(this->term({0, term.log, 1}, local_));
  return notation_.times(term.coefficient, factors.empty() ? "" : notation_.product(factors));
}

std::string Formulas::defining_polynomial(const FieldPtr& field) const {
  return notation_.defining_polynomial(field, notation_.generator_name(field));
}

std::vector<FieldPtr> Formulas::real_roots() const { return named_roots(ground_field(), system_.field); }

std::string approximate(const Scalar& value, const Valuation& values, Style style) {
  const Ball number = values.accurate(value, 128);
  const arb_struct *re = acb_realref(number.get()), *im = acb_imagref(number.get());
  std::vector<std::string> parts;
  if (arb_contains_zero(re) == 0) parts.push_back(decimal(re, style));
  if (arb_contains_zero(im) == 0) parts.push_back(decimal(im, style) + (style == Style::latex ? " i" : "*I"));
  return Notation::sum(parts);
}

}  // namespace qnmasym
