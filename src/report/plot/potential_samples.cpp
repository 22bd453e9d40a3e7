#include "report/plot/potential_samples.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "algebra/field/valuation.h"
#include "support/errors.h"

namespace qnmasym::inline report {
namespace {

using Function = std::function<Complex(double)>;

double real_position(const Point& point) {
  if (!point.position) return point.negative ? -HUGE_VAL : HUGE_VAL;
  const Complex position = Valuation().accurate(*point.position, 60).to_complex();
  if (!(std::abs(position.imag()) <= 1e-12 * std::abs(position.real())) || std::isinf(position.real())) {
    throw InputError("--plot draws the potential along the real axis, and a boundary lies off it");
  }
  return position.real();
}

/// How far to go from `start`, in the direction +1 or -1.
double reach(const Function& f, double start, double direction) {
  const double unit = start == 0 ? 1 : std::abs(start);
  const auto distance = [unit](int k) { return unit * std::exp2(k / 4.0); };
  const auto at = [&](int k) { return f(start + direction * distance(k)).real(); };
  for (int k = 60; k > -60; --k) {
    if ((at(k + 1) - at(k)) * (at(k) - at(k - 1)) < 0) return std::max(12 * distance(k), 4 * std::abs(start));
  }
  return 6 * unit;
}

}  // namespace

std::vector<PotentialSample> sample_potential(const Scalar& potential, const System& system, int count) {
  if (system.boundaries.size() != 2) {
    throw InputError(
        "--plot draws the potential between two boundaries, so the file needs two `boundary` lines");
  }
  const Function f = [&](double position) {
    Valuation valuation;
    valuation.set(system.variable, Rational::from_double(position));
    return valuation(potential).to_complex();
  };
  double low = real_position(system.boundaries[0].point);
  double high = real_position(system.boundaries[1].point);
  if (low > high) std::swap(low, high);
  const double start = std::isfinite(low) ? low : std::isfinite(high) ? high : 0;
  if (std::isinf(low)) low = start - reach(f, start, -1);
  if (std::isinf(high)) high = start + reach(f, start, 1);
  std::vector<PotentialSample> samples;
  for (int k = 0; k < count; ++k) {
    const double position = std::lerp(low, high, k / (count - 1.0));
    samples.push_back({position, f(position)});
  }
  return samples;
}

}  // namespace qnmasym::inline report
