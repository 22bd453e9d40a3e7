#include "algebra/function/constants.h"

#include <algorithm>

#include "algebra/field/adjoin.h"
#include "algebra/function/elementary.h"
#include "algebra/function/relations.h"
#include "algebra/print/notation.h"
#include "support/errors.h"

namespace qnmasym::inline algebra {

/// Values of functions come first, the outermost before the others, then parameters, and last the zeros that
/// root() defines, since the arguments of the others hold them.
std::vector<Symbol> ConstantRelations::candidates(const Scalar& zero) const {
  SymbolSet set = zero.indeterminates() & (all_atoms() | solvable_);
  for (const FieldPtr& storey : storeys(ground_field(), field_)) set &= ~storey->indeterminates;
  std::vector<Symbol> symbols = members(set);
  std::ranges::reverse(symbols);
  std::ranges::stable_sort(symbols, {}, [](Symbol symbol) {
    const Atom* atom = atom_of(symbol);
    return atom == nullptr ? 1 : 2 * static_cast<int>(atom->kind == Atom::Kind::zero);
  });
  return symbols;
}

void ConstantRelations::replace(Symbol symbol, const Scalar& value) {
  for (auto& entry : replacements_) entry.second = replaced(entry.second, {{symbol, value}});
  replacements_[symbol] = value;
}

void ConstantRelations::impose(const Scalar& zero) {
  const Scalar relation = zero.numerator();
  std::optional<std::pair<Symbol, Polynomial>> lowest;
  for (const Symbol symbol : candidates(relation)) {
    const Polynomial p(relation, symbol);
    if (p.degree() < 1 || vanishes_at(p[p.degree()], sample_)) continue;
    if (p.degree() == 1) {
      imposed_.push_back(relation);
      replace(symbol, -p[0] / p[1]);
      return;
    }
    if (atom_of(symbol) != nullptr && (!lowest || p.degree() < lowest->second.degree()))
      lowest.emplace(symbol, p);
  }
  if (!lowest)
    throw ComputeError(Notation()(relation) + " seems to be zero, but cannot be simplified to zero");
  const Scalar atom(lowest->first);
  const Adjoined root = adjoin_known_root(lowest->second, atom, field_, sample_);
  const Field& top = *root.field;
  imposed_.push_back(root.field == field_
                         ? atom - root.value
                         : Polynomial(top.lower_coefficients)(top.meaning) + top.meaning.pow(top.degree));
  field_ = root.field;
  replace(lowest->first, root.value);
}

Scalar ConstantRelations::operator()(const Scalar& value) const { return replaced(value, replacements_); }

}  // namespace qnmasym::inline algebra
