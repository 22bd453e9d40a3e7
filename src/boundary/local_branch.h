#pragma once

#include <optional>
#include <vector>

#include "boundary/boundary_algebra.h"

namespace qnmasym::inline boundary {

/// A family of local solutions at one frequency, with a root chosen at each storey of its tower.
/// Its solutions behave as exp(sum of rates[k] xi^(-k/Q), k > 0) xi^(rates[0] + power/ramification), where Q
/// is the ramification of the side.
struct LocalBranch {
  int family = 0;
  std::vector<Complex> roots;
  std::vector<Complex> rates;  // equally many for all branches of a side
};

/// Every branch of every family.
std::vector<LocalBranch> branches_at(const BoundaryAlgebra& side, const Evaluator& evaluate,
                                     const Arguments& arguments);

/// The same branch at a nearby frequency; none if that is too far to tell which root is which.
std::optional<LocalBranch> continued(const BoundaryAlgebra& side, const Evaluator& evaluate,
                                     LocalBranch branch, const Arguments& arguments,
                                     bool from_other_parameters = false);

/// The highest k > 0 at which two branches' rates differ; 0 if they have the same exponential part.
int level_of_difference(const LocalBranch& a, const LocalBranch& b);

/// The roots of each lane's branch to the precision of T, by Newton's method. In the other variants they are
/// turned by a rounding error: where a + b root cancels, a change along a real root may be rounded away.
template <class T>
std::vector<T> sharpened(const LocalFamily& family, const PerLane<T, const LocalBranch*>& branches,
                         const Evaluator& evaluate, const Batch<T>& batch) {
  constexpr long first_bits = 12;  // right even beside a double root
  std::vector<T> roots(family.tower.size());
  for (size_t k = 0; k < roots.size(); ++k) {
    const std::vector<T> lower = evaluate(family.tower[k].lower, batch, std::span<const T>(roots));
    if (lower.size() == 1) {
      roots[k] = -lower[0];
      continue;
    }
    for (int l = 0; l < T::width; ++l) roots[k].set(l, branches[l]->roots[k]);
    for (long correct = first_bits; correct < batch.effort.precision(); correct *= 2) {
      T value = 1.0, slope;
      for (size_t j = lower.size(); j-- > 0;) {
        slope = slope * roots[k] + value;
        value = value * roots[k] + lower[j];
      }
      roots[k] = roots[k] - value / slope;
    }
    const Wide angle =
        wide::ldexp(k % 2 == 0 ? Wide(1) : -Wide(1), static_cast<int>(-batch.effort.precision()));
    roots[k] += (roots[k] * T(Complex(0, 1))).scaled(batch.where_varied(angle));
  }
  return roots;
}

}  // namespace qnmasym::inline boundary
