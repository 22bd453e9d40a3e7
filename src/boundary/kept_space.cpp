#include "boundary/kept_space.h"

#include <fmt/format.h>

#include "boundary/series/joint_series.h"
#include "boundary/monodromy.h"
#include "support/errors.h"

// What KeptSpace knows of the singular points. kept_space_transport.cpp has the work in lanes.
namespace qnmasym::inline boundary {
namespace {

constexpr double real_pole = 1e-7;  // |Im|/|pole|, which rounding gives to a double root
constexpr double ray_slope =
    3.5;  // the steepest ray clears no branch point nearer than this times its height

}  // namespace

KeptSpace::KeptSpace(const BoundaryAlgebra& side, const Evaluator& evaluate, double match, double length,
                     const Arguments& sample)
    : side_(side),
      evaluate_(evaluate),
      origin_(evaluate(side.coordinate.origin_value, sample)[0].real()),
      match_(match),
      length_(length),
      shifts_(rank_revealing_shifts(side)) {
  for (const Segment& segment : std::span(side.segments).subspan(1)) {
    entries_.push_back(evaluate(segment.entry(), sample)[0].real());
  }
  for (size_t k = 0; k <= segment_of(match); ++k) survey_poles(k, sample);
}

size_t KeptSpace::segment_of(double r) const {
  return std::ranges::count_if(entries_, [&](double entry) { return side_.lower ? entry < r : entry > r; });
}

void KeptSpace::survey_poles(size_t index, const Arguments& sample) {
  const Segment& segment = side_.segments[index];
  Obstacles& found = fixed_.emplace_back(Obstacles{segment.source().fixed_poles(evaluate_), {}});
  const RationalSource* source = segment.rational();
  const auto u_of = [&](double r) { return side_.coordinate(r, origin_).real(); };
  const double first = index > 0 ? u_of(entries_[index - 1]) : side_.coordinate.far ? HUGE_VAL : 0;
  const double last = u_of(index < segment_of(match_) ? entries_[index] : match_);
  const auto is_between = [&](Complex pole) {
    return std::abs(pole.imag()) <= real_pole * std::abs(pole) &&
           (pole.real() - first) * (pole.real() - last) <= 0;
  };
  if (source == nullptr) {
    found.branch = found.all;
    if (index == 0) analytic_.emplace(side_, evaluate_, last, length_, found.all);
    const MonodromyTest test(side_.coordinate, segment, evaluate_, first, last, found.all, length_, sample);
    moving_points_branch_ = moving_points_branch_ || !test.moving_points_are_apparent();
    const auto pole = std::ranges::find_if(
        found.all, [&](Complex u) { return is_between(u) && !test.is_apparent(u.real()); });
    if (pole == found.all.end()) return;
    throw ComputeError(
        fmt::format("the coefficients have a pole or a branch point at {} = {:.6g}, between the boundaries: "
                    "a denominator, or the argument of a root or a logarithm, vanishes there, and the point "
                    "is not apparent",
                    side_.local.variable.name(), side_.coordinate.variable(*pole, origin_).real()));
  }
  for (size_t k = 0; k < source->poles().size(); ++k) {
    if (source->poles()[k].moves) {
      moving_points_branch_ = moving_points_branch_ || !segment.is_apparent(k, std::nullopt, evaluate_, true);
      continue;
    }
    for (const Complex pole : source->zeros_of(k, evaluate_, sample)) {
      const bool between = is_between(pole);
      const bool under_rays =
          side_.irregular && index == 0 && pole.real() + ray_slope * std::abs(pole.imag()) > 2 * last;
      const Complex r = side_.coordinate.variable(pole, origin_);
      if ((between || under_rays) && segment.is_apparent(k, r, evaluate_, between)) continue;
      found.branch.push_back(pole);
      if (!between) continue;
      throw ComputeError(
          fmt::format("the singular point {} = {:.6g} lies between the boundaries and is not "
                      "apparent, so the solutions have no unique continuation across it",
                      side_.local.variable.name(), r.real()));
    }
  }
}

std::vector<Complex> KeptSpace::moving_poles(const Arguments& arguments) const {
  const Precision precision(Effort::double_bits);
  const Batch<OneDouble> batch{{}, {arguments.begin(), arguments.end()}};
  return side_.segments[0].source().at(evaluate_, batch)->moving_poles(0);
}

Course KeptSpace::course(const std::vector<Complex>& corners, Obstacles around, Variant variant,
                         double rate) const {
  if (corners.size() < 2 || corners.front() == corners.back()) return {};
  if (!side_.coordinate.far) around.all.emplace_back(0);
  return {with_detours(corners, around.all, variant == Variant::first), std::move(around.all), rate};
}

bool KeptSpace::allows(const BranchSet& branches, Complex match, Departure departure) const {
  constexpr double far_out = 1e3;  // of the singular points, so that the two ways end beyond them all
  if (side_.segments.size() > 1 || moving_points_branch_ || side_.segments[0].rational() == nullptr)
    return false;
  const auto corners = [&](Complex r, Departure way) {
    const std::optional<Plan> plan = plan_path(side_, {branches, fixed_[0], side_.coordinate(r, origin_), way,
                                                       Effort::double_bits, far_out, length_});
    return plan && plan->descent.turns == 0 ? plan->descent.corners : std::vector<Complex>();
  };
  std::vector<Complex> loop = corners(match, departure), usual = corners(match_, {});
  if (loop.empty() || usual.empty()) return false;
  // Back by the straight way to the usual matching point, and by the usual path.
  loop.insert(loop.end(), usual.rbegin(), usual.rend());
  std::vector<Complex> barred = fixed_[0].branch;
  if (side_.coordinate.inverted) barred.emplace_back(0);
  return std::ranges::all_of(barred, [&](Complex pole) { return winding_number(loop, pole) == 0; });
}

}  // namespace qnmasym::inline boundary
