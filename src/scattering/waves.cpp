#include "scattering/waves.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "algebra/print/notation.h"
#include "support/errors.h"

namespace qnmasym::inline scattering {
namespace {

/// Whether the ratio of two solutions only grows or falls, and does not oscillate. No gauge changes that.
bool have_one_phase(const LocalBranch& a, const LocalBranch& b) {
  constexpr double rounding = 1e-13;
  const int level = level_of_difference(a, b);
  const Complex first = a.rates[level], second = b.rates[level];
  return std::abs((first - second).imag()) <= rounding * (std::abs(first) + std::abs(second));
}

long count_of(const Selection& selection, Wave wave) {
  return std::ranges::count(selection.solutions(), wave, &Selection::Solution::wave);
}

bool has_solution(const Selection& selection, Wave wave) { return count_of(selection, wave) > 0; }

bool is_still(const Selection& selection, Member member) {
  return std::ranges::any_of(selection.solutions(), [&](const Selection::Solution& one) {
    return one.wave == Wave::none && one.member.branch == member.branch && one.member.column == member.column;
  });
}

}  // namespace

const System& written_system(const NumericProblem& problem) {
  return problem.symbolic->written ? *problem.symbolic->written : problem.system();
}

std::string boundary_name(const System& system, int side) {
  const Point& point = system.boundaries[side].point;
  if (!point.position) return point.negative ? "-infinity" : "infinity";
  if (!point.name.empty()) return point.name;
  return fmt::format("{} = {}", system.variable.name(), Notation()(*point.position));
}

void require_waves(const NumericProblem& problem, int side) {
  const Selection& selection = problem.selections[side];
  if (!has_solution(selection, Wave::leaving) || !has_solution(selection, Wave::entering)) {
    throw ComputeError(
        fmt::format("no waves cross the boundary {} both ways, so nothing is transmitted there",
                    boundary_name(written_system(problem), side)));
  }
  const auto misplaced = [](const Selection::Solution& s) {
    return s.wave == (s.kept ? Wave::entering : Wave::leaving);
  };
  if (std::ranges::any_of(selection.solutions(), misplaced) ||
      count_of(selection, Wave::leaving) != count_of(selection, Wave::entering)) {
    throw ComputeError(
        fmt::format("the condition at the boundary {} does not keep the waves that leave; write `outgoing`",
                    boundary_name(written_system(problem), side)));
  }
}

Complex just_above(Complex omega) {
  constexpr double lift = 1e-3;
  return omega.imag() == 0 ? Complex(omega.real(), lift * std::abs(omega)) : omega;
}

std::optional<Kept> kept_at(const NumericProblem& problem, int side, const Arguments& arguments,
                            Complex from) {
  const Selection& selection = problem.selections[side];
  const KeptPtr found = selection.at(arguments, from);
  if (!found) return std::nullopt;
  Kept kept = *found;
  if (!selection.is_fixed()) return kept;
  kept.set.arguments = arguments;
  for (LocalBranch& branch : kept.set.branches) {
    std::optional<LocalBranch> here =
        continued(problem.symbolic->sides[side], problem.evaluate, branch, arguments);
    if (!here) return std::nullopt;
    branch = *std::move(here);
  }
  return kept;
}

std::vector<Member> members_of(const BoundaryAlgebra& side, const Kept& kept, bool are_kept) {
  std::vector<Member> members;
  for (int branch = 0; branch < std::ssize(kept.columns); ++branch) {
    const LocalFamily& family = side.families[kept.set.branches[branch].family];
    for (int column = 0; column < std::ssize(family.columns); ++column) {
      if ((std::ranges::count(kept.columns[branch], column) > 0) == are_kept)
        members.push_back({branch, column});
    }
  }
  return members;
}

bool stands_still(const NumericProblem& problem, int side, double omega) {
  constexpr double rounding = 1e-13;
  const Selection& selection = problem.selections[side];
  if (!selection.is_fixed() || has_solution(selection, Wave::none)) return false;
  const std::optional<Kept> kept = kept_at(problem, side, at_frequency(problem.usual, omega), omega);
  if (!kept) return false;
  const BoundaryAlgebra& algebra = problem.symbolic->sides[side];
  for (const Member out : members_of(algebra, *kept, true)) {
    for (const Member in : members_of(algebra, *kept, false)) {
      const auto gap = [&](const BranchSet& set) {
        return set.branches[out.branch].rates[0] - set.branches[in.branch].rates[0];
      };
      const double slope = std::abs(gap(selection.high()) / selection.high().omega());
      if (!algebra.irregular && std::abs(gap(kept->set).imag()) < rounding * slope * std::abs(omega))
        return true;
    }
  }
  return false;
}

Waves waves_at(const NumericProblem& problem, int side, const Arguments& arguments) {
  const BoundaryAlgebra& algebra = problem.symbolic->sides[side];
  const Selection& selection = problem.selections[side];
  std::optional<Kept> leaving = kept_at(problem, side, arguments, just_above(arguments[0]));
  if (!leaving) return {};
  Waves waves;
  std::vector<Member> entering = members_of(algebra, *leaving, false);
  std::vector<Member> kept = members_of(algebra, *leaving, true);
  if (kept.size() != entering.size()) {
    // A pure gauge has no partner. If it is kept it joins both halves, and otherwise neither.
    const auto carries_nothing = [&](Member member) { return is_still(selection, member); };
    std::erase_if(entering, carries_nothing);
    std::ranges::copy_if(kept, std::back_inserter(entering), carries_nothing);
    waves.closed = static_cast<int>(std::erase_if(kept, carries_nothing));
  }
  // Without a threshold a wave is one at every frequency, however slow.
  if (!selection.branch_points().empty() || has_solution(selection, Wave::none)) {
    const std::vector<LocalBranch>& branches = leaving->set.branches;
    for (const Member decaying : kept) {
      const auto open_end = entering.end() - waves.closed;
      const auto growing = std::find_if(entering.begin(), open_end, [&](Member other) {
        return have_one_phase(branches[decaying.branch], branches[other.branch]);
      });
      if (growing == open_end) continue;
      entering.erase(growing);
      entering.push_back(decaying);
      ++waves.closed;
    }
  }
  waves.entering = std::make_shared<const Kept>(with_members(algebra, leaving->set, entering));
  waves.leaving = std::make_shared<const Kept>(*std::move(leaving));
  return waves;
}

}  // namespace qnmasym::inline scattering
