#include "modes/end.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "modes/joint_series.h"
#include "modes/quick_roots.h"
#include "modes/series.h"
#include "modes/stepper.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

using std::numbers::pi;

double order_of(const Separation& separation, const Side& side) {
  return static_cast<double>(separation.level) / side.ramification;
}

/// The direction nearest to the real axis that lies well inside the sector where the kept solutions are the
/// smaller ones. Errors die out on the way in from there. NaN if there is no such sector.
double direction_of_decay(const Track& track, const Side& side) {
  double low = -HUGE_VAL, high = HUGE_VAL;
  for (const Separation& separation : track.separations) {
    low = std::max(low, (-separation.phase - pi / 2) / order_of(separation, side));
    high = std::min(high, (-separation.phase + pi / 2) / order_of(separation, side));
  }
  if (track.separations.empty()) return 0;
  return low < high ? std::clamp(0.0, low + (high - low) / 4, high - (high - low) / 4) : NAN;
}

/// |d/du| of the largest difference of exponential parts.
double rate_at(const Track& track, const Side& side, double radius) {
  double rate = 0;
  for (const Separation& separation : track.separations) {
    const double order = order_of(separation, side);
    rate = std::max(rate, order * std::abs(track.difference(separation)) * std::pow(radius, order - 1));
  }
  return rate;
}

}  // namespace

End::End(const Problem& problem, int side)
    : problem_(problem),
      side_(problem.model->sides[side]),
      selection_(problem.selections[side]),
      match_(side_.chart.coordinate(problem.layout.match, problem.evaluate).real()),
      fixed_{poles_at(side_.chart.fixed_poles, problem.evaluate, 0), {}},
      shifts_(rank_revealing_shifts(side_)) {
  survey_poles();
}

void End::survey_poles() {
  const Complex sample = Complex(0.83, 0.37) * problem_.layout.scale;
  for (const Complex pole : fixed_.all) {
    const bool real = std::abs(pole.imag()) <= 1e-7 * std::abs(pole);
    const bool beside = side_.chart.far ? pole.real() > match_ : pole.real() > 0 && pole.real() < match_;
    const bool under_rays = side_.irregular && pole.real() + 3.5 * std::abs(pole.imag()) > 2 * match_;
    if (((real && beside) || under_rays) && is_apparent(pole, sample, real && beside)) continue;
    fixed_.branch.push_back(pole);
    if (!real || !beside) continue;
    throw ComputeError(fmt::format(
        "the singular point {} = {:.6g} lies between the boundaries and is not apparent, so the solutions "
        "have no "
        "unique continuation across it",
        problem_.model->system.variable.name(), side_.chart.variable(pole, problem_.evaluate).real()));
  }
  for (const Complex pole : poles_at(side_.chart.moving_poles, problem_.evaluate, sample)) {
    moving_points_branch_ = moving_points_branch_ || !is_apparent(pole, sample, true);
  }
}

Obstacles End::obstacles(Complex omega) const {
  Obstacles result = fixed_;
  for (const Complex pole : poles_at(side_.chart.moving_poles, problem_.evaluate, omega)) {
    result.all.push_back(pole);
    if (moving_points_branch_) result.branch.push_back(pole);
  }
  return result;
}

double End::phase_to_poles(Complex omega) const {
  const std::optional<Kept> kept = side_.irregular ? selection_.at(omega) : std::nullopt;
  double farthest = 0;
  for (const Complex pole : poles_at(side_.chart.moving_poles, problem_.evaluate, omega))
    farthest = std::max(farthest, std::abs(pole));
  return kept && farthest > 0 ? farthest * rate_at(kept->track, side_, farthest) : 0;
}

template <class T>
double End::monodromy(Complex pole, Complex omega, const Effort& effort) const {
  std::vector<Complex> poles = obstacles(omega).all;
  if (!side_.chart.far) poles.emplace_back(0);
  double radius = std::max(std::abs(match_), problem_.layout.length);
  if (side_.chart.inverted) radius = std::abs(match_);
  for (const Complex other : poles) {
    if (std::abs(other - pole) > 1e-6 * std::abs(pole)) radius = std::min(radius, std::abs(other - pole));
  }
  std::vector<Complex> loop;
  for (int k = 0; k <= 6; ++k) loop.push_back(pole + std::polar(0.3 * radius, pi / 3 * (k % 6)));
  const Precision precision(effort.precision() + 16);
  // A generic solution comes back to itself only if all do. A first side gives its components their natural
  // sizes.
  Frame<T> frame{side_.chart.size(), {}, {}, 0};
  for (int i = 0; i < frame.size; ++i) frame.entries.emplace_back(std::polar(1.0, 1.0 + i * i));
  Stepper<T> stepper(side_.chart, problem_.evaluate(side_.chart.coefficients, effort, T(omega)), poles,
                     effort);
  if (!stepper.carry(frame, {loop[1], loop[0]}, loop[0])) return NAN;
  const Frame<T> start = frame;
  if (!stepper.carry(frame, loop, loop[0])) return NAN;
  if (std::abs(frame.exponent - start.exponent) > 1) return 1;
  double largest = 0;
  for (int i = 0; i < frame.size; ++i) {
    const T change = ldexp(frame.entries[i], frame.exponent - start.exponent) - start.entries[i];
    largest = std::max<double>(largest, change.size() / start.entries[i].size());
  }
  return largest;
}

