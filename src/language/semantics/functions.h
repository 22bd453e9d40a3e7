#pragma once

#include <string>
#include <utility>
#include <vector>

#include "language/semantics/radicals.h"
#include "numeric/special_functions.h"

namespace qnmasym::inline language {

/// The functions that a file applies. A value is algebraic where the tower can hold it, and otherwise holds
/// atoms (algebra/function/atom.h). Faults are thrown as InputError.
class Functions {
 public:
  /// Both must outlive it.
  Functions(Radicals& radicals, Budget& budget) : radicals_(radicals), budget_(budget) {}

  /// The names that `apply` knows.
  static const std::vector<std::string>& names();
  /// Declares an independent variable. A root of what depends on one stays out of the tower.
  void add_variable(Symbol variable) { variables_ |= variable.bit(); }
  /// While the tower is closed, every new root is an atom. Returns the setting before.
  bool open_tower(bool is_open) { return std::exchange(tower_is_open_, is_open); }

  /// A new value in its plainest form, if it is within the limits.
  Scalar accepted(const Scalar& value);
  Scalar apply(const std::string& name, const Scalar& argument);
  /// The orders must be free of the variables.
  Scalar special(Special function, std::vector<Scalar> orders, const Scalar& argument);
  /// The principal value, for any exponent that is free of the variables.
  Scalar power(const Scalar& base, const Scalar& exponent);
  static Scalar pi();
  /// The k-th smallest positive zero, or for k < 0 the -k-th largest, of any function of the variable,
  /// rational or not. Parameters in it stay symbols; the value then means that zero at whatever values they
  /// take.
  Scalar root(const Scalar& function, Symbol variable, long k);
  /// The power of what is positive wherever a table is used. Roots of the table's values then take it out.
  Scalar power_of_distance(const Scalar& distance, const Scalar& exponent);

 private:
  /// asin, acos, asinh, acosh or atanh, by square roots and atan or log.
  Scalar inverse_function(const std::string& name, const Scalar& x);
  Scalar power_of_tables(Scalar base, const Scalar& exponent);
  bool fits_tower(const Scalar& base, const Rational& index) const;

  Radicals& radicals_;
  Budget& budget_;
  SymbolSet variables_ = 0;
  bool tower_is_open_ = true;
  std::vector<Scalar> distances_;
};

}  // namespace qnmasym::inline language
