#include "modes/selection.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "modes/region.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

using Wave = LocalSolution::Wave;

Track required(std::optional<Track> track) {
  if (!track) throw ComputeError("the local solutions cannot be continued in the frequency");
  return *std::move(track);
}

}  // namespace

Selection::Selection(const Side& side, const Evaluator& evaluate, double scale)
    : side_(side),
      evaluate_(evaluate),
      scale_(scale),
      branch_points_(algebraic_branch_points(side, evaluate, scale)) {
  std::vector<Complex> turning = turning_frequencies(side, evaluate, scale, branch_points_);
  const size_t algebraic = branch_points_.size();
  branch_points_.insert(branch_points_.end(), turning.begin(), turning.end());
  double extent = scale;
  for (const Complex point : branch_points_) extent = std::max(extent, std::abs(point));
  const Complex high(0, 0x1p16 * extent);
  high_ = {high, branches_at(side, evaluate, high), {}};
  higher_ = required(Sheet(side, evaluate, {}, scale).moved(high_, 2.0 * high));
  classify();
  problem_ = choose();
  std::vector<Member> members;
  for (const Solution& solution : solutions_) {
    if (solution.kept) members.push_back(solution.member);
  }
  Kept kept = with_members(high_, members);
  kept_columns_ = std::move(kept.columns);
  open_sheet(kept.track);
  if (problem_.empty() && std::erase_if(turning, [&](Complex point) { return !swaps_at(point); }) > 0) {
    branch_points_.resize(algebraic);
    branch_points_.insert(branch_points_.end(), turning.begin(), turning.end());
    open_sheet(kept.track);
  }
  const auto hidden = [](const Separation& s) { return std::abs(s.phase) > 0.51 * std::numbers::pi; };
  if (problem_.empty() && std::ranges::any_of(kept.track.separations, hidden)) {
    problem_ =
        "a kept solution is exponentially larger than a dropped one, so the condition does not define it";
  }
}

void Selection::open_sheet(const Track& high) {
  sheet_.emplace(side_, evaluate_, branch_points_, scale_);
  summit_ = required(sheet_->moved(high, sheet_->summit()));
  sheet_->start(summit_);
}

bool Selection::swaps_at(Complex omega) const {
  for (const Complex direction : {Complex(0.6, 0.8), Complex(-0.6, -0.8)}) {
    const Complex offset = direction * (1e-5 * std::max(scale_, std::abs(omega)));
    const std::optional<Kept> outer = at(omega + offset), inner = at(omega + offset / 1e3);
    if (!outer || !inner || outer->track.separations.size() != inner->track.separations.size()) return true;
    for (size_t k = 0; k < outer->track.separations.size(); ++k) {
      const Complex ratio = outer->track.difference(outer->track.separations[k]) /
                            inner->track.difference(inner->track.separations[k]);
      if (!(std::abs(std::log(std::abs(ratio))) < 0.5)) return true;
    }
  }
  return false;
}

void Selection::classify() {
  for (const Member member : by_size(side_, high_.branches)) {
    Solution& solution = solutions_.emplace_back(Solution{member});
    const auto &before = high_.branches[member.branch].rates, &after = higher_.branches[member.branch].rates;
    // A wave that leaves falls off ever faster as Im omega grows.
    for (int k = static_cast<int>(before.size()) - 1; k >= 0 && solution.wave == Wave::none; --k) {
      const double drift = (after[k] - before[k]).real() * (k == 0 ? -1 : 1);
      if (std::abs(drift) <= 0.05 * std::abs(before[k]) + (k == 0 ? 1e-3 : 0)) continue;
      if (std::abs(after[k]) < std::abs(before[k])) continue;
      solution.wave = drift < 0 ? Wave::leaving : Wave::entering;
      solution.wave_level = k;
    }
  }
}

std::string Selection::choose() {
  const int n = static_cast<int>(solutions_.size());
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
  return side_.boundary.condition == Condition::vanishing ||
         std::ranges::any_of(solutions_, [&](const Solution& solution) {
           return solution.kept && high_.branches[solution.member.branch].family == family;
         });
}

