#include "boundary/kept_space.h"

#include "boundary/series/joint_series.h"

// What KeptSpace knows of the singular points. kept_space_transport.cpp has the work in lanes.
namespace qnmasym::inline boundary {

KeptSpace::KeptSpace(const BoundaryAlgebra& side, const Evaluator& evaluate, double match, double length,
                     const Arguments& sample)
    : side_(side), evaluate_(evaluate), match_(match), length_(length), shifts_(rank_revealing_shifts(side)) {
  for (const Segment& segment : side.segments)
    origins_.push_back(evaluate(segment.coordinate().origin_value, sample)[0].real());
  for (size_t k = 0, last = segment_of(match); k <= last; ++k) {
    if (side.singular_entry && side.singular_entry->segment == k) {
      const BoundaryAlgebra& inner = *side.singular_entry->algebra;
      entered_ = std::make_shared<const KeptSpace>(inner, evaluate, match, length, sample);
      moving_points_branch_ = moving_points_branch_ || entered_->moving_points_branch_;
      // Each family has one branch.
      const BranchSet set{sample, branches_at(inner, evaluate, sample), {}};
      for (const auto& [family, column] : side.singular_entry->solutions)
        entered_solutions_.push_back(
            std::make_shared<const Kept>(with_members(inner, set, {{family, column}})));
      break;
    }
    const Segment& segment = side.segments[k];
    const Coordinate& coordinate = segment.coordinate();
    const Complex end = k < last ? evaluate(segment.exit(), sample)[0] : coordinate(match, origins_[k]);
    surveys_.push_back(segment.methods().survey(
        {side, segment, evaluate, sample, origins_[k], coordinate.far ? HUGE_VAL : 0, end.real(), length}));
    moving_points_branch_ = moving_points_branch_ || surveys_[k].moving_points_branch;
  }
}

size_t KeptSpace::first_match() const {
  const auto has_match = [](const Segment& segment) { return segment.match_count() > 0; };
  return std::ranges::find_if(side_.segments, has_match) - side_.segments.begin();
}

size_t KeptSpace::segment_of(double r) const {
  return std::count_if(origins_.begin() + 1, origins_.end(),
                       [&](double entry) { return side_.lower ? entry < r : entry > r; });
}

std::vector<Complex> KeptSpace::moving_poles(const Arguments& arguments) const {
  const Precision precision(Effort::double_bits);
  const Batch<OneDouble> batch{{}, {arguments.begin(), arguments.end()}};
  return side_.segments[0].source().at(evaluate_, batch)->moving_poles(0);
}

Course KeptSpace::course(size_t segment, const std::vector<Complex>& corners, Obstacles around,
                         Variant variant, double rate) const {
  if (corners.size() < 2 || corners.front() == corners.back()) return {};
  if (side_.segments[segment].coordinate().starts_at_boundary) around.all.emplace_back(0);
  Course result{with_detours(corners, around.all, variant == Variant::first), std::move(around.all), rate};
  result.fading = surveys_[segment].fading.get();
  if (result.fading != nullptr) result.finest = result.fading->finest();
  return result;
}

bool KeptSpace::allows(const BranchSet& branches, Complex match, Departure departure) const {
  constexpr double far_out = 1e3;  // of the singular points, so that the two ways end beyond them all
  if (side_.segments.size() > 1 || moving_points_branch_ || side_.segments[0].rational() == nullptr)
    return false;
  const auto corners = [&](Complex r, Departure way) {
    const std::optional<Plan> plan =
        plan_path(side_, {branches, fixed_obstacles(), side_.coordinate(r, origin()), way,
                          Effort::double_bits, far_out, length_});
    return plan && plan->descent.turns == 0 ? plan->descent.corners : std::vector<Complex>();
  };
  std::vector<Complex> loop = corners(match, departure), usual = corners(match_, {});
  if (loop.empty() || usual.empty()) return false;
  // Back by the straight way to the usual matching point, and by the usual path.
  loop.insert(loop.end(), usual.rbegin(), usual.rend());
  std::vector<Complex> barred = fixed_obstacles().branch;
  if (side_.coordinate.inverted) barred.emplace_back(0);
  return std::ranges::all_of(barred, [&](Complex pole) { return winding_number(loop, pole) == 0; });
}

}  // namespace qnmasym::inline boundary
