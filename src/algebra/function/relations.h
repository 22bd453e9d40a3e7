#pragma once

#include <vector>

#include "algebra/field/valuation.h"
#include "algebra/function/atom.h"

// What holds between atoms, and is hidden from the canonical form.
namespace qnmasym::inline algebra {

/// The value with fewer atoms, where exact relations allow it: commensurate exponentials, or powers of one
/// base, become powers of one atom, and an atom goes if (g^(p/q))^q = g^p or sin^2 + cos^2 = 1 removes it.
Scalar with_fewest_atoms(const Scalar& value);

/// with_fewest_atoms, and zero if that vanishes at every sample point where its functions are real. Whether
/// such an expression is zero cannot be decided in general, so this goes to AssumedZeros.
Scalar simplified(const Scalar& value);

/// Whether a value with atoms is zero at these values, to `zero_test_digits` digits of its terms.
bool vanishes_at(const Scalar& value, const Valuation& values);
constexpr int zero_test_digits = 150;

/// While it lives, collects what `simplified` takes to be zero without proof.
class AssumedZeros {
 public:
  AssumedZeros();
  AssumedZeros(const AssumedZeros&) = delete;
  AssumedZeros& operator=(const AssumedZeros&) = delete;
  ~AssumedZeros();

  static void record(const Scalar& value);
  const std::vector<Scalar>& values() const { return values_; }

 private:
  AssumedZeros* outer_;
  std::vector<Scalar> values_;
};

}  // namespace qnmasym::inline algebra
