#include "roots/sighting.h"

#include "numeric/numbers.h"
#include "numeric/quick_roots.h"
#include "roots/neighbourhood.h"
#include "support/errors.h"

namespace qnmasym::inline roots {
namespace {

// A singular point at k radii leaves a tail of about k^-13.
constexpr double aimed_tail = 2e-5, largest_tail = 2e-4;
constexpr double singular_share = 0.3;     // of the distance to a singular point: the largest radius
constexpr double factor_radii = 2.2;       // known factors are divided out this far
constexpr double finest_radius = 0x1p-44;  // of |z|: positions are doubles
constexpr long value_bits = 26, noise_bits = 20, most_lost_bits = 1500;

/// A point near the centre, on the same side of each cut as before.
Complex side_for(const Domain& domain, Complex centre, double radius, const Bearing& bearing) {
  constexpr double off_centre = 1.0 / 64;
  Complex from = centre + aside * (off_centre * radius);
  for (const Cut& cut : domain.cuts()) {
    const Complex local = (from - cut.start) / cut.direction;
    const int side = bearing.side_of(cut, domain.singular_points());
    if (side == 0 || local.real() <= 0 || local.real() >= cut.length || local.imag() * side > 0) continue;
    from = cut.start + cut.direction * Complex(local.real(), side * off_centre * radius);
  }
  return from;
}

/// Raises the precision, and `loss`, until noise does not matter.
Interpolant interpolate(const AnalyticFunction& function, const Place& centre, double radius,
                        const std::vector<KnownFactor>& factors, long& loss) {
  constexpr int most_failures = 2;
  const std::span<const Complex> units = unit_nodes(many_nodes);
  const long rounding = std::max(0L, bits_between(std::abs(centre.z) + radius, radius));
  long bits = value_bits + std::max(loss, rounding);
  for (int failures = 0; bits < most_lost_bits;) {
    const Precision precision(128);
    std::vector<Probe> probes;
    for (int j = 0; j <= many_nodes; ++j) {
      probes.push_back({(Ball(centre.z) + Ball(units[j % many_nodes] * radius)).midpoint(), centre.from, bits,
                        j < many_nodes ? Variant::first : Variant::second});
    }
    const std::vector<Value> values = function.evaluate(probes);
    const auto failed = std::ranges::find_if(
        values, [](const Value& v) { return v.failure != nullptr || v.value.is_zero(); });
    if (failed != values.end() && ++failures == most_failures)
      throw ComputeError(failed->failure != nullptr ? failed->failure : "the function vanishes");
    const long right = failed != values.end() ? 0 : agreement(values.front(), values.back(), bits);
    if (right < noise_bits) {
      bits = raised_bits(bits, right, value_bits);
      continue;
    }
    loss = bits - right;
    std::vector<Complex> logs(many_nodes);
    for (int j = 0; j < many_nodes; ++j) {
      logs[j] = quick_log(values[j].value);
      for (const KnownFactor& factor : factors)
        logs[j] -= static_cast<double>(factor.order) * std::log((probes[j].z - factor.at).to_complex());
    }
    // A zero near the circle feigns a trend, and taking that out would spoil a polynomial.
    const Interpolant plain(logs, std::exp2(-right), false), level(logs, std::exp2(-right), true);
    return plain.tail / plain.mean < level.tail / level.mean ? plain : level;
  }
  throw ComputeError("cancellation leaves no digit");
}

}  // namespace

int Bearing::side_of(const Cut& cut, const std::vector<Complex>& now) const {
  const auto distance = [&](Complex point) { return std::abs(point - cut.start); };
  Complex start = points.empty() ? cut.start : std::ranges::min(points, {}, distance);
  // A point that has only now come into view is not the one that was nearest to it.
  if (distance(start) > 0 && distance_to(now, start) < distance(start)) start = cut.start;
  const Complex local = (from - start) / cut.direction;
  return local.real() <= 0 || local.real() >= cut.length ? 0 : local.imag() > 0 ? 1 : -1;
}

void Sighting::sort_from(Complex z) {
  std::ranges::stable_sort(zeros, {}, [z](const Zero& zero) { return std::abs(zero.place.z - z); });
}

View Sighting::view(size_t count) const {
  View result{{}, 0, radius, {}};
  Complex offset;
  std::vector<Complex> rest = circle.coefficients;
  for (const Zero& zero : std::span(zeros).first(count)) {
    const Complex w = (zero.place.z - centre) / radius;
    offset += w / static_cast<double>(count);
    for (size_t k = rest.size() - 1; k-- > 0;) rest[k] += w * rest[k + 1];
    rest.erase(rest.begin());
  }
  result.mean = centre + offset * radius;
  for (size_t k = 0; k < zeros.size(); ++k) {
    const double distance = std::abs(zeros[k].place.z - result.mean);
    if (k < count) result.spread = std::max(result.spread, distance);
    if (k >= count) result.room = std::min(result.room, distance);
  }
  taylor_shift(std::span(rest), offset);
  const Complex first = rest[1] / rest[0];
  result.slopes.fill(
      {(first + circle.trend) / radius, (rest[2] / rest[0] - first * first / 2.0) / (radius * radius)});
  result.levels.fill(std::log(rest[0]) + circle.level + circle.trend * offset -
                     static_cast<double>(count) * std::log(radius));
  for (const KnownFactor& factor : factors) {
    const Complex inverse = 1.0 / (result.mean - factor.at.to_complex());
    result.levels[1] -= std::log(inverse) * static_cast<double>(factor.order);
    result.slopes[1][0] += inverse * static_cast<double>(factor.order);
    result.slopes[1][1] -= inverse * inverse * (factor.order / 2.0);
  }
  return result;
}

double Sighting::next_radius() const {
  const double gain = std::pow(aimed_tail * circle.mean / circle.tail, 1.0 / (many_nodes - 2));
  // The same circle errs in the same way, which does not disturb an extrapolation.
  return gain > 0.9 && gain < 1.15 ? radius : radius * std::clamp(gain, 0.5, 1.5);
}

bool Sighting::is_bounded_by_a_singular_point() const {
  return singular_share * distance_to(domain.singular_points(), centre) < 8 * radius;
}

Sighting sight(AnalyticFunction& function, Complex centre, double radius, long loss, const Bearing& bearing,
               int tries) {
  const auto box = [&] { return widened(point_at(centre), factor_radii * radius); };
  if (!contains(box(), bearing.from)) {
    // The way here may have crossed a cut that is out of sight from both ends.
    const auto [re_min, re_max] = std::minmax({centre.real(), bearing.from.real()});
    const auto [im_min, im_max] = std::minmax({centre.imag(), bearing.from.imag()});
    function.domain(widened({re_min, re_max, im_min, im_max}, radius));
  }
  radius = std::min(radius, std::max(function.scale(), std::abs(centre)) / 2);
  while (tries > 0 && radius > finest_radius * std::abs(centre) && radius > 0) {
    Domain domain = function.domain(box());
    const auto is_too_wide = [&] {
      const double widest = singular_share * distance_to(domain.singular_points(), centre);
      return radius > widest && (radius = 0.99 * widest, true);
    };
    if (is_too_wide()) continue;
    std::vector<KnownFactor> factors = function.factors(domain, box());
    if (is_too_wide()) continue;
    const Complex from = side_for(domain, centre, radius, bearing);
    std::erase_if(factors, [&](const KnownFactor& factor) { return !domain.joins(from, factor.from); });
    Interpolant circle = interpolate(function, {centre, from}, radius, factors, loss);
    if (const double tail = circle.tail / circle.mean; !(tail < largest_tail)) {
      radius *= std::clamp(std::pow(aimed_tail / tail, 1.0 / (many_nodes - 5)), 0.3, 0.8);
      --tries;
      continue;
    }
    Sighting found{centre, from, radius, loss, std::move(domain), std::move(factors), circle};
    const double unit = std::max(std::abs(centre), radius);
    for (const Complex w : quick_roots(circle.coefficients)) {
      if (!(std::abs(w) < 1)) continue;
      const double error = radius * circle.shift_of(w, circle.tail + circle.noise) + 0x1p-50 * unit;
      found.zeros.push_back({{centre + w * radius, from},
                             error,
                             radius,
                             std::max(0L, loss - bits_between(unit, radius)),
                             value_bits + loss});
    }
    found.sort_from(centre);
    return found;
  }
  throw ComputeError("the function is smooth on no circle there");
}

}  // namespace qnmasym::inline roots
