#include "modes/layout.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "modes/local_branch.h"
#include "modes/quick_roots.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

/// Two means of |eigenvalue| for the traceless part of a matrix: one led by the largest, one by all of them.
/// NaN where rounding hides the value.
std::array<double, 2> wave_numbers(std::vector<Complex> a, int n) {
  const auto trace = [n](const std::vector<Complex>& m) {
    Complex sum;
    for (int i = 0; i < n; ++i) sum += m[i * n + i];
    return sum;
  };
  const Complex mean = trace(a) / static_cast<double>(n);
  for (int i = 0; i < n; ++i) a[i * n + i] -= mean;

  double gross = 0;
  for (int k = 0; k < n * n; ++k) gross += Single(a[k]).size() * Single(a[k % n * n + k / n]).size();
  // Faddeev-LeVerrier
  std::array<double, 2> result{};
  std::vector<Complex> term = a, next(a.size());
  for (int k = 2; k <= std::min(n, 8); ++k) {
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        Single sum;
        for (int m = 0; m < n; ++m) sum += Single(a[i * n + m]) * Single(term[m * n + j]);
        next[i * n + j] = sum.to_complex();
      }
    }
    term.swap(next);
    const Complex coefficient = -trace(term) / static_cast<double>(k);
    for (int i = 0; i < n; ++i) term[i * n + i] += coefficient;
    result[1] = std::pow(std::abs(coefficient), 1.0 / k);
    if (result[1] < std::pow(1e-12, 1.0 / k) * std::sqrt(gross)) result[1] = NAN;
    if (k == 2) result[0] = result[1];
  }
  return result;
}

class Surveyor {
 public:
  Surveyor(const Model& model, const Evaluator& evaluate)
      : chart_(model.sides[0].chart), evaluate_(evaluate) {
    for (const Complex u : poles_at(chart_.fixed_poles, evaluate, 0)) {
      if (!chart_.inverted || u != 0.0) poles.push_back(chart_.variable(u, evaluate));
    }
  }

  /// The frequency above which the local wave number exceeds both its least value and 1/length; 0 if none
  /// does.
  double frequency_scale(double r, double length) {
    const Complex u = chart_.coordinate(r, evaluate_);
    const double floor = (chart_.inverted ? 1 / std::norm(u) : 1) / length;
    const auto numbers = [&](int octave) {
      return wave_numbers(chart_.matrix(values(octave), u), chart_.size());
    };
    constexpr int stride = 4, span = 48;
    const int middle = -std::ilogb(length) / stride * stride;
    std::vector<std::array<double, 2>> scan;
    for (int octave = middle - span; octave <= middle + span; octave += stride)
      scan.push_back(numbers(octave));
    double scale = 0;
    for (const int kind : {0, 1}) {
      double least = HUGE_VAL;
      for (const auto& pair : scan) least = std::min(least, pair[kind]);
      const double threshold = 1.3 * std::max(least, floor);
      int below = static_cast<int>(scan.size()) - 1;
      while (below >= 0 && !(scan[below][kind] < threshold)) --below;
      if (below < 0 || below + 1 == std::ssize(scan) || std::isnan(scan[below + 1][kind])) continue;
      int octave = middle - span + stride * below;
      double low = scan[below][kind], high = numbers(octave + 1)[kind];
      for (int k = 1; k < stride && high < threshold; ++k)
        low = std::exchange(high, numbers(++octave + 1)[kind]);
      const double fraction = std::clamp((threshold - low) / (high - low), 0.0, 1.0);
      if (std::isfinite(fraction)) scale = std::max(scale, std::ldexp(1 + fraction, octave));
    }
    return scale;
  }

  /// Without singular points to go by: the end of the range of distances over which the solutions at zero
  /// frequency vary least.
  double natural_length(double origin, int direction) {
    constexpr int span = 40;
    const std::vector<Complex> values = evaluate_(chart_.coefficients, 0.0);
    std::vector<double> phases;
    double least = HUGE_VAL;
    for (int octave = -span; octave <= span; ++octave) {
      const Complex u = chart_.coordinate(origin + direction * std::ldexp(1.0, octave), evaluate_);
      phases.push_back(wave_numbers(chart_.matrix(values, u), chart_.size())[0] * std::abs(u));
      least = std::min(least, phases.back());
    }
    const auto steep = [&](int octave) { return phases[octave + span] > 1 + 1.5 * least; };
    int low = -span, high = span;
    while (low < span && steep(low)) ++low;
    while (high > low && steep(high)) --high;
    if (low > -span && high < span) return std::ldexp(1.0, (low + high) / 2);
    return std::ldexp(1.0, low > -span ? low : high < span ? high + 1 : 0);
  }

