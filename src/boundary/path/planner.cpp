#include "boundary/path/planner.h"

#include <algorithm>
#include <numbers>

#include "boundary/path/neighbour.h"
#include "boundary/series/series.h"
#include "numeric/quick_roots.h"

namespace qnmasym::inline boundary {
namespace {

using std::numbers::pi;

// Of the radius of convergence: where a series is summed, and how far it goes to save the steps. Off the real
// axis, where a route has chosen the point for its terms, it goes further.
constexpr double start_share = 0.5, direct_share = 0.62, routed_share = 0.98;
constexpr double convergent_terms = 4000,
                 terms_per_bit = 12;  // enough for those, and for a growth to overflow
constexpr double spare_terms = 30;
constexpr double telling_exponent = 50;  // about the least for which a series retreats that far
constexpr double barrier_retreat = 2.5, barrier_width = 8;
constexpr double sector_margin = 0.25;  // of its width

/// A direction well inside the sector where the kept solutions are the smaller ones. Errors die out on the
/// way in from there.
std::optional<double> direction_of_decay(const BoundaryAlgebra& side, const BranchSet& branches,
                                         std::optional<double> tilt) {
  if (branches.contrasts.empty()) return 0;
  const auto [low, high] = sector_of_decay(side, branches);
  if (!(low < high)) return std::nullopt;
  if (tilt) return low + high > 0 ? low + *tilt * (high - low) : high - *tilt * (high - low);
  return std::clamp(0.0, low + (high - low) * sector_margin, high - (high - low) * sector_margin);
}

Plan from_finite_point(const PlanRequest& request) {
  const double convergence = distance_to(request.obstacles.all, 0), distance = std::abs(request.end);
  const double most_terms = most_convergent_terms(request.bits);
  const double reach = request.end.imag() == 0 ? direct_share : routed_share;
  if (request.retreat < excess_of_divergence && distance < reach * convergence) {
    return {{{request.end}},
            most_terms + static_cast<double>(request.bits) / std::log2(convergence / distance),
            0};
  }
  if (std::optional<Plan> plan = past_neighbour(request, HUGE_VAL)) return *std::move(plan);
  const double radius = std::min(distance, start_share * convergence) / request.retreat;
  if (std::optional<Plan> plan = round_neighbour(request, radius)) return *std::move(plan);
  if (std::optional<Plan> plan = spiral_inwards(request, radius)) return *std::move(plan);
  // A series that had to retreat far has a large exponent, and the steps after it are as short as its reach.
  const double rate = request.retreat > barrier_retreat ? telling_exponent / radius : 0;
  return {{from_origin(radius, request.departure.launch, request.end)}, most_terms, rate};
}

}  // namespace

bool crosses_barrier(const PlanRequest& request, double radius) {
  return request.retreat > barrier_retreat && radius > barrier_width * std::abs(request.end);
}

double most_convergent_terms(long bits) {
  return convergent_terms + terms_per_bit * static_cast<double>(bits);
}

double least_difference(const BoundaryAlgebra& side, long bits) {
  return std::numbers::ln2 * 1.04 * static_cast<double>(bits) + 4 + 2 * side.local.size();
}

std::pair<double, double> sector_of_decay(const BoundaryAlgebra& side, const BranchSet& branches) {
  double low = -HUGE_VAL, high = HUGE_VAL;
  for (const Contrast& contrast : branches.contrasts) {
    low = std::max(low, (-contrast.phase - pi / 2) / order_of(contrast, side));
    high = std::min(high, (-contrast.phase + pi / 2) / order_of(contrast, side));
  }
  return {low, high};
}

double steepest_order(const BoundaryAlgebra& side, const BranchSet& branches) {
  double steepest = 1;
  for (const Contrast& contrast : branches.contrasts) steepest = std::max(steepest, order_of(contrast, side));
  return steepest;
}

double rate_at(const BoundaryAlgebra& side, const BranchSet& branches, double radius) {
  double rate = 0;
  for (const Contrast& contrast : branches.contrasts) {
    const double order = order_of(contrast, side);
    rate = std::max(rate, order * std::abs(branches.difference(contrast)) * std::pow(radius, order - 1));
  }
  return rate;
}

std::optional<Plan> plan_path(const BoundaryAlgebra& side, const PlanRequest& request) {
  if (!side.coordinate.far) return from_finite_point(request);
  const BranchSet& branches = request.branches;
  const std::optional<double> direction = direction_of_decay(side, branches, request.departure.tilt);
  if (!direction) return std::nullopt;
  const double farthest = farthest_of(request.obstacles);
  double radius = 0;
  const double exponent = least_difference(side, request.bits);
  for (const Contrast& contrast : branches.contrasts) {
    radius = std::max(
        radius, std::pow(exponent / std::abs(branches.difference(contrast)), 1 / order_of(contrast, side)));
  }
  radius = std::max(radius + farthest, 2 * farthest);
  if (radius == 0) radius = side.coordinate.inverted ? std::abs(request.end) : request.length;
  // The work grows with the exponential parts, so it is they that retreat.
  const double steepest = steepest_order(side, branches);
  radius = std::max(radius, request.end.real()) *
           (steepest == 1 ? request.retreat : std::pow(request.retreat, 1 / steepest));
  return plan_along(
      side, request,
      from_infinity(radius, *direction, request.end, request.obstacles, crosses_barrier(request, radius)));
}

Plan plan_along(const BoundaryAlgebra& side, const PlanRequest& request, Descent descent) {
  const BranchSet& branches = request.branches;
  Plan plan{std::move(descent), most_convergent_terms(request.bits), 0};
  const double radius = std::abs(plan.descent.corners[0]);
  plan.rate = rate_at(side, branches, radius);
  for (const Contrast& contrast : branches.contrasts) {
    const double least_term =
        contrast.level * std::abs(branches.difference(contrast)) * std::pow(radius, order_of(contrast, side));
    plan.most_terms = std::min(plan.most_terms, least_term + spare_terms);
  }
  return plan;
}

}  // namespace qnmasym::inline boundary
