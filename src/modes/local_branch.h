#pragma once

#include <optional>
#include <vector>

#include "modes/model.h"

namespace qnmasym::inline modes {

/// A family of local solutions at one frequency, with a root chosen at each storey of its tower.
/// Its solutions behave as exp(sum of rates[k] xi^(-k/Q), k > 0) xi^(rates[0] + power/ramification), where Q
/// is the ramification of the side.
struct Branch {
  int family = 0;
  std::vector<Complex> roots;
  std::vector<Complex> rates;  // equally many for all branches of a side
};

/// Every branch of every family.
std::vector<Branch> branches_at(const Side& side, const Evaluator& evaluate, Complex omega);

/// The same branch at a nearby frequency; none if that is too far to tell which root is which.
std::optional<Branch> continued(const Side& side, const Evaluator& evaluate, Branch branch, Complex omega);

/// The highest k > 0 at which two branches' rates differ; 0 if they have the same exponential part.
int level_of_difference(const Branch& a, const Branch& b);

/// The roots of a branch to the precision of T, by Newton's method.
template <class T>
std::vector<T> sharpened(const LocalFamily& family, const Branch& branch, const Evaluator& evaluate,
                         const Effort& effort, const T& omega) {
  std::vector<T> roots(branch.roots.begin(), branch.roots.end());
  for (size_t k = 0; k < roots.size(); ++k) {
    const std::vector<T> lower = evaluate(family.tower[k].lower, effort, omega, std::span<const T>(roots));
    if (lower.size() == 1) {
      roots[k] = -lower[0];
      continue;
    }
    for (long correct = 12; correct < effort.precision(); correct *= 2) {
      T value = 1.0, slope;
      for (size_t j = lower.size(); j-- > 0;) {
        slope = slope * roots[k] + value;
        value = value * roots[k] + lower[j];
      }
      roots[k] = roots[k] - value / slope;
    }
  }
  return roots;
}

}  // namespace qnmasym::inline modes
