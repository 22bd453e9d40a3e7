#pragma once

#include <span>
#include <utility>
#include <vector>

#include "algebra/polynomial/gaussian.h"

namespace qnmasym::inline algebra {

/// An irreducible polynomial over Q(I) that has occurred in a denominator. Each exists once, so addresses
/// compare.
struct Divisor {
  GaussianPoly value;
  SymbolSet symbols;
  int rank;                          // order of creation, which sorts a Denominator
  std::vector<unsigned long> image;  // for the quick test of divisibility

  static const Divisor* intern(const GaussianPoly& irreducible);
  /// Forgets all divisors. No value built from them may be used afterwards.
  static void forget_all();
};

/// A product of powers of divisors, sorted by rank.
using Denominator = std::vector<std::pair<const Divisor*, int>>;

Denominator product(const Denominator& a, const Denominator& b);
Denominator lcm(const Denominator& a, const Denominator& b);
/// a/b, where b divides a.
Denominator quotient(const Denominator& a, const Denominator& b);

/// Multiplies Gaussian polynomials, stored as consecutive real and imaginary parts, by `factor`.
void multiply_parts(std::span<SymbolPoly> parts, const Denominator& factor);
/// Cancels every divisor that divides all the parts.
void cancel(std::span<SymbolPoly> parts, Denominator& denominator);

/// While it lives, collects the divisors that the thread divides by: the conditions for a generic result.
/// It hides any older log, so an unread log pauses the collection.
class DivisionLog {
 public:
  DivisionLog();
  DivisionLog(const DivisionLog&) = delete;
  DivisionLog& operator=(const DivisionLog&) = delete;
  ~DivisionLog();

  static void record(const Divisor* divisor);
  static void record(const Denominator& denominator);
  const std::vector<const Divisor*>& divisors() const { return divisors_; }

 private:
  DivisionLog* outer_;
  std::vector<const Divisor*> divisors_;
};

}  // namespace qnmasym::inline algebra
