#pragma once

#include <vector>

#include "modes/solver.h"
#include "proof/kept_solutions.h"
#include "roots/domain.h"

namespace qnmasym::inline proof {

/// The determinant of the solutions kept at the two boundaries. What is out of scope is thrown as a
/// ComputeError. Its constants are enclosed at the precision in force when it is made.
class MatchingFunction {
 public:
  /// `problem` tells only which solutions are meant, and how the plane is cut. `scale` exceeds the
  /// frequencies.
  MatchingFunction(const System& system, const ModeProblem& problem, double scale);

  /// Comes before on(), and not in a thread.
  void prepare(const Ball& centre);
  /// On the frequencies centre + radius d, up to a factor without zeros. If it returns, that function is
  /// analytic on the closed disc, and continues the principal sheet from the centre. Throws Unproved.
  TaylorModel on(const Ball& centre, const Ball& radius, long bits) const;

  /// Where the principal sheet may jump or branch.
  const std::vector<Cut>& cuts() const { return cuts_; }

 private:
  struct Junction {
    Ball position;
    std::vector<FunctionList> jump;  // empty if Y is continuous
  };

  std::vector<KeptSolutions> ends_;  // the lower first
  std::vector<RationalMatrix> pieces_;
  std::vector<Junction> junctions_;
  std::vector<Cut> cuts_;
};

}  // namespace qnmasym::inline proof
