#pragma once

#include <optional>
#include <vector>

#include "algebra/field/valuation.h"
#include "formal/expansion.h"

// Formal solutions as a reader wants them, in z = r - r0, or z = r at infinity.
namespace qnmasym::inline formal {

/// coefficient z^power log(z)^log
struct SeriesTerm {
  Rational power;
  int log = 0;
  Scalar coefficient;
};

/// Non-zero terms: the dominant power of z first, and within a power the lowest logarithm.
using SeriesTerms = std::vector<SeriesTerm>;

/// exp(exponential) z^power series. The series starts at power 0, where its first coefficient is 1.
///
/// A square root in `field` stands for one value. Each other Root::any generator above the system's field
/// stands for all its roots in turn.
struct FormalSolution {
  FieldPtr field;
  int ramification = 1;
  int log = 0;  // the highest power of log z in the whole series, which may come after the terms given
  SeriesTerms exponential;
  Scalar power;
  std::vector<SeriesTerms> series;   // one to a component of Y
  std::vector<SeriesTerms> derived;  // one to a row asked for; these may start at any power
};

/// The system dY/dr = matrix Y at a point. No position means infinity.
struct LocalProblem {
  Matrix matrix;
  Symbol variable;
  std::optional<Scalar> position;
  FieldPtr field;                         // holds every scalar here
  std::vector<std::vector<Scalar>> rows;  // rational in r; the series of each row . Y is wanted too
};

/// A basis, with every term that is less than `order` powers of z from the leading one. A higher order only
/// adds terms. What is divided by goes to the DivisionLog.
std::vector<FormalSolution> formal_solutions(const LocalProblem& problem, const Expansion& expansion,
                                             int order);

/// The generators above `base` that have names, lowest first. A solution stands for the product of their
/// degrees.
std::vector<FieldPtr> named_roots(const FieldPtr& base, const FieldPtr& top);

/// One valuation for each choice of the named Root::any generators that are free of symbols. Square
/// roots are principal, as they are read in print.
std::vector<Valuation> root_choices(const FieldPtr& top);

}  // namespace qnmasym::inline formal
