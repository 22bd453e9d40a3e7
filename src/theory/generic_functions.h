#pragma once

#include <ginac/symbol.h>

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "support/errors.h"
#include "system/expression.h"
#include "system/jet.h"

namespace qnmasym::inline theory {

/// The exact algebra of the functions that a background is made of.
struct RadialAlgebra {
  std::function<bool(const Scalar&)> varies;
  std::function<Scalar(const Scalar&)> derivative;
  std::function<Scalar(const std::string& function, const Scalar& argument)> apply;
  std::function<Scalar(const Scalar& base, const Scalar& exponent)> power;
};

/// The fault of a Lagrangian such as sqrt(X) on a background with X = 0.
InputError not_smooth();

/// Symbols for the functions of t and r and their derivatives. The field equations are derived as polynomials
/// in them, so the work does not grow with the background's formulas, which enter only at the end.
class GenericFunctions {
 public:
  GenericFunctions(RadialAlgebra algebra, const Scalar& frequency);
  GenericFunctions(const GenericFunctions&) = delete;
  GenericFunctions& operator=(const GenericFunctions&) = delete;
  ~GenericFunctions() = default;

  /// A function of r.
  Expression known(const Scalar& value);
  /// A function with these derivatives by r and t. Asking for its value throws an InputError with the text.
  Expression primitive(const Scalar& slope, const Scalar& rate, const std::string& no_value);
  /// One symbol for a polynomial in the others.
  Expression abbreviation(const Expression& polynomial);
  /// An unknown function of r, times exp(-I omega t).
  Expression unknown(int index) { return jet({index, 0}); }

  Expression by_time(const Expression& function) const { return function.diff(time_).expand(); }
  Expression by_radius(const Expression& function) const { return function.diff(radius_).expand(); }

  /// The value of an expanded expression without unknowns.
  Scalar value(const Expression& function);
  /// The coefficients of one that is linear in them.
  Combination combination(const Expression& linear);

 private:
  class Function;
  using Rule = std::function<Expression()>;  // of a derivative; none for zero
  /// Each part is worked out when it is first needed.
  struct Definition {
    std::function<Scalar()> value;
    Rule by_radius, by_time;
    std::optional<Expression> slope = {}, rate = {};
  };

  Expression declare(const std::string& name, Definition definition);
  Expression known(const std::string& name, const Scalar& value);
  Expression derivative_of(const std::string& name, const std::function<Scalar()>& function);
  Expression jet(Jet which);
  std::string next_name();
  void evaluate_factors(const Expression& sum);
  Scalar evaluate(const Expression& function);
  Scalar product(const Expression& term);

  RadialAlgebra algebra_;
  Budget budget_;
  GiNaC::symbol time_{"t"}, radius_{"r"};
  int families_ = 0;
  std::deque<Definition> definitions_;
  std::vector<std::pair<Scalar, Expression>> known_;
  std::unordered_map<Expression, Expression> abbreviations_;
  std::unordered_map<Expression, Scalar> values_;
  std::map<Jet, Expression> jet_symbols_;
  std::unordered_map<Expression, Jet> jets_;
  Expression minus_i_omega_;
};

}  // namespace qnmasym::inline theory
