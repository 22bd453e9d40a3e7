#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>

#include "modes/problem/numeric_problem.h"
#include "modes/solver.h"

namespace qnmasym::inline response {

/// Whether the conditions hold a function without a Laurent series at the boundary, as z^(-Delta) u does. The
/// free problem then keeps the smaller half of the solutions, and End checks that the conditions do so too.
bool has_branching_condition(const Boundary& boundary, const System& system);

/// A driven problem without its sources, in the variable of the file. It tells which local solutions each
/// boundary keeps. The constructors throw if the conditions define no problem.
class FreeProblem {
 public:
  /// At any frequency.
  FreeProblem(const System& system, Wanted wanted);
  /// At the one frequency that the system was given. Waves are told by the `generic` problem, which must
  /// outlive this one, and is not asked for otherwise.
  FreeProblem(const System& special, Wanted wanted, const std::function<const FreeProblem&()>& generic);

  const NumericProblem& numeric() const { return special_ ? *special_ : modes_->numeric(); }
  /// Of one at any frequency.
  const ModeProblem& modes() const { return *modes_; }
  const BoundaryAlgebra& side(int index) const { return numeric().symbolic->sides[index]; }
  /// Arguments that are not special.
  Arguments sample() const;

  /// Whether the exponents of that boundary branch at exactly this frequency, as at the mass of a field.
  bool is_threshold(int index, const Scalar& frequency) const;

  /// Adds the arguments that follow the frequency. Throws ComputeError.
  template <class T>
  void complete(Batch<T>& batch) const {
    (constants_ != nullptr ? *constants_ : numeric()).complete(batch);
  }
  /// On the real axis, the limit from above. Null on a cut. Its rates are those of these arguments only
  /// `with_rates`.
  KeptPtr kept(int side, const Arguments& arguments, bool with_rates) const;

 private:
  KeptPtr counterpart(int index, const FreeProblem& generic, Complex omega) const;

  std::optional<ModeProblem> modes_;
  std::shared_ptr<const NumericProblem> special_;
  const NumericProblem* constants_ = nullptr;  // continues the separation constants of a special one
  std::array<KeptPtr, 2> kept_;                // by a special one
};

}  // namespace qnmasym::inline response
