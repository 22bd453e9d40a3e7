#include "boundary/dominance.h"

#include <algorithm>

namespace qnmasym::inline boundary {
namespace {

constexpr double equal_parts = 1e-13;  // a relative difference that is only rounding
constexpr double usual_power = 10;     // the size of the terms that may have cancelled in a power

int compare_real_parts(Complex a, Complex b, double floor) {
  const double difference = a.real() - b.real();
  if (std::abs(difference) <= equal_parts * (std::abs(a) + std::abs(b) + floor)) return 0;
  return difference < 0 ? -1 : 1;
}

}  // namespace

int compare_sizes(const BoundaryAlgebra& side, const std::vector<LocalBranch>& branches, Member a, Member b) {
  const LocalBranch &first = branches[a.branch], &second = branches[b.branch];
  for (size_t k = first.rates.size() - 1; k > 0; --k) {
    if (const int order = compare_real_parts(first.rates[k], second.rates[k], 0); order != 0) return order;
  }
  const auto column = [&](Member m) -> const auto& {
    return side.families[branches[m.branch].family].columns[m.column];
  };
  const auto power = [&](Member m) {
    const LocalBranch& branch = branches[m.branch];
    return branch.rates[0] + static_cast<double>(column(m).power) / side.families[branch.family].ramification;
  };
  const int order = compare_real_parts(power(b), power(a), usual_power);
  return order != 0 ? order : column(a).log - column(b).log;
}

bool meets_conditions(const BoundaryAlgebra& side, const std::vector<LocalBranch>& branches, Member member) {
  const LocalBranch& branch = branches[member.branch];
  const LocalFamily& family = side.families[branch.family];
  const std::optional<int> power = family.columns[member.column].condition_power;
  if (!power) return true;
  for (size_t k = branch.rates.size() - 1; k > 0; --k) {
    if (const int order = compare_real_parts(branch.rates[k], 0, 0); order != 0) return order < 0;
  }
  return compare_real_parts(branch.rates[0] + static_cast<double>(*power) / family.ramification, 0,
                            usual_power) > 0;
}

std::vector<Member> by_size(const BoundaryAlgebra& side, const std::vector<LocalBranch>& branches) {
  std::vector<Member> members;
  for (int branch = 0; branch < std::ssize(branches); ++branch) {
    for (int column = 0; column < std::ssize(side.families[branches[branch].family].columns); ++column) {
      // Insertion, as a comparison with a tolerance is no strict order.
      const Member member{branch, column};
      const auto larger = std::ranges::find_if(
          members, [&](Member other) { return compare_sizes(side, branches, member, other) < 0; });
      members.insert(larger, member);
    }
  }
  return members;
}

}  // namespace qnmasym::inline boundary