  std::vector<Complex> poles;  // in r

 private:
  const std::vector<Complex>& values(int octave) {
    std::vector<Complex>& found = values_[octave];
    if (found.empty()) found = evaluate_(chart_.coefficients, std::polar(std::ldexp(1.0, octave), M_PI / 4));
    return found;
  }

  const Chart& chart_;
  const Evaluator& evaluate_;
  std::map<int, std::vector<Complex>> values_;
};

/// Distances from a boundary worth trying: from half that of the nearest other singular point to half that of
/// the farthest.
std::vector<double> offsets_from(double origin, int direction, double interval, Surveyor& surveyor) {
  double nearest = interval, farthest = std::isfinite(interval) ? interval : 0;
  for (const Complex pole : surveyor.poles) {
    const double distance = std::abs(pole - origin);
    if (distance <= 1e-13 * std::abs(origin)) continue;
    nearest = std::min(nearest, distance);
    farthest = std::min(interval, std::max(farthest, distance));
  }
  if (farthest == 0) return {0.77 * surveyor.natural_length(origin, direction)};
  // A nearly extremal horizon hides its size, which the usual origin of r shows.
  farthest = std::min(interval, std::max(farthest, std::abs(origin)));
  std::vector<double> offsets;
  const double ratio = std::max(2.0, std::pow(farthest / nearest, 0.1));
  for (double offset = 0.49 * farthest; offset > 0.3 * nearest; offset /= ratio) offsets.push_back(offset);
  return offsets;
}

/// The change of frequency that moves two exponents at a regular boundary apart by 1, which no gauge alters:
/// a horizon's surface gravity. Zero if there is none.
double resonance_spacing(const Side& side, const Evaluator& evaluate, double scale) {
  if (side.irregular) return 0;
  const auto slope = [&](double size) {
    double spread = 0;
    const std::vector<Branch> branches = branches_at(side, evaluate, {0, size});
    for (const Branch& branch : branches)
      spread = std::max(spread, std::abs(branch.rates[0] - branches[0].rates[0]));
    return spread / size;
  };
  const double low = slope(0x1p30 * scale), high = slope(0x1p31 * scale);
  return std::abs(high - low) < 0.01 * low ? 1 / high : 0;
}

}  // namespace

Layout lay_out(const Model& model, const Evaluator& evaluate) {
  std::vector<std::pair<double, int>> ends;  // the finite ones, and the direction of the region
  for (const Side& side : model.sides) {
    if (!side.boundary.point.position) continue;
    const Complex position = evaluate.value(*side.boundary.point.position, 64).to_complex();
    if (std::abs(position.imag()) > 1e-17 * std::abs(position)) {
      throw InputError(fmt::format("a boundary must be real, and one lies at {:.6g}{:+.6g}*I",
                                   position.real(), position.imag()));
    }
    ends.emplace_back(position.real(), side.chart.sign);
  }
  Surveyor surveyor(model, evaluate);
  const double interval = ends.size() == 2 ? std::abs(ends[0].first - ends[1].first) : HUGE_VAL;
  if (ends.empty()) {
    double centre = 0;
    for (const Complex pole : surveyor.poles)
      centre += pole.real() / static_cast<double>(surveyor.poles.size());
    ends.emplace_back(centre, 1);
  }
  Layout best{0, 0, -1};
  for (const auto& [origin, direction] : ends) {
    for (double offset : offsets_from(origin, direction, interval, surveyor)) {
      for (int tries = 0; tries < 8 && distance_to(surveyor.poles, origin + direction * offset) < offset / 4;
           ++tries) {
        offset *= 0.8;
      }
      const double match = origin + direction * offset;
      const double scale = surveyor.frequency_scale(match, offset);
      // Near a boundary the other side's solutions have far to come, so that must pay.
      if (scale > best.scale * (offset < best.length ? 1.25 : 1)) best = {match, offset, scale};
    }
  }
  if (!(best.scale > 0)) best.scale = 1 / best.length;
  for (const Side& side : model.sides)
    best.gravity = std::max(best.gravity, resonance_spacing(side, evaluate, best.scale));
  best.scale = std::max(best.scale, best.gravity);
  return best;
}

}  // namespace qnmasym::inline modes