bool End::is_apparent(Complex pole, Complex omega, bool decisive) const {
  const double change = monodromy<Double>(pole, omega, {Effort::double_bits});
  if (change < 0x1p-70 || (change > 1e-3 && !decisive)) return change < 0x1p-70;
  return monodromy<Big>(pole, omega, {280}) < 0x1p-120;
}

Approach End::approach(const Track& track, const Obstacles& obstacles, const Effort& effort,
                       double retreat) const {
  const double variation = effort.variant == 0 ? 1 : 1.09;
  if (!side_.chart.far) {
    const double convergence = distance_to(obstacles.all, 0);
    if (retreat == 1 && match_ < 0.62 * convergence) return {{match_}, 0};
    return {{std::min(match_, 0.5 * convergence) / (retreat * variation), match_}, 0};
  }
  double farthest = 0, radius = 0;
  for (const Complex pole : obstacles.all) farthest = std::max(farthest, std::abs(pole));
  // The least term of an asymptotic series is about exp(-|difference of exponential parts|).
  for (const Separation& separation : track.separations) {
    const double exponent = 0.72 * static_cast<double>(effort.bits) + 2 + 2 * side_.chart.size();
    const double needed = exponent / std::abs(track.difference(separation));
    radius = std::max(radius, std::pow(needed, 1 / order_of(separation, side_)));
  }
  radius = std::max(radius + farthest, 2 * farthest);
  if (radius == 0) radius = side_.chart.inverted ? match_ : problem_.layout.length;
  return from_infinity(std::max(radius, match_) * retreat * variation, direction_of_decay(track, side_),
                       match_, obstacles);
}

template <class T, class Sum>
std::optional<Frame<T>> End::carried(const Track& track, const T& omega, const Effort& effort,
                                     Sum sum) const {
  const Chart& chart = side_.chart;
  Obstacles around = obstacles(track.omega);
  for (double retreat = 1; retreat < 1e6; retreat *= retreat < 2 ? 1.4 : 2) {
    const Approach way = approach(track, around, effort, retreat);
    const T end = chart.coordinate(T(problem_.layout.match), problem_.evaluate, effort);
    const T start = way.corners.size() == 1 ? end : T(way.corners[0]);
    T log_start = log_of(start);
    if (way.turns != 0) log_start += log_of(T(-1.0)) * (2.0 * way.turns);
    std::optional<Frame<T>> frame = sum(start, log_start);
    if (!frame) continue;
    if (frame->entries.empty() || way.corners.size() == 1) return frame;
    if (!chart.far) around.all.emplace_back(0);
    const std::vector<Complex> path = with_detours(way.corners, around.all, effort.variant == 0);
    Stepper<T> stepper(chart, problem_.evaluate(chart.coefficients, effort, omega), std::move(around.all),
                       effort, rate_at(track, side_, std::abs(path[0])));
    if (frame->renormalise().rows.empty() || !stepper.carry(*frame, path, end)) break;
    return frame;
  }
  return std::nullopt;
}

template <class T>
std::optional<Frame<T>> End::solutions(const T& omega, const Effort& effort) const {
  const Chart& chart = side_.chart;
  const std::optional<Kept> kept = selection_.at(omega.to_complex());
  if (!kept || std::isnan(direction_of_decay(kept->track, side_))) return std::nullopt;
  const double log_unit = std::log(problem_.layout.length) * (chart.far && !chart.inverted ? -1 : 1);
  if (shifts_ && prefers_joint_series(side_, *shifts_, *kept)) {
    JointSeries<T> joint(side_, *shifts_, *kept, problem_.evaluate, effort, omega);
    const auto sum = [&](const T& u, const T& log_u) { return joint.at(u, log_u, log_unit); };
    if (joint.is_usable()) return carried(kept->track, omega, effort, sum);
  }
  std::vector<Series<T>> series;
  for (size_t b = 0; b < kept->columns.size(); ++b) {
    const Branch& branch = kept->track.branches[b];
    if (kept->columns[b].empty()) continue;
    series.emplace_back(side_.families[branch.family], branch, kept->columns[b], problem_.evaluate, effort,
                        omega);
  }
  return carried(kept->track, omega, effort, [&](const T& u, const T& log_u) -> std::optional<Frame<T>> {
    Frame<T> frame{chart.size(), {}, {}, 0};
    for (Series<T>& one : series) {
      const auto part = chart.far ? one.at(T(1.0) / u, -log_u, log_unit) : one.at(u, log_u, log_unit);
      if (!part) return std::nullopt;
      frame.append(*part);
    }
    return frame;
  });
}

template std::optional<Frame<Single>> End::solutions(const Single&, const Effort&) const;
template std::optional<Frame<Double>> End::solutions(const Double&, const Effort&) const;
template std::optional<Frame<Big>> End::solutions(const Big&, const Effort&) const;

}  // namespace qnmasym::inline modes
