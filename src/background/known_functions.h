#pragma once

#include <memory>
#include <vector>

#include "background/solver.h"
#include "table/smooth_function.h"

namespace qnmasym::inline background {

/// A solution as functions with an error, like those of tables. Their argument u keeps the ends in place in
/// all the alternatives: it is (r - low)/(high - low) between finite ends, r - end + offset with one finite
/// end, and r with none.
struct KnownFunctions {
  Rational offset;
  std::vector<std::shared_ptr<const SmoothFunction>> unknowns, constants;
  /// The changes of regime, as values of u.
  std::vector<Rational> events;
};

/// `others` are the solutions under the alternatives of the problem's tables, if it has any.
KnownFunctions known_functions(const RefinedSolution& solution, const std::vector<MeshSolution>& others,
                               const std::vector<std::string>& constants);

/// x^exponent from 0 to `highest`, for an exponent between 0 and 1, in pieces that shrink towards 0. Its
/// integral has about so many bits, as far as the thinnest piece allows.
SmoothFunction power_in_pieces(const Rational& exponent, const Rational& highest, long bits);

}  // namespace qnmasym::inline background
