#include "report/solution_writer.h"

#include <fmt/format.h>

#include <algorithm>

#include "system/dependence.h"

namespace qnmasym::inline report {
namespace {

std::vector<Symbol> zeros_in(const System& system) {
  std::vector<Scalar> values = system.matrix.entries();
  for (const Point& point : system.points) values.push_back(point.position.value_or(0));
  for (const Boundary& boundary : system.boundaries) values.push_back(boundary.point.position.value_or(0));
  if (system.at) values.push_back(system.at->position.value_or(0));
  std::vector<Symbol> zeros = atoms_in(values);
  std::erase_if(zeros, [](Symbol atom) { return !atom_of(atom)->bracket; });
  return zeros;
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

SolutionWriter::SolutionWriter(const System& system, const Point& point, Style style, long factor_limit)
    : system_(system),
      point_(point),
      taken_(names_in(system)),
      notation_(style, factor_limit, taken_),
      local_(variable()) {
  zeros_ = zeros_in(system);
  for (int number = 1; const Symbol zero : zeros_)
    notation_.rename(zero, fresh_name(fmt::format("{}{}", system.variable.name(), number++)));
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

std::string SolutionWriter::fresh_name(std::string stem) const {
  while (std::ranges::find(taken_, stem) != taken_.end()) stem += stem[0];
  return stem;
}

std::string SolutionWriter::variable() const { return notation_.name(system_.variable.name()); }

std::string SolutionWriter::position() const {
  if (point_.position) return notation_(*point_.position);
  const std::string sign = point_.negative ? "-" : "";
  if (notation_.style() == Style::plain) return sign + "infinity";
  return sign + (notation_.style() == Style::latex ? "\\infty" : "Infinity");
}

std::string SolutionWriter::location() const {
  std::string text = variable() + " = " + position();
  if (const std::optional<Scalar>& value = point_.position;
      value && value->symbols() == 0 && (value->field() != ground_field() || has_atoms(*value))) {
    if (const std::vector<Valuation> choices = root_choices(value->field()); choices.size() == 1) {
      text += (notation_.style() == Style::latex ? " \\approx " : " = ") +
              approximate(*value, choices[0], notation_.style());
    }
  }
  return text;
}

std::string SolutionWriter::term(const SeriesTerm& term, const std::string& base) const {
  std::vector<std::string> factors;
  if (term.power.sign() > 0) factors.push_back(notation_.power(base, term.power));
  if (term.log > 0) {
    const std::string bare = base.starts_with('(') ? base.substr(1, base.size() - 2) : base;
    factors.push_back(notation_.power(notation_.function("log", bare), term.log));
  }
  return notation_.times(term.coefficient, factors.empty() ? "" : notation_.product(factors),
                         term.power.sign() < 0 ? notation_.power(base, -term.power) : "");
}

std::vector<std::string> SolutionWriter::terms(const SeriesTerms& terms) const {
  std::vector<std::string> texts;
  for (const SeriesTerm& each : terms) texts.push_back(term(each, local_));
  return texts;
}

std::string SolutionWriter::behaviour(const FormalSolution& solution, const SeriesTerm& term) const {
  constexpr size_t longest_exponential = 40, longest_exponent = 32;
  std::vector<std::string> factors;
  if (!solution.exponential.empty()) {
    const std::string upsilon = sum(solution.exponential);
    const bool is_short = upsilon.size() <= longest_exponential;
    factors.push_back(notation_.function("exp", is_short ? upsilon : notation_.name("Upsilon")));
  }
  if (const Scalar power = solution.power + term.power; !power.is_zero()) {
    std::string text = notation_.power(local_, power);
    if (text.size() > local_.size() + longest_exponent) {
      std::string symbolic = notation_.name("Delta");
      if (!term.power.is_zero()) symbolic = Notation::sum({symbolic, term.power.str()});
      text = local_ + "^" +
             (notation_.style() == Style::latex ? "{" + symbolic + "}" : Notation::grouped(symbolic));
    }
    factors.push_back(text);
  }
  if (term.log > 0) factors.push_back(this->term({0, term.log, 1}, local_));
  return notation_.times(term.coefficient, factors.empty() ? "" : notation_.product(factors));
}

std::string SolutionWriter::order_of(const Rational& power, int log) const {
  std::vector<std::string> factors;
  if (!power.is_zero()) factors.push_back(notation_.power(local_, power));
  if (log > 0) factors.push_back(term({0, log, 1}, local_));
  const bool latex = notation_.style() == Style::latex;
  const std::string text = latex ? notation_.product(factors) : term({power, log, 1}, local_);
  return "O" + (text == local_ && text.starts_with('(') ? text : Notation::grouped(text));
}

std::string SolutionWriter::defining_polynomial(const FieldPtr& field) const {
  return notation_.defining_polynomial(field, notation_.generator_name(field));
}

std::vector<FieldPtr> SolutionWriter::real_roots() const {
  return named_roots(ground_field(), system_.field);
}

std::string approximate(const Scalar& value, const Valuation& values, Style style) {
  const Ball number = values.accurate(value, 128);
  const arb_struct *re = acb_realref(number.get()), *im = acb_imagref(number.get());
  std::vector<std::string> parts;
  if (arb_contains_zero(re) == 0) parts.push_back(decimal(re, style));
  if (arb_contains_zero(im) == 0) parts.push_back(decimal(im, style) + (style == Style::latex ? " i" : "*I"));
  return Notation::sum(parts);
}

std::string within_roots(const SolutionWriter& writer, const std::string& expression) {
  const Notation& notation = writer.notation();
  std::string opening, closing;
  for (const FieldPtr& root : writer.real_roots()) {
    opening += fmt::format("With[{{{} = Root[{{{} &, {}}}]}},\n", notation.generator_name(root),
                           notation.defining_polynomial(root, "#"),
                           approximate(generator(root), {}, notation.style()));
    closing += ']';
  }
  for (const Symbol zero : writer.zeros()) {
    const Atom& atom = *atom_of(zero);
    opening += fmt::format("With[{{{} = Root[{{Function[{}, {}], {}}}]}},\n", writer(Scalar(zero)),
                           notation.name(atom.variable.name()), writer(atom.argument),
                           approximate(Scalar(zero), {}, notation.style()));
    closing += ']';
  }
  return opening + expression + closing;
}

}  // namespace qnmasym::inline report
