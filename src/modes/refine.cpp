#include "modes/refine.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "modes/quick_roots.h"
#include "modes/region.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

/// A mode's stated error is this many times the largest correction that is accepted.
constexpr long double safety = 16;

long bits_between(long double large, long double small) {
  return small > 0 ? std::lround(std::ceil(std::log2(large / small))) : 1L << 20;
}

Big from_size(long double size) {
  const int exponent = std::ilogb(size);
  return ldexp(Big(static_cast<double>(std::ldexp(size, -exponent))), exponent);
}

/// Groups of indices, joined wherever two points are closer than the gap there.
std::vector<std::vector<int>> linked(const std::vector<Complex>& points,
                                     const std::function<double(Complex)>& gap_at) {
  std::vector<std::vector<int>> groups;
  std::vector<bool> placed(points.size());
  for (int first = 0; first < std::ssize(points); ++first) {
    if (placed[first]) continue;
    std::vector<int> group{first};
    for (size_t k = 0; k < group.size(); ++k) {
      const double gap = gap_at(points[group[k]]);
      for (int other = first + 1; other < std::ssize(points); ++other) {
        if (placed[other] || std::abs(points[other] - points[group[k]]) >= gap) continue;
        placed[other] = true;
        group.push_back(other);
      }
    }
    groups.push_back(std::move(group));
  }
  return groups;
}

[[noreturn]] void fail(Complex where) {
  throw ComputeError(
      fmt::format("the zero near {:.6g}{:+.6g}*I could not be refined", where.real(), where.imag()));
}

/// The zeros of a monic polynomial: their mean, and their offsets from it in units of `spread`.
struct Scatter {
  Big mean;
  long double spread = 0;
  std::vector<Complex> offsets;
};

Scatter scatter_of(std::vector<Big> p) {
  const int count = static_cast<int>(p.size()) - 1;
  Scatter result{-p[count - 1] / count, 0, {}};
  for (int i = 0; i < count; ++i) {
    for (int k = count - 1; k >= i; --k) p[k] += result.mean * p[k + 1];
  }
  for (int k = 0; k + 1 < count; ++k)
    result.spread = std::max(result.spread, std::pow(p[k].size(), 1.0L / (count - k)));
  if (result.spread == 0) return result;
  std::vector<Complex> scaled(count + 1);
  Big power = 1.0;
  for (int k = count; k >= 0; --k, power = power * from_size(result.spread))
    scaled[k] = (p[k] / power).to_complex();
  result.offsets = quick_roots(std::move(scaled));
  const double largest =
      std::abs(std::ranges::max(result.offsets, {}, [](Complex z) { return std::abs(z); }));
  for (Complex& offset : result.offsets) offset /= largest;
  result.spread *= largest;
  return result;
}

}  // namespace

std::vector<Cluster> clustered(const std::vector<Zero>& zeros, const Determinant& determinant) {
  std::vector<Complex> points;
  points.reserve(zeros.size());
  for (const Zero& zero : zeros) points.push_back(zero.omega);
  std::vector<Cluster> clusters;
  for (const std::vector<int>& group :
       linked(points, [&](Complex z) { return 2e-5 * determinant.scale_at(z); })) {
    Cluster& cluster = clusters.emplace_back();
    for (const int index : group) cluster.push_back(zeros[index]);
  }
  return clusters;
}

long bits_for(int digits) { return std::lround((digits + 1) * std::log2(10.0)) + 6; }

Refiner::Refiner(const Determinant& determinant, std::vector<SpecialPoints::Factor> others, int digits)
    : determinant_(determinant),
      others_(std::move(others)),
      tolerance_(std::pow(10.0L, -std::max(digits, 6) - 1)),
      bits_(bits_for(std::max(digits, 6))) {}

long double Refiner::target(const Big& omega) const {
  // 0.7 (|re| + |im|) is under the modulus. A zero at the origin gets an absolute error.
  return tolerance_ * std::max(0.7L * omega.size(), std::max(tolerance_, 1e-30L) * determinant_.scale());
}

Big Refiner::regularised(const Big& value, const Big& omega, Complex home) const {
  Ball result = value.to_ball();
  for (const auto& [at, order] : others_) {
    if (std::abs(at.to_complex() - home) < 0.05 * determinant_.scale())
      result *= pow((omega - at).to_ball(), -order);
  }
  return result.is_finite() ? Big(result) : Big();
}

