#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "formal/solutions.h"
#include "system/system.h"

namespace qnmasym::inline formal {

/// A pole of the matrix, or infinity. A position with a named root in it stands for one point to a root.
struct SingularPoint {
  enum class Kind : std::uint8_t {
    ordinary,  // only infinity can be
    apparent,  // every solution is meromorphic there, so a rational gauge transformation removes the pole
    regular,
    irregular,
    unexpanded,  // the coefficients have no expansion in powers
  };
  Point point;
  Kind kind = Kind::regular;
  Rational rank;                          // the highest power of z, or of 1/z, in an exponential
  int ramification = 1;                   // the least common denominator of all those powers
  FieldPtr field;                         // holds the position
  std::vector<FormalSolution> solutions;  // their leading terms
  std::string reason;                     // why it is unexpanded
};

/// For generic values of the symbols. Infinity comes last. Coefficients that are not rational may have
/// infinitely many: then the list has the zeros and poles of their rational parts, and the file's own points.
std::vector<SingularPoint> singular_points(const System& system);

}  // namespace qnmasym::inline formal