Kept Selection::with_members(Track track, const std::vector<Member>& members) const {
  std::vector<std::vector<int>> columns(track.branches.size());
  for (const Member member : members) columns[member.branch].push_back(member.column);
  for (int kept = 0; kept < std::ssize(columns); ++kept) {
    std::ranges::sort(columns[kept]);
    for (int other = 0; other < std::ssize(columns) && !columns[kept].empty(); ++other) {
      const int level = level_of_difference(track.branches[kept], track.branches[other]);
      if (level == 0 || columns[other].size() == side_.families[track.branches[other].family].columns.size())
        continue;
      Separation& separation = track.separations.emplace_back(Separation{kept, other, level});
      separation.phase = std::arg(track.difference(separation));
    }
  }
  return {std::move(track), std::move(columns)};
}

std::optional<Kept> Selection::smallest_half(Complex omega) const {
  Track track{omega, branches_at(side_, evaluate_, omega), {}};
  std::vector<Member> members = by_size(side_, track.branches);
  const size_t half = solutions_.size() / 2;
  if (members.size() != solutions_.size()) return std::nullopt;
  if (compare_sizes(side_, track.branches, members[half - 1], members[half]) == 0) return std::nullopt;
  members.resize(half);
  return with_members(std::move(track), members);
}

std::optional<Kept> Selection::at(Complex omega) const {
  if (side_.boundary.condition == Condition::vanishing) return smallest_half(omega);
  std::optional<Track> track = sheet_->at(omega);
  if (!track) return std::nullopt;
  return Kept{*std::move(track), kept_columns_};
}

bool Selection::jumps_across(Complex omega, Complex direction) const {
  const Complex offset = direction * Complex(0, 1e-7 * std::max(scale_, std::abs(omega)));
  const std::optional<Kept> above = smallest_half(omega + offset), below = smallest_half(omega - offset);
  if (!above || !below) return true;
  const auto total = [](const Kept& kept, size_t level) {
    Complex sum;
    for (size_t b = 0; b < kept.columns.size(); ++b) {
      sum += kept.track.branches[b].rates[level] * static_cast<double>(kept.columns[b].size());
    }
    return sum;
  };
  for (size_t level = 0; level < above->track.branches[0].rates.size(); ++level) {
    const Complex a = total(*above, level), b = total(*below, level);
    if (std::abs(a - b) > 1e-3 * (std::abs(a) + std::abs(b) + (level == 0 ? 1e-2 : 0))) return true;
  }
  return false;
}

std::vector<Rectangle> Selection::cuts() const {
  if (side_.boundary.condition != Condition::vanishing) return sheet_->cuts();
  // The smaller half changes on curves from the branch points. Those parallel to an axis are found here; any
  // other stops the count with a message.
  std::vector<Rectangle> result;
  result.reserve(branch_points_.size());
  std::vector<Complex> origins = branch_points_;
  for (const Complex point : origins) result.push_back(point_at(point));
  origins.emplace_back(0);
  for (const Complex origin : origins) {
    for (const Complex direction : {Complex(1), Complex(-1), Complex(0, 1), Complex(0, -1)}) {
      double length = HUGE_VAL;
      for (const Complex point : origins) {
        const Complex along = (point - origin) / direction;
        if (along.real() > 1e-12 * scale_ && std::abs(along.imag()) < 1e-12 * scale_) {
          length = std::min(length, along.real());
        }
      }
      if (!jumps_across(origin + direction * std::min(0.43 * length, 1.37 * scale_), direction)) continue;
      const auto far = [&](double start, double sign) { return sign == 0 ? start : start + sign * length; };
      const double re = far(origin.real(), direction.real()), im = far(origin.imag(), direction.imag());
      result.push_back({std::min(re, origin.real()), std::max(re, origin.real()), std::min(im, origin.imag()),
                        std::max(im, origin.imag())});
    }
  }
  return result;
}

}  // namespace qnmasym::inline modes
