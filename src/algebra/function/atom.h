#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "algebra/field/scalar.h"
#include "numeric/special_functions.h"

// An atom is a symbol that stands for the value of a function. To the canonical form it is one more
// indeterminate, so a scalar that is zero there is zero, but not conversely: see relations.h.
// Atoms may be read from many threads, but only made from one.
namespace qnmasym::inline algebra {

struct Tabulated;

/// An interval with one zero: of the function, which changes sign, or else of its derivative.
struct ZeroBracket {
  Rational low, high;
  bool touches = false;
};

/// kind(argument), at its principal value. The argument holds only earlier atoms.
struct Atom {
  enum class Kind : std::uint8_t {
    pi,
    exp,
    log,
    power,  // argument^exponent, with an exponent that is constant and no integer
    sin,
    cos,
    atan,
    erf,
    special,  // `function`, with its `orders`
    table,    // the derivative of order `index` of the tabulated function
    zero,     // the positive zero number `index` of the argument, as a function of `variable`
  };
  Kind kind = Kind::pi;
  Scalar argument = {};
  Scalar exponent = {};
  long index = 0;
  Symbol variable = Symbol::scratch();
  std::shared_ptr<const Tabulated> table = {};
  std::optional<ZeroBracket> bracket = {};  // of a zero that depends on no symbol
  Special function = {};
  std::vector<Scalar> orders = {};
};

/// The symbol with this definition, which is made if it is new. elementary.h has the usual ways to get one.
Symbol intern(const Atom& definition);
/// Null if the symbol is no atom.
const Atom* atom_of(Symbol symbol);
SymbolSet all_atoms();
std::vector<Symbol> members(SymbolSet set);
/// The set with all that its atoms depend on, at any depth. What defines a zero is no dependence.
SymbolSet with_dependencies(SymbolSet set);

/// The atoms that the values need, at any depth, each after those in its argument.
std::vector<Symbol> atoms_in(const std::vector<Scalar>& values);
/// Those among them that depend on the variable. Without any, the values are rational in it.
std::vector<Symbol> varying_atoms(const std::vector<Scalar>& values, Symbol variable);
inline bool has_atoms(const Scalar& value) {
  return all_atoms() != 0 && (value.indeterminates() & all_atoms()) != 0;
}

/// The derivative of an atom by a symbol that is none.
Scalar atom_derivative(Symbol atom, Symbol symbol);

/// Frees the atoms that were made while it lived; no value that holds one may be used afterwards. Symbols are
/// few, so whoever loads one system after another keeps each within a scope.
class AtomScope {
 public:
  AtomScope();
  AtomScope(const AtomScope&) = delete;
  AtomScope& operator=(const AtomScope&) = delete;
  ~AtomScope();

 private:
  size_t count_;
};

}  // namespace qnmasym::inline algebra
