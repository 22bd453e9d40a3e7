#include "formal/assumptions.h"

#include <algorithm>

#include "algebra/field/factor.h"
#include "formal/signs.h"

namespace qnmasym::inline formal {
namespace {

bool has_symbols(const Polynomial& p) {
  return std::ranges::any_of(p.coefficients(), [](const Scalar& c) { return c.symbols() != 0; });
}

/// The plainest of the values +-difference + integer.
Scalar tidied(Scalar difference) {
  const std::vector<SymbolPoly> parts = difference.fraction().coordinates;
  const auto leading = std::ranges::find_if(parts, [&](const SymbolPoly& part) {
    return &part == parts.data() ? !part.is_constant() : !part.is_zero();
  });
  if (leading != parts.end() && leading->content().sign() < 0) difference = -difference;
  const SymbolPoly real = difference.fraction().coordinates[0];
  if (!difference.denominator().empty() || real.is_zero()) return difference;
  const SymbolPoly::Term last = real.term(real.length() - 1);
  return last.exponents.empty() ? difference - last.coefficient.floor() : difference;
}

void add_difference(const Scalar& difference, const FieldPtr& base, std::vector<Assumption>& list) {
  if (difference.symbols() == 0) return;
  const auto image = [](const Adjoined& item, const SignChange& change) {
    return Adjoined{change(item.field), change(item.value)};
  };
  for (const Adjoined& item : with_both_signs(Adjoined{difference.field(), difference}, base, image)) {
    list.push_back({Assumption::Kind::non_integer, tidied(item.value), {}});
  }
}

/// The degree of b's exponent is no higher than that of a's.
void add_pair(const Family& a, const Family& b, const FieldPtr& base, std::vector<Assumption>& list) {
  if (!has_symbols(a.minimal) && !has_symbols(b.minimal)) return;
  const bool same = &a == &b;
  if (b.minimal.degree() > 2) {
    list.push_back({Assumption::Kind::roots_apart, 0, same ? a.minimal : a.minimal * b.minimal});
    return;
  }
  if (same) {
    if (a.minimal.degree() == 2) add_difference(a.exponent * 2 + a.minimal[1], base, list);
    return;
  }
  for (const IrreducibleFactor& f : factor(b.minimal, a.field)) {
    add_difference(a.exponent - adjoin_root(f.polynomial, a.field).value, base, list);
  }
}

}  // namespace

std::vector<Assumption> exponent_assumptions(const Expansion& expansion, const FieldPtr& base) {
  const DivisionLog paused;
  std::vector<Assumption> list;
  for (const Block& block : expansion.blocks) {
    for (size_t i = 0; i < block.families.size(); ++i) {
      for (size_t j = 0; j <= i; ++j) add_pair(block.families[i], block.families[j], base, list);
    }
  }
  return list;
}

}  // namespace qnmasym::inline formal
