#include "response/propagation.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "modes/bounds/bounds.h"
#include "numeric/quick_roots.h"
#include "support/errors.h"
#include "system/sample.h"

namespace qnmasym::inline response {
namespace {

constexpr double very_high = 0x1p24;  // times the frequency scale

}  // namespace

Propagation::Propagation(const FreeProblem& free)
    : free_(free),
      layout_(free.numeric().layout),
      waves_(*free.numeric().symbolic, free.numeric().evaluate, free.numeric().usual) {
  for (const int side : {0, 1})
    ends_.at(free.side(side).lower ? 0 : 1) =
        real_position(free.numeric().system().boundaries[side].point, {}).value_or(0);
}

double Propagation::growth_rate(double floor, int threads) {
  const NumericProblem& problem = free_.numeric();
  Bounds bounds(problem, {0, 1});
  if (const std::optional<std::string> obstacle = bounds.obstacle())
    throw ComputeError(*obstacle + ", so that initial data have no solution");
  std::vector<Complex> points;
  for (const Selection& selection : problem.selections)
    std::ranges::copy(selection.branch_points(), std::back_inserter(points));
  for (const Polynomial& singular : problem.symbolic->singular_frequencies) {
    for (const Ball& zero : problem.evaluate.zeros(singular, Effort::double_bits))
      points.push_back(zero.to_complex());
  }
  const double reach = bounds.reach(), binding = frame_margin * bounds.binding_frequency(reach);
  double width = frame_margin * reach, rate = floor;
  for (const Complex point : points) {
    width = std::max(width, 2 * std::abs(point));
    if (point.imag() > 0) rate = std::max(rate, point.imag() + floor);
  }
  if (!std::isfinite(width + binding)) throw ComputeError("nothing bounds the growth of the solutions");
  width_ = height_ = width;
  if (width > rate) rate = fastest_growth({-width, width, rate, width}, threads);
  // What a break or a condition binds lies far from the real axis, along which the waves would be costly.
  constexpr double ratio = 4;
  for (double near = std::max(width, rate); near < binding; near *= ratio) {
    const double found = fastest_growth({-ratio * near, ratio * near, near, ratio * near}, threads);
    if (found > near) std::tie(rate, height_) = std::pair(found, ratio * near);
  }
  return rate;
}

double Propagation::growth_rate_up_to(double frequency, double rate, int threads) {
  if (frequency <= width_ || height_ <= rate) return rate;
  const double near = std::exchange(width_, frequency);
  rate = fastest_growth({near, frequency, rate, height_}, threads);
  return free_.numeric().symbolic->mirrors ? rate
                                           : fastest_growth({-frequency, -near, rate, height_}, threads);
}

double Propagation::fastest_growth(const Rectangle& window, int threads) const {
  double rate = window.im_min;
  ModeRequest request;
  request.window = window;
  request.digits = 3;
  request.digits_are_optional = true;
  request.threads = threads;
  const Spectrum spectrum = free_.modes().find(request);
  if (!spectrum.missing.empty())
    throw ComputeError("the growing modes cannot all be found: " + spectrum.missing[0]);
  for (const std::vector<Mode>* modes : {&spectrum.modes, &spectrum.on_cut}) {
    for (const Mode& mode : *modes)
      rate = std::max(rate, mode.omega.to_complex().imag() + static_cast<double>(mode.error));
  }
  return rate;
}

double Propagation::distance_to_singular_point(double r) const {
  const double size = std::max(layout_.length, std::abs(r - layout_.match));
  return std::min(size, distance_to(waves_.poles(), r));
}

std::vector<Complex> Propagation::rates(double r, Complex omega) {
  const double length = distance_to_singular_point(r);
  const Dispersion relation = waves_.at({r, length}, omega);
  if (!relation.is_known()) return {};
  std::vector<Complex> all = relation.rates();
  for (Complex& rate : all) rate = (rate + relation.mean) / length;
  return all;
}

double Propagation::slowness(double r) {
  const double height = very_high * layout_.scale;
  double least = HUGE_VAL;
  for (const Complex rate : rates(r, {0, height})) least = std::min(least, std::abs(rate.real()) / height);
  return std::isfinite(least) ? least : 0;
}

/// Each step takes the greater of the speeds at its ends.
double Propagation::farthest_source(double r, double time, int direction) {
  constexpr double steps = 12, share = 0.15, nearest = 0x1p-12;
  constexpr int most_steps = 200;
  const double end = ends_.at(direction > 0 ? 1 : 0), start = r;
  if (r == ends_[0] || r == ends_[1]) r += direction * nearest * layout_.length;
  double elapsed = 0, before = (end - r) * direction > 0 ? slowness(r) : 0;
  for (int k = 0; k < most_steps && before > 0; ++k) {
    const double step = std::min(time / steps / before, share * distance_to_singular_point(r));
    r += direction * step;
    if ((end - r) * direction < nearest * std::min(layout_.length, std::abs(end - start))) break;
    const double after = slowness(r);
    elapsed += step * std::min(std::exchange(before, after), after);
    if (elapsed >= time) return r;
  }
  return direction * HUGE_VAL;
}

std::array<double, 2> Propagation::domain_of_dependence(double r, double time) {
  return {farthest_source(r, time, -1), farthest_source(r, time, 1)};
}

double Propagation::bandwidth(std::span<const Detail> details) {
  constexpr double ratio = 1.15;
  double frequency = std::isfinite(layout_.reach) ? layout_.reach : layout_.scale;
  for (const Detail& detail : details) {
    const auto short_waves = [&](double omega) {
      return std::ranges::count_if(rates(detail.r, omega),
                                   [&](Complex rate) { return std::abs(rate.imag()) >= detail.wave_number; });
    };
    const double highest = very_high * layout_.scale;
    for (const int sign : {-1, 1}) {
      const auto all = short_waves(sign * highest);
      while (frequency < highest && short_waves(sign * frequency) < all) frequency *= ratio;
    }
  }
  return frequency;
}

}  // namespace qnmasym::inline response
