#include "modes/sizes.h"

#include <algorithm>

namespace qnmasym::inline modes {
namespace {

int compare_real_parts(Complex a, Complex b, double floor) {
  const double difference = a.real() - b.real();
  if (std::abs(difference) <= 1e-13 * (std::abs(a) + std::abs(b) + floor)) return 0;
  return difference < 0 ? -1 : 1;
}

}  // namespace

int compare_sizes(const Side& side, const std::vector<Branch>& branches, Member a, Member b) {
  const Branch &first = branches[a.branch], &second = branches[b.branch];
  for (size_t k = first.rates.size() - 1; k > 0; --k) {
    if (const int order = compare_real_parts(first.rates[k], second.rates[k], 0); order != 0) return order;
  }
  const auto column = [&](Member m) -> const auto& {
    return side.families[branches[m.branch].family].columns[m.column];
  };
  const auto power = [&](Member m) {
    const Branch& branch = branches[m.branch];
    return branch.rates[0] + static_cast<double>(column(m).power) / side.families[branch.family].ramification;
  };
  const int order = compare_real_parts(power(b), power(a), 10);
  return order != 0 ? order : column(a).log - column(b).log;
}

std::vector<Member> by_size(const Side& side, const std::vector<Branch>& branches) {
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

}  // namespace qnmasym::inline modes
