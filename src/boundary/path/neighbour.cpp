#include "boundary/path/neighbour.h"

#include <algorithm>
#include <numbers>

#include "boundary/series/series.h"
#include "numeric/quick_roots.h"

namespace qnmasym::inline boundary {
namespace {

constexpr double bearable_loss = 5;  // in e-foldings
constexpr double steepest_spiral =
    1.35;                            // its angle to the real axis in log y; the length grows as the secant
constexpr double chord_angle = 0.5;  // in y; the direction of a chord strays half as far from the spiral's

/// Its place, if the gap is wide and the path runs well past it along the real axis.
std::optional<double> neighbour_of(const PlanRequest& request) {
  constexpr double least_gap = 8, least_distance = 2;  // of the end, over that of the neighbour
  constexpr double real_pole = 1e-7;
  const std::vector<Complex>& poles = request.obstacles.all;
  if (std::abs(request.gap.value) < least_gap || poles.empty() || request.end.imag() != 0 ||
      request.departure.launch != 0)
    return std::nullopt;
  const Complex nearest = std::ranges::min(poles, {}, [](Complex u) { return std::norm(u); });
  const double neighbour = nearest.real();
  if (std::abs(nearest.imag()) > -real_pole * neighbour || request.end.real() < -least_distance * neighbour)
    return std::nullopt;
  return neighbour;
}

/// The least |y| of a singular point. That of infinity is 1.
double nearest_in_y(const PlanRequest& request, double neighbour) {
  double nearest = 1;
  for (const Complex u : request.obstacles.all)
    nearest = std::min(nearest, std::abs(u) / std::abs(u - neighbour));
  return nearest;
}

/// |d log y^gap/du|
double rate_beside(double neighbour, Complex gap, Complex u) {
  return std::abs(gap * neighbour / (u * (u - neighbour)));
}

}  // namespace

std::optional<Plan> past_neighbour(const PlanRequest& request, double farthest) {
  // The terms go as 1/shortfall, and the steps after them as |gap| shortfall.
  constexpr double balance = 5, longest_shortfall = 0.5;
  const std::optional<double> found = neighbour_of(request);
  if (!found || !request.gap.takes_neighbour || request.retreat >= excess_of_divergence) return std::nullopt;
  const Complex gap = request.gap.value;
  const double neighbour = *found, end = request.end.real();
  const double convergence = nearest_in_y(request, neighbour);
  const double suited = std::min(
      {longest_shortfall, std::sqrt(balance / std::abs(gap)), bearable_loss / std::max(gap.real(), 1.0)});
  const double shortfall =
      std::max(suited, 1 - 1 / (convergence * (1 - neighbour / farthest))) * request.retreat;
  const double y = convergence * (1 - shortfall), start = -neighbour * y / (1 - y);
  Plan plan{{{end}},
            most_convergent_terms(request.bits) + static_cast<double>(request.bits) / shortfall,
            rate_beside(neighbour, gap, start),
            std::nullopt,
            neighbour};
  if (start < end) plan.descent.corners = {start, end};
  return plan;
}

std::optional<Plan> round_neighbour(const PlanRequest& request, double radius) {
  constexpr double chord_ratio = 2;   // of the distances of two corners, far from the neighbour
  constexpr double least_gain = 0.5;  // of the loss
  const std::optional<double> found = neighbour_of(request);
  if (!found) return std::nullopt;
  const Complex gap = request.gap.value;
  const double neighbour = *found, end = request.end.real(), last = std::log1p(-neighbour / end);
  // With log y = -last - depth (1 + I slope), |y^gap| stays as it is if slope = Re gap/Im gap.
  const double depth = std::log1p(-neighbour / radius) - last;
  const double slope = std::copysign(
      std::tan(std::min(steepest_spiral, std::atan2(gap.real(), std::abs(gap.imag())) + chord_angle / 2)),
      gap.imag());
  const double gain = std::min(1.0, slope * gap.imag() / gap.real());
  if (gap.real() * depth < bearable_loss || gain < least_gain) return std::nullopt;
  if (nearest_in_y(request, neighbour) <= end / (end - neighbour)) return std::nullopt;
  Plan plan{{{end}}, most_convergent_terms(request.bits), 0};
  std::vector<Complex>& corners = plan.descent.corners;
  const double longest = chord_angle / std::hypot(1.0, slope);
  for (double along = 0; along < depth;) {
    along =
        std::min(depth, along + std::min(longest, (chord_ratio - 1) * std::abs(neighbour / corners.back())));
    corners.push_back(neighbour / (1.0 - std::exp(last + along * Complex(1, slope))));
  }
  std::ranges::reverse(corners);
  plan.descent.turns = turns_to(corners[0], -depth * slope);
  plan.rate = rate_beside(neighbour, gap, corners[0]);
  plan.spared = gain;
  return plan;
}

std::optional<Plan> spiral_inwards(const PlanRequest& request, double radius) {
  constexpr double least_gap = 40;
  // An end well inside the disc lies on a barrier, where the gap does not tell which way the level lines run.
  constexpr double least_share = 0.6;
  const double radius_of_disc = distance_to(request.obstacles.all, 0);
  const Complex gap = request.gap.value;
  const double end = request.end.real(), depth = std::log(end / radius);
  // Half of the margin is for the chords, and half for the other singular points, which bend the level lines.
  const double angle = std::atan2(gap.real(), std::abs(gap.imag())) + chord_angle;
  if (request.end.imag() != 0 || request.departure.launch != 0 || std::abs(gap) < least_gap ||
      gap.real() * depth < 2 * bearable_loss || angle > steepest_spiral + chord_angle / 4 ||
      radius_of_disc < end || end < least_share * radius_of_disc)
    return std::nullopt;
  const double slope = std::copysign(std::tan(std::min(angle, steepest_spiral)), gap.imag());
  const int chords = static_cast<int>(std::ceil(depth * std::hypot(1.0, slope) / chord_angle));
  Plan plan{{}, most_convergent_terms(request.bits), std::abs(gap) / radius};
  for (int k = chords; k >= 0; --k)
    plan.descent.corners.push_back(end * std::exp(-depth * k / chords * Complex(1, slope)));
  plan.descent.turns = turns_to(plan.descent.corners[0], -depth * slope);
  plan.spared = 1;
  return plan;
}

std::vector<Complex> closed_by_axis(const Descent& spiral) {
  std::vector<Complex> loop(spiral.corners.rbegin(), spiral.corners.rend());
  const double radius = std::abs(loop.back()),
               angle = std::arg(loop.back()) + 2 * std::numbers::pi * spiral.turns;
  const int chords = static_cast<int>(std::ceil(std::abs(angle) / chord_angle));
  for (int k = chords - 1; k >= 0; --k) loop.push_back(std::polar(radius, angle * k / chords));
  return loop;
}

}  // namespace qnmasym::inline boundary
