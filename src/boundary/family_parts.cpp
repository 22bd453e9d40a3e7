#include "boundary/family_parts.h"

#include <algorithm>

namespace qnmasym::inline boundary {
namespace {

constexpr int spare_gap = 4;  // terms, which show how each component of a dropped solution starts

/// The most powers of t by which the size of a solution can differ from that of its Z.
int shift_of_sizes(const System& system, const Block& block) {
  int highest_order = 0;
  for (const int order : system.derivative_orders) highest_order = std::max(highest_order, order);
  return system.size() * (static_cast<int>(block.equation.gauge.size()) - 1) +
         highest_order * block.ramification;
}

/// Whether the smaller half of all solutions has at least this exponent.
bool is_below_half(const Scalar& exponent, const Block& block) {
  long above = 0;
  for (const Family& family : block.families) {
    above += std::ranges::count_if(family.offsets, [&](int offset) {
      return !((family.exponent + offset - exponent).rational() < Rational(0));
    });
  }
  return 2 * above >= block.equation.finite;
}

}  // namespace

std::vector<FamilyPart> family_parts(const System& system, const Boundary& boundary, const Block& block,
                                     Wanted wanted) {
  const bool is_regular = boundary.condition == Condition::regular && boundary.linear.empty();
  const bool may_part =
      wanted == Wanted::kept && (boundary.condition == Condition::vanishing || is_regular) &&
      block.exponential.empty() && block.equation.finite == system.size() &&
      std::ranges::all_of(block.families, [](const Family& family) { return family.exponent.is_rational(); });
  const int wide_gap = shift_of_sizes(system, block) + spare_gap;
  std::vector<FamilyPart> parts;
  for (const Family& family : block.families) {
    parts.push_back({{family.field, family.exponent, {0}, family.minimal}});
    for (size_t k = 1, first = 0; k < family.offsets.size(); ++k) {
      const int offset = family.offsets[k], within = offset - family.offsets[first];
      if (may_part && offset - family.offsets[k - 1] > wide_gap &&
          (is_regular ? (family.exponent + family.offsets[k - 1] + shift_of_sizes(system, block)).rational() <
                            Rational(0)
                      : is_below_half(family.exponent + offset, block))) {
        parts.back().end = within;
        parts.push_back({{family.field, family.exponent + offset, {0}, family.minimal.shifted(-offset)}});
        first = k;
      } else {
        parts.back().family.offsets.push_back(within);
      }
    }
  }
  return parts;
}

}  // namespace qnmasym::inline boundary
