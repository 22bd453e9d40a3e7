#pragma once

#include <string>
#include <vector>

#include "algebra/print/notation.h"
#include "formal/assumptions.h"
#include "formal/solutions.h"
#include "system/system.h"

namespace qnmasym::inline report {

/// Writes the parts of a system's formal solutions at one point.
class SolutionWriter {
 public:
  SolutionWriter(const System& system, const Point& point, Style style, long factor_limit = 200);

  const Notation& notation() const { return notation_; }
  std::string operator()(const Scalar& value) const { return notation_(value); }
  /// The stem, or a longer name if the system uses it.
  std::string fresh_name(std::string stem) const;

  std::string variable() const;
  std::string position() const;
  /// "r = position", and its decimal value if it is an algebraic number.
  std::string location() const;
  /// z: the variable, its distance from the point or, if that is long, a new name.
  const std::string& local() const { return local_; }
  /// "z = r - r0" if local() is a new name, and otherwise empty.
  const std::string& local_definition() const { return definition_; }

  std::string term(const SeriesTerm& term, const std::string& base) const;
  std::vector<std::string> terms(const SeriesTerms& terms) const;
  std::string sum(const SeriesTerms& terms) const { return Notation::sum(this->terms(terms)); }
  /// exp(Upsilon) z^Delta times a term of the series.
  std::string behaviour(const FormalSolution& solution, const SeriesTerm& term) const;
  /// O(z^power log(z)^log)
  std::string order_of(const Rational& power, int log) const;
  /// The polynomial of which a named generator is a root.
  std::string defining_polynomial(const FieldPtr& field) const;
  /// The generators that root() defined in the file, and that have names.
  std::vector<FieldPtr> real_roots() const;
  /// The atoms that root() defined, which have names too.
  const std::vector<Symbol>& zeros() const { return zeros_; }

 private:
  const System& system_;
  Point point_;
  std::vector<std::string> taken_;
  Notation notation_;
  std::vector<Symbol> zeros_;
  std::string local_, definition_;
};

/// A Mathematica expression inside the definitions of the roots that have names.
std::string within_roots(const SolutionWriter& writer, const std::string& expression);

/// "1.5 - 0.25*I", to ten digits.
std::string approximate(const Scalar& value, const Valuation& values, Style style);

}  // namespace qnmasym::inline report
