#pragma once

#include <vector>

#include "formal/residual.h"
#include "formal/solutions.h"
#include "formal/truncation.h"
#include "system/system.h"

namespace qnmasym::inline formal {

/// The reduction of any system at a point, on its positive side.
///
/// Coefficients that are not rational give way to their expansions in w, where z = w^ramification, taken so
/// far that no omitted term can reach the first `order` powers of z in a solution.
class LocalReduction {
 public:
  /// `field` holds the position. Throws NoExpansion. The steps are appended to `steps`, if given.
  LocalReduction(const System& system, const Point& point, const FieldPtr& field, int order,
                 std::vector<ReductionStep>* steps = nullptr);

  /// In z, with the eliminated unknowns as `derived`. The order must be one that it reaches.
  std::vector<FormalSolution> solutions(int order) const;
  /// Whether the coefficients are known far enough; so they are for the order of the constructor.
  bool reaches(int order) const { return !truncates_ || terms_needed(order) <= terms_; }
  Residual residual(const FormalSolution& solution, int order) const;
  /// The blocks, with their ramification counted from z.
  Expansion expansion() const;

  const LocalProblem& problem() const { return problem_; }
  /// Of the coefficients.
  int ramification() const { return ramification_; }
  const SideConditions& conditions() const { return conditions_; }

 private:
  void truncate(const System& system, const Point& point, int order);
  int terms_needed(int order) const;

  LocalProblem problem_;
  Expansion expansion_;
  bool truncates_ = false;
  int terms_ = 0;  // powers of z in the expanded coefficients
  Valuation sample_;
  int ramification_ = 1;
  SideConditions conditions_;
};

}  // namespace qnmasym::inline formal
