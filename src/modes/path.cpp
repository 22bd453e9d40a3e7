#include "modes/path.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "modes/quick_roots.h"

namespace qnmasym::inline modes {
namespace {

using std::numbers::pi;

void add_detours(Complex from, Complex to, const std::vector<Complex>& poles, bool left,
                 std::vector<Complex>& path) {
  const double length = std::abs(to - from);
  if (length == 0) return;
  const Complex direction = (to - from) / length;
  std::vector<Complex> local;
  local.reserve(poles.size());
  for (const Complex pole : poles) local.push_back((pole - from) * std::conj(direction));
  std::ranges::sort(local, {}, [](Complex z) { return z.real(); });
  double reached = 0;
  for (const Complex pole : local) {
    double room = std::min(pole.real() - reached, length - pole.real());
    for (const Complex other : local) {
      // A multiple root that rounding has split is one point.
      if (std::abs(other - pole) > 1e-7 * length) room = std::min(room, std::abs(other - pole));
    }
    const double radius = 0.45 * room;
    if (!(std::abs(pole.imag()) < radius / 2)) continue;
    const bool goes_left = std::abs(pole.imag()) > 1e-12 * length ? pole.imag() < 0 : left;
    for (const Complex corner : {Complex(-1, 0), Complex(0, goes_left ? 1 : -1), Complex(1, 0)}) {
      path.push_back(from + (pole.real() + radius * corner) * direction);
    }
    reached = pole.real() + radius;
  }
}

/// Round the origin outside every singular point, for directions that no ray reaches.
Approach along_arc(double radius, double angle, double end, const Obstacles& obstacles) {
  double inner = std::abs(end);
  for (const Complex pole : obstacles.all) inner = std::max(inner, 1.5 * std::abs(pole));
  Approach approach{{std::polar(std::max(radius, inner), angle)},
                    static_cast<int>(std::lround(angle / (2 * pi)))};
  const int chords = static_cast<int>(std::ceil(std::abs(angle) / (pi / 4)));
  for (int k = chords; k >= 0; --k) approach.corners.push_back(std::polar(inner, angle * k / chords));
  approach.corners.emplace_back(end);
  return approach;
}

}  // namespace

std::vector<Complex> with_detours(const std::vector<Complex>& corners, const std::vector<Complex>& poles,
                                  bool left) {
  std::vector<Complex> path{corners[0]};
  for (size_t k = 1; k < corners.size(); ++k) {
    add_detours(corners[k - 1], corners[k], poles, left, path);
    path.push_back(corners[k]);
  }
  return path;
}

Approach from_infinity(double radius, double angle, double end, const Obstacles& obstacles) {
  constexpr double steepest = 0.8 * pi, clearance = 0.3;
  if (std::abs(angle) > steepest) return along_arc(radius, angle, end, obstacles);
  // The ray leaves the real axis only where the sector under it holds no branch point.
  double turn = end;
  for (const Complex pole : obstacles.branch) {
    if (pole.imag() * angle <= 0) continue;
    turn =
        std::max(turn, pole.real() + std::abs(pole.imag()) * std::tan(std::abs(angle) + clearance - pi / 2));
  }
  for (int tries = 0; turn > end && tries < 20 && distance_to(obstacles.all, turn) < 0.1 * (turn - end);
       ++tries)
    turn += 0.15 * (turn - end);
  const Complex direction = std::polar(1.0, angle);
  // Seen from the origin the start must lie near that direction too, and the ray must clear the origin.
  if (angle != 0) radius = std::max(radius, 3 * std::abs(turn));
  const double across = turn * direction.imag();
  const double along = std::sqrt(radius * radius - across * across) - turn * direction.real();
  Approach approach{{turn + std::max(along, 0.0) * direction}, 0};
  if (turn > end) approach.corners.emplace_back(turn);
  approach.corners.emplace_back(end);
  return approach;
}

}  // namespace qnmasym::inline modes
