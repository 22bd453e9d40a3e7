#include "formal/coefficients/maclaurin.h"

#include <ginac/inifcns.h>
#include <ginac/operators.h>
#include <ginac/power.h>
#include <ginac/relational.h>
#include <ginac/symbol.h>

#include "algebra/field/polynomial.h"
#include "system/expression.h"

namespace qnmasym::inline formal {
namespace {

Expression function_of(Atom::Kind kind, const Expression& u, const Expression& exponent) {
  if (kind == Atom::Kind::exp) return GiNaC::exp(u);
  if (kind == Atom::Kind::log) return GiNaC::log(1 + u);
  if (kind == Atom::Kind::sin) return GiNaC::sin(u);
  if (kind == Atom::Kind::cos) return GiNaC::cos(u);
  return GiNaC::pow(1 + u, exponent);
}

}  // namespace

std::vector<Scalar> maclaurin(Atom::Kind kind, int count, const Scalar& exponent) {
  Expressions expressions;
  const GiNaC::symbol u;
  // A symbol stands for an exponent that is not rational, so that its powers combine.
  const Symbol placeholder = Symbol::scratch();
  const Expression power = expressions.from(exponent.is_rational() ? exponent : Scalar(placeholder));
  const Expression series = function_of(kind, u, power).series(u == 0, count);
  std::vector<Scalar> coefficients;
  coefficients.reserve(count);
  for (int k = 0; k < count; ++k)
    coefficients.push_back(
        substitute(expressions.canonical(series.coeff(u, k).expand()), placeholder, exponent));
  return coefficients;
}

}  // namespace qnmasym::inline formal