Mode Refiner::simple(const Zero& zero) const {
  const double room = determinant_.scale_at(zero.omega);
  const long double unit = std::max(room, std::abs(zero.omega));
  long loss = zero.loss;
  int variant = 0;
  const auto value_at = [&](const Big& omega, long bits) {
    variant = 1 - variant;
    return regularised(determinant_(omega, {bits + loss, variant}), omega, zero.omega);
  };
  // The secant method, from a central difference. Each value has twice the bits that its argument is likely
  // to have right.
  const Big aside = Complex(0.6, 0.8) * 0x1p-15 * room;
  Big omega = zero.omega, previous = omega + aside, previous_value = value_at(previous, 40);
  Big slope = (previous_value - value_at(omega - aside, 40)) / (aside * 2.0);
  long right = 30;
  for (int iteration = 0, stalls = 0; iteration < 80 && stalls < 4; ++iteration) {
    const long double goal = target(omega) / safety;
    const long full = bits_between(unit, goal) + 1, cheap = Effort::double_bits - loss;
    long bits = std::min(full, 2 * right + 8);
    if (bits > cheap && right < cheap - 30 && full > cheap + 20) bits = cheap;  // Arb costs thirty times more
    const Big value = value_at(omega, bits);
    if (acb_is_zero(value.get()) != 0) break;
    const Big gap = omega - previous;
    // Once rounding rules, the points are too close to give a slope, and more bits are needed.
    if (iteration > 0 && (value / slope).size() < gap.size() / 16) {
      slope = (value - previous_value) / gap;
    } else if (iteration > 0) {
      loss += 8L << stalls++;
    }
    const Big step = value / slope;
    if (!(step.size() < 0x1p-12 * room)) break;
    if (bits == full && step.size() <= goal) return {omega.to_ball(), target(omega)};
    right = std::min(
        bits, bits_between(unit, step.size()) + (iteration == 0 ? 26 : bits_between(unit, gap.size())));
    previous = std::exchange(omega, omega - step);
    previous_value = value;
  }
  // On a special point, or beside another zero, a circle does better.
  std::vector<Mode> modes;
  resolve(zero.omega, 0x1p-18 * room, 1, 0x1p-6 * room, loss, modes);
  return modes[0];
}

std::vector<Big> Refiner::local_polynomial(const Big& centre, long double radius, int count, long bits,
                                           long& loss) const {
  const int nodes = 2 * count + 1;
  const Big turn(exp(log(Ball(-1.0)) * Ball(Rational(2, nodes))));
  const Big tilt = Complex(0.96, 0.28);  // keeps the nodes off the axes, where special points lie
  std::vector<Big> coefficients(count + 1);
  Big node = tilt;
  for (int j = 0; j < nodes; ++j, node = node * turn) {
    const Big omega = centre + node * from_size(radius);
    const Determinant::Measured measured = determinant_.measure(omega, bits, loss);
    loss = measured.loss;
    Big term = regularised(measured.value, omega, centre.to_complex());
    for (Big& coefficient : coefficients) coefficient += std::exchange(term, term / node);
  }
  const Big leading = coefficients.back();
  for (Big& coefficient : coefficients) coefficient = coefficient / leading;
  return coefficients;
}

void Refiner::resolve(Big centre, long double radius, int count, long double clearance, long loss,
                      std::vector<Mode>& modes) const {
  const Precision precision(Precision::bits() * count);
  for (int round = 0, widenings = 0; round < 200 && widenings < 6; ++round) {
    const long double goal = target(centre);
    radius = std::max(radius, goal / 2);
    const long gain = std::clamp(std::min(bits_between(clearance, radius), bits_between(radius, goal) + 1),
                                 6L, 4000L / count);
    loss = std::max(loss, bits_between(std::max<long double>(determinant_.scale(), centre.size()), radius));
    const Scatter zeros = scatter_of(local_polynomial(centre, radius, count, count * (gain + 3) + 4, loss));
    const long double reach = zeros.mean.size() + zeros.spread;
    if (!(reach < 1e3)) break;
    centre += zeros.mean * from_size(radius);
    if (reach > 0.75) {
      radius = std::min(4 * reach * radius, clearance);
      ++widenings;
    } else if (radius <= goal / 2) {
      modes.push_back({centre.to_ball(), goal, count});
      return;
    } else if (zeros.spread > 1.0 / 32 && zeros.mean.size() < zeros.spread / 8) {
      // The zeros fill the circle, so they are distinct.
      const long double spread = zeros.spread * radius;
      const double gap = 1.0 / count;
      for (const std::vector<int>& group : linked(zeros.offsets, [&](Complex) { return gap; })) {
        Complex mean;
        for (const int index : group) mean += zeros.offsets[index] / static_cast<double>(group.size());
        const int size = static_cast<int>(group.size());
        resolve(centre + Big(mean) * from_size(spread), spread * gap / 4, size, spread * gap, loss, modes);
      }
      return;
    } else {
      const long double next = radius * std::max({4 * zeros.spread, std::ldexp(1.0L, -gain),
                                                  8 * reach * reach * radius / clearance});
      loss += (count - 1) * std::max(0L, bits_between(radius, std::max(next, goal / 2)));
      radius = next;
    }
  }
  fail(centre.to_complex());
}

std::vector<Mode> Refiner::operator()(const Cluster& cluster) const {
  const Precision precision(2 * bits_ + 128);
  if (cluster.size() == 1) return {simple(cluster[0])};
  Complex mean;
  for (const Zero& zero : cluster) mean += zero.omega / static_cast<double>(cluster.size());
  double radius = 2e-6 * determinant_.scale_at(mean);
  for (const Zero& zero : cluster) radius = std::max(radius, 3 * std::abs(zero.omega - mean));
  std::vector<Mode> modes;
  resolve(mean, radius, static_cast<int>(cluster.size()), 0.05 * determinant_.scale_at(mean), cluster[0].loss,
          modes);
  return modes;
}

std::vector<Mode> refined_again(const Determinant& determinant, const Mode& mode, int digits) {
  const Complex rough = mode.omega.to_complex();
  SpecialPoints special(determinant, 2 * bits_for(digits) + 64, 1);
  special.cover(point_at(rough));
  return Refiner(determinant, special.factors(), digits)(Cluster(mode.multiplicity, Zero{rough, 6}));
}

}  // namespace qnmasym::inline modes
