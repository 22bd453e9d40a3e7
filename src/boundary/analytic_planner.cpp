#include "boundary/analytic_planner.h"

#include <numbers>

#include "numeric/quick_roots.h"

namespace qnmasym::inline boundary {
namespace {

using std::numbers::ln2, std::numbers::pi;

constexpr int rungs_per_octave = 6, lowest_octave = -4, highest_octave = 24;  // of the typical distance
constexpr double prefactor_power = 5;  // a fading term may carry such a power of its exponent
constexpr double bearable_loss = 10;  // of nepers on the real axis, rather than follow a fading term on a ray
constexpr double least_opening = 0.1;   // of the sector in which both the solutions and such a term decay
constexpr double model_margin = 6;      // of the start over the singular points, where the model is close
constexpr double sector_margin = 0.26;  // of its width
// A ray that leans back further gives way to an arc round the singular points.
constexpr double steepest = 0.8 * pi, arc_margin = 1.5;
constexpr double short_of_the_end = 0.8;  // the end is no double, so a step must reach it
constexpr int most_turns = 8, arc_chords = 6;

// The norm of the solutions depends a little on the start. On a grid of starts it is analytic in each cell.
double on_radial_grid(double radius) { return std::exp2(std::ceil(4 * std::log2(radius)) / 4); }
double on_angular_grid(double angle, double width) {
  const double cell = std::exp2(std::floor(std::log2(std::min(width, pi) / 12)));
  return std::round(angle / cell) * cell;
}

}  // namespace

AnalyticPlanner::AnalyticPlanner(const BoundaryAlgebra& side, const Evaluator& evaluate, double last,
                                 double length)
    : side_(side), source_(*side.segments[0].analytic()), evaluate_(evaluate) {
  if (source_.program().fading_order() == 0) return;
  Terrain terrain = source_.terrain(evaluate);
  for (int k = lowest_octave * rungs_per_octave; k <= highest_octave * rungs_per_octave; ++k) {
    const double u = std::max(last, 0.0) + length * std::exp2(static_cast<double>(k) / rungs_per_octave);
    depths_.emplace_back(u, terrain.depth_of_fading(u));
  }
}

std::optional<AnalyticPlanner::Fading> AnalyticPlanner::fading(const PlanRequest& request) const {
  std::optional<Fading> found;
  for (auto rung = depths_.rbegin(); rung != depths_.rend() && rung->first > request.end.real(); ++rung) {
    const auto [u, depth] = *rung;
    double loss = 0;
    for (const Contrast& contrast : request.branches.contrasts)
      loss = std::max(loss,
                      -request.branches.difference(contrast).real() * std::pow(u, order_of(contrast, side_)));
    const double needed =
        ln2 * static_cast<double>(request.bits) + loss + prefactor_power * std::log(2 + std::abs(depth));
    if (!(depth > needed)) break;
    found = {u * request.retreat, loss};
  }
  return found;
}

Plan AnalyticPlanner::from_regular_point(const PlanRequest& request) const {
  const double share = std::pow(AnalyticSource::circle_share, side_.ramification) / request.retreat;
  const double most_terms = most_convergent_terms(request.bits), end = request.end.real();
  if (!side_.coordinate.far) {
    const double start =
        std::min(short_of_the_end * end / request.retreat, share * distance_to(request.obstacles.all, 0));
    return {{{start, request.end}}, most_terms, 0};
  }
  const std::optional<Fading> faded = fading(request);
  const double start =
      std::max({farthest_of(request.obstacles), end, request.length, faded ? faded->u : 0}) / share;
  if (!faded) return {{{start, request.end}}, most_terms, 0};
  return {{{start, faded->u, request.end}}, most_terms, 0, faded->u};
}

std::optional<Plan> AnalyticPlanner::along_ray(const PlanRequest& request, double angle, double turn,
                                               bool faded) const {
  const BranchSet& branches = request.branches;
  const double exponent = least_difference(side_, request.bits);
  Terrain terrain = source_.terrain(evaluate_);
  const double first_turn = turn;
  const bool by_arc = std::abs(angle) > steepest;
  if (by_arc) turn = std::max({turn, arc_margin * farthest_of(request.obstacles), request.length / 2});
  if (!faded && !by_arc) turn = turning_point(angle, turn, request.obstacles);
  for (int tries = 0; tries < most_turns; ++tries, turn += std::abs(turn) / 2 + request.length / 2) {
    double radius = std::max(model_margin * std::max(farthest_of(request.obstacles), request.length / 2),
                             3 * std::abs(turn));
    for (const Contrast& contrast : branches.contrasts) {
      const double order = order_of(contrast, side_);
      const double decay = std::abs(branches.difference(contrast)) * std::cos(contrast.phase + order * angle);
      radius = std::max(radius, std::pow(exponent / decay + 2 * std::pow(std::abs(turn), order), 1 / order));
    }
    const Complex start = std::polar(on_radial_grid(radius) * request.retreat, angle);
    std::vector<Complex> corners{start};
    for (int k = arc_chords; k > 0 && by_arc; --k)
      corners.push_back(std::polar(std::abs(turn), angle * k / arc_chords));
    corners.emplace_back(turn);
    std::vector<Complex> loop(corners.rbegin(), corners.rend());
    for (int k = arc_chords - 1; k >= 0; --k)
      loop.push_back(std::polar(std::abs(start), angle * k / arc_chords));
    if (angle != 0 && !terrain.is_clear(loop, faded)) continue;
    if (faded && turn != first_turn) corners.emplace_back(first_turn);
    if (corners.back() != request.end) corners.push_back(request.end);
    Plan plan =
        plan_along(side_, request, {std::move(corners), static_cast<int>(std::lround(angle / (2 * pi)))});
    if (faded) plan.fading_end = first_turn;
    return plan;
  }
  return std::nullopt;
}

std::optional<Plan> AnalyticPlanner::operator()(const PlanRequest& request) const {
  if (!side_.irregular) return from_regular_point(request);
  const auto [low, high] = sector_of_decay(side_, request.branches);
  if (!(low < high)) return std::nullopt;
  const auto angle_in = [](double from, double to) {
    const double margin = sector_margin * std::min(to - from, pi);
    return on_angular_grid(std::clamp(0.0, from + margin, to - margin), to - from);
  };
  const double order = source_.program().fading_order(), end = request.end.real();
  if (order == 0) return along_ray(request, angle_in(low, high), end, false);
  const std::optional<Fading> faded = fading(request);
  const double edge = std::min(pi / 2 / order, steepest), from = std::max(low, -edge),
               to = std::min(high, edge);
  if (to - from > least_opening && order < 1.01 && !(faded && faded->loss < bearable_loss))
    return along_ray(request, angle_in(from, to), end, false);
  return faded ? along_ray(request, angle_in(low, high), faded->u, true) : std::nullopt;
}

}  // namespace qnmasym::inline boundary
