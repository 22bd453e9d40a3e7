#include "boundary/selection.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "boundary/branch_points.h"
#include "support/errors.h"

namespace qnmasym::inline boundary {
namespace {

using std::numbers::pi;
constexpr double large_frequency = 0x1p16;  // times the scale and every branch point

BranchSet required(std::optional<BranchSet> set) {
  if (!set) throw ComputeError("the local solutions cannot be continued in the frequency");
  return *std::move(set);
}

/// A linear condition that holds the frequency, as Sommerfeld's does, is continued like `outgoing`.
bool chooses_pointwise(const BoundaryAlgebra& side) {
  const auto is_fixed = [&](const LinearCondition& condition) {
    return std::ranges::none_of(condition.row, [&](const Scalar& entry) { return moves(entry, side.local); });
  };
  return side.boundary.condition == Condition::vanishing ||
         (side.boundary.condition == Condition::linear &&
          std::ranges::all_of(side.boundary.linear, is_fixed));
}

}  // namespace

Kept with_members(const BoundaryAlgebra& side, BranchSet set, const std::vector<Member>& members) {
  std::vector<std::vector<int>> columns(set.branches.size());
  for (const Member member : members) columns[member.branch].push_back(member.column);
  set.contrasts.clear();
  for (int kept = 0; kept < std::ssize(columns); ++kept) {
    std::ranges::sort(columns[kept]);
    for (int other = 0; other < std::ssize(columns) && !columns[kept].empty(); ++other) {
      const int level = level_of_difference(set.branches[kept], set.branches[other]);
      if (level == 0 || columns[other].size() == side.families[set.branches[other].family].columns.size())
        continue;
      Contrast& contrast = set.contrasts.emplace_back(Contrast{kept, other, level});
      contrast.phase = std::arg(set.difference(contrast));
    }
  }
  return {std::move(set), std::move(columns)};
}

Selection::Selection(const BoundaryAlgebra& side, const Evaluator& evaluate, const Arguments& usual,
                     double scale)
    : side_(side),
      evaluate_(evaluate),
      scale_(scale),
      pointwise_(chooses_pointwise(side)),
      branch_points_(algebraic_branch_points(side, evaluate)) {
  std::vector<Complex> turning = turning_frequencies(side, evaluate, usual, scale, branch_points_);
  const size_t algebraic = branch_points_.size();
  branch_points_.insert(branch_points_.end(), turning.begin(), turning.end());
  double extent = scale;
  for (const Complex point : branch_points_) extent = std::max(extent, std::abs(point));
  const Arguments high = at_frequency(usual, {0, large_frequency * extent});
  high_ = {high, branches_at(side, evaluate, high), {}};
  higher_ = required(Continuation(side, evaluate, {}, scale).moved(high_, at_frequency(high, 2.0 * high[0])));
  classify();
  problem_ = choose();
  std::vector<Member> members;
  for (const Solution& solution : solutions_) {
    if (solution.kept) members.push_back(solution.member);
  }
  Kept kept = with_members(side, high_, members);
  kept_columns_ = kept.columns;
  open_sheet(kept.set);
  const auto is_idle = [&](Complex point) { return side.irregular && !swaps_at(point); };
  if (problem_.empty() && std::erase_if(turning, is_idle) > 0) {
    branch_points_.resize(algebraic);
    branch_points_.insert(branch_points_.end(), turning.begin(), turning.end());
    open_sheet(kept.set);
  }
  constexpr double neutral_phase = 0.51 * pi;
  const auto hidden = [](const Contrast& c) { return std::abs(c.phase) > neutral_phase; };
  if (problem_.empty() && std::ranges::any_of(kept.set.contrasts, hidden)) {
    problem_ =
        "a kept solution is exponentially larger than a dropped one, so the condition does not define it";
  }
  const auto stands_still = [&](const LocalFamily& family) {
    return std::ranges::none_of(family.tower, &LocalFamily::Extension::moves) &&
           !((side.irregular || pointwise_) && family.exponents.varies());
  };
  if (std::ranges::all_of(side.families, stands_still))
    fixed_ = std::make_shared<const Kept>(std::move(kept));
}

void Selection::open_sheet(const BranchSet& high) {
  sheet_.emplace(side_, evaluate_, branch_points_, scale_);
  summit_ = required(sheet_->moved(high, at_frequency(high.arguments, sheet_->summit())));
  sheet_->start(summit_);
}

bool Selection::swaps_at(Complex omega) const {
  constexpr double approach = 1e3, least_power = 0.5;  // as in turning_frequencies
  for (const Complex direction : {aside, -aside}) {
    const Complex offset = direction * close_to(omega, branch_points_, scale_);
    const auto beside = [&](Complex z) { return at(at_frequency(high_.arguments, z), z); };
    const KeptPtr outer = beside(omega + offset), inner = beside(omega + offset / approach);
    if (!outer || !inner || outer->set.contrasts.size() != inner->set.contrasts.size()) return true;
    for (size_t k = 0; k < outer->set.contrasts.size(); ++k) {
      const Complex ratio =
          outer->set.difference(outer->set.contrasts[k]) / inner->set.difference(inner->set.contrasts[k]);
      if (!(std::abs(std::log(std::abs(ratio))) < least_power)) return true;
    }
  }
  return false;
}

void Selection::classify() {
  constexpr double least_drift = 0.05, least_drift_of_power = 1e-3;  // when the frequency is doubled
  for (const Member member : by_size(side_, high_.branches)) {
    Solution& solution = solutions_.emplace_back(Solution{member});
    const auto &before = high_.branches[member.branch].rates, &after = higher_.branches[member.branch].rates;
    // A wave that leaves falls off ever faster as Im omega grows.
    for (int k = static_cast<int>(before.size()) - 1; k >= 0 && solution.wave == Wave::none; --k) {
      const double drift = (after[k] - before[k]).real() * (k == 0 ? -1 : 1);
      if (std::abs(drift) <= least_drift * std::abs(before[k]) + (k == 0 ? least_drift_of_power : 0))
        continue;
      if (std::abs(after[k]) < std::abs(before[k])) continue;
      solution.wave = drift < 0 ? Wave::leaving : Wave::entering;
      solution.wave_level = k;
    }
  }
}

std::string Selection::choose() {
  const int n = static_cast<int>(solutions_.size());
  if (side_.boundary.condition == Condition::linear) {
    for (Solution& solution : solutions_)
      solution.kept = meets_conditions(side_, high_.branches, solution.member);
    return "";
  }
  if (side_.boundary.condition == Condition::chosen) {
    for (const int number : side_.boundary.kept) {
      if (number < 1 || number > n)
        throw InputError(fmt::format("there is no local solution {} to keep", number));
      solutions_[number - 1].kept = true;
    }
    return "";
  }
  if (n % 2 != 0) return fmt::format("the {} local solutions do not split into two halves", n);
  for (int k = 0; k < n / 2; ++k) solutions_[k].kept = true;
  std::string problem = side_.boundary.condition == Condition::vanishing ? "" : judge_waves();
  if (problem.empty() &&
      compare_sizes(side_, high_.branches, solutions_[n / 2 - 1].member, solutions_[n / 2].member) == 0) {
    problem = "no half of the local solutions is smaller than the rest";
  }
  for (Solution& solution : solutions_) solution.kept = solution.kept && problem.empty();
  return problem;
}

std::string Selection::judge_waves() const {
  const auto count = [&](Wave wave) { return std::ranges::count(solutions_, wave, &Solution::wave); };
  if (count(Wave::none) == std::ssize(solutions_)) {
    return "there are no waves: no local solution falls off faster as Im omega grows ('vanishing' keeps the "
           "smaller half)";
  }
  const auto misplaced = [](const Solution& s) {
    return s.wave == (s.kept ? Wave::entering : Wave::leaving);
  };
  if (std::ranges::none_of(solutions_, misplaced)) return "";
  if (count(Wave::leaving) == 0 || count(Wave::entering) == 0) {
    return fmt::format("the waves all travel one way, {} the region",
                       count(Wave::leaving) > 0 ? "out of" : "into");
  }
  return fmt::format("the waves do not split into two halves: {} leave the region and {} enter it",
                     count(Wave::leaving), count(Wave::entering));
}

int Selection::kept_count() const {
  return static_cast<int>(std::ranges::count_if(solutions_, &Solution::kept));
}

bool Selection::may_keep(int family) const {
  return (pointwise_ && !fixed_) || std::ranges::any_of(solutions_, [&](const Solution& solution) {
           return solution.kept && high_.branches[solution.member.branch].family == family;
         });
}

std::optional<Kept> Selection::chosen_at(const Arguments& arguments) const {
  BranchSet set{arguments, branches_at(side_, evaluate_, arguments), {}};
  std::vector<Member> members = by_size(side_, set.branches);
  const size_t count = kept_count();
  if (members.size() != solutions_.size()) return std::nullopt;
  if (side_.boundary.condition == Condition::linear) {
    std::erase_if(members, [&](Member member) { return !meets_conditions(side_, set.branches, member); });
    if (members.size() != count) return std::nullopt;
  } else if (compare_sizes(side_, set.branches, members[count - 1], members[count]) == 0) {
    return std::nullopt;
  }
  members.resize(count);
  return with_members(side_, std::move(set), members);
}

KeptPtr Selection::at(const Arguments& arguments, Complex from) const {
  if (fixed_) return fixed_;
  const Arguments start = at_frequency(arguments, from);
  std::optional<Kept> kept;
  if (pointwise_) {
    kept = chosen_at(start);
  } else if (std::optional<BranchSet> set = sheet_->at(start)) {
    kept = {*std::move(set), kept_columns_};
  }
  std::optional<BranchSet> there = kept ? sheet_->moved(std::move(kept->set), arguments) : std::nullopt;
  return there ? std::make_shared<const Kept>(Kept{*std::move(there), std::move(kept->columns)}) : nullptr;
}

bool Selection::jumps_between(Complex a, Complex b) const {
  const Arguments arguments = at_frequency(high_.arguments, b);
  const KeptPtr continued = at(arguments, a), own = at(arguments, b);
  if (!continued || !own) return true;
  for (size_t k = 0; k < own->columns.size(); ++k) {
    const auto distance = [&](const LocalBranch& other) {
      const LocalBranch& branch = own->set.branches[k];
      double sum = other.family == branch.family ? 0 : HUGE_VAL;
      for (size_t j = 0; j < branch.roots.size() && std::isfinite(sum); ++j) {
        sum += std::abs(other.roots[j] - branch.roots[j]) / std::abs(branch.roots[j]);
      }
      return sum;
    };
    const auto& others = continued->set.branches;
    if (continued->columns[std::ranges::min_element(others, {}, distance) - others.begin()] !=
        own->columns[k]) {
      return true;
    }
  }
  return false;
}

void Selection::add_rays(Complex origin, const std::vector<Complex>& origins, std::vector<Cut>& cuts) const {
  constexpr int arcs = 16, bisections = 50;
  constexpr double twist = 0.1, on_an_axis = 1e-9;
  const double radius = 1e3 * close_to(origin, origins, scale_);
  const auto at_angle = [&](double angle) { return origin + std::polar(radius, angle); };
  for (int k = 0; k < arcs; ++k) {
    double low = twist + 2 * pi * k / arcs, high = low + 2 * pi / arcs;
    if (!jumps_between(at_angle(low), at_angle(high))) continue;
    const double axis = std::round(low / (pi / 2) + 0.25) * (pi / 2);
    if (low < axis && axis < high &&
        jumps_between(at_angle(axis - on_an_axis), at_angle(axis + on_an_axis))) {
      cuts.push_back({origin, snapped(std::polar(1.0, axis), 1)});
      continue;
    }
    for (int step = 0; step < bisections; ++step) {
      const double middle = (low + high) / 2;
      (jumps_between(at_angle(low), at_angle(middle)) ? high : low) = middle;
    }
    cuts.push_back({origin, std::polar(1.0, high)});
  }
}

std::vector<Cut> Selection::cuts() const {
  if (fixed_) return {};
  if (!pointwise_) return sheet_->cuts();
  std::vector<Complex> origins = branch_points_;
  add_point(0, origins);
  std::vector<Cut> result;
  for (const Complex origin : origins) add_rays(origin, origins, result);
  return result;
}

}  // namespace qnmasym::inline boundary
