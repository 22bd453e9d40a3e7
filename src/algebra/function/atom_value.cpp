// How a Valuation evaluates atoms.
#include <flint/flint.h>
#if __FLINT_VERSION >= 3
#include <flint/acb_hypgeom.h>
#else
#include <acb_hypgeom.h>
#endif

#include "algebra/field/valuation.h"
#include "algebra/function/tabulated.h"
#include "algebra/function/zeros.h"

namespace qnmasym::inline algebra {
namespace {

/// As with sqrt, a ball that meets the negative real axis is taken to lie on it.
Ball off_the_cut(Ball z) {
  if (arb_is_negative(acb_realref(z.get())) != 0 && arb_contains_zero(acb_imagref(z.get())) != 0) {
    arb_add_error(acb_realref(z.get()), acb_imagref(z.get()));
    arb_zero(acb_imagref(z.get()));
  }
  return z;
}

}  // namespace

Ball Valuation::atom_value(Symbol symbol) const {
  const Atom& atom = *atom_of(symbol);
  if (atom.kind == Atom::Kind::zero) {
    if (atom.bracket) return refine_zero(atom, *atom.bracket, *this);
    if (!brackets_.contains(symbol)) brackets_.emplace(symbol, bracket_zero(atom, *this));
    return refine_zero(atom, brackets_.at(symbol), *this);
  }
  const Ball argument = (*this)(atom.argument);
  const long bits = Precision::bits();
  Ball result;
  switch (atom.kind) {
    case Atom::Kind::exp:
      return exp(argument);
    case Atom::Kind::log:
      return log(off_the_cut(argument));
    case Atom::Kind::table:
      return atom.table->evaluate(argument, static_cast<int>(atom.index));
    case Atom::Kind::special: {
      std::vector<Ball> orders;
      orders.reserve(atom.orders.size());
      for (const Scalar& order : atom.orders) orders.push_back((*this)(order));
      return special_value(atom.function, orders, off_the_cut(argument));
    }
    case Atom::Kind::power:
      acb_pow(result.get(), off_the_cut(argument).get(), (*this)(atom.exponent).get(), bits);
      break;
    case Atom::Kind::sin:
      acb_sin(result.get(), argument.get(), bits);
      break;
    case Atom::Kind::cos:
      acb_cos(result.get(), argument.get(), bits);
      break;
    case Atom::Kind::atan:
      acb_atan(result.get(), argument.get(), bits);
      break;
    case Atom::Kind::erf:
      acb_hypgeom_erf(result.get(), argument.get(), bits);
      break;
    default:
      acb_const_pi(result.get(), bits);
  }
  return result;
}

}  // namespace qnmasym::inline algebra
