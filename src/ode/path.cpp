#include "ode/path.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "numeric/quick_roots.h"

namespace qnmasym::inline ode {
namespace {

using std::numbers::pi;

constexpr double one_point = 1e-7;     // relative: rounding splits a double root by as much
constexpr double on_the_way = 1e-12;   // relative: a smaller distance is rounding
constexpr double detour_share = 0.45;  // of the room round a point, so that two detours do not meet
constexpr double arc_margin = 1.5;     // outside the farthest singular point
constexpr double steepest = 0.8 * pi;  // a ray that leans back further passes too near the singular points
constexpr double clearance = 0.3;      // the angle between a ray and a branch point

void add_detours(Complex from, Complex to, const std::vector<Complex>& poles, bool left,
                 std::vector<Complex>& path) {
  const double length = std::abs(to - from);
  if (length == 0) return;
  if (std::norm(from) > std::norm(to)) {
    // Measured from the end nearer to the origin, the singular points keep their digits.
    std::vector<Complex> backwards;
    add_detours(to, from, poles, !left, backwards);
    path.insert(path.end(), backwards.rbegin(), backwards.rend());
    return;
  }
  const Complex direction = (to - from) / length;
  std::vector<Complex> local;
  local.reserve(poles.size());
  for (const Complex pole : poles) local.push_back((pole - from) * std::conj(direction));
  std::ranges::sort(local, {}, [](Complex z) { return z.real(); });
  double reached = 0;
  for (const Complex pole : local) {
    const double size = std::abs(from) + std::abs(pole);
    double room = std::min(pole.real() - reached, length - pole.real());
    for (const Complex other : local) {
      // A multiple root that rounding has split is one point.
      if (std::abs(other - pole) > one_point * size) room = std::min(room, std::abs(other - pole));
    }
    const double radius = detour_share * room;
    if (!(std::abs(pole.imag()) < radius / 2)) continue;
    const bool goes_left = std::abs(pole.imag()) > on_the_way * size ? pole.imag() < 0 : left;
    for (const Complex corner : {Complex(-1, 0), Complex(0, goes_left ? 1 : -1), Complex(1, 0)}) {
      path.push_back(from + (pole.real() + radius * corner) * direction);
    }
    reached = pole.real() + radius;
  }
}

/// Round the origin outside every singular point, for directions that no ray reaches.
Descent along_arc(double radius, double angle, double end, const Obstacles& obstacles, bool spiral) {
  double inner = std::abs(end);
  for (const Complex pole : obstacles.all) inner = std::max(inner, arc_margin * std::abs(pole));
  const int chords = static_cast<int>(std::ceil(std::abs(angle) / (pi / 4)));
  const double widening = spiral ? 1 / std::cos(angle / chords) : 1;
  const Complex start = std::polar(std::max(radius, inner * std::pow(widening, chords)), angle);
  Descent descent{{start}, turns_to(start, angle)};
  for (int k = chords; k >= 0; --k)
    descent.corners.push_back(std::polar(inner * std::pow(widening, k), angle * k / chords));
  descent.corners.emplace_back(end);
  return descent;
}

}  // namespace

double farthest_of(const Obstacles& obstacles) {
  double farthest = 0;
  for (const Complex pole : obstacles.all) farthest = std::max(farthest, std::abs(pole));
  return farthest;
}

int turns_to(Complex start, double angle) {
  return static_cast<int>(std::lround((angle - std::arg(start)) / (2 * pi)));
}

double departure_point(double angle, double end, const Obstacles& obstacles) {
  constexpr double too_near = 0.1, onwards = 0.15;  // of the way along the axis
  constexpr int most_tries = 20;
  double turn = end;
  for (const Complex pole : obstacles.branch) {
    if (pole.imag() * angle <= 0) continue;
    turn =
        std::max(turn, pole.real() + std::abs(pole.imag()) * std::tan(std::abs(angle) + clearance - pi / 2));
  }
  for (int tries = 0; tries < most_tries && distance_to(obstacles.all, turn) < too_near * (turn - end);
       ++tries) {
    turn += onwards * (turn - end);
  }
  return turn;
}

std::vector<Complex> with_detours(const std::vector<Complex>& corners, const std::vector<Complex>& poles,
                                  bool left) {
  std::vector<Complex> path{corners[0]};
  for (size_t k = 1; k < corners.size(); ++k) {
    add_detours(corners[k - 1], corners[k], poles, left, path);
    path.push_back(corners[k]);
  }
  return path;
}

Descent from_infinity(double radius, double angle, Complex end, const Obstacles& obstacles, bool spiral) {
  if (std::abs(angle) > steepest && end.imag() == 0)
    return along_arc(radius, angle, end.real(), obstacles, spiral);
  const Complex foot = end.imag() == 0 ? departure_point(angle, end.real(), obstacles) : end;
  const bool rises = spiral && end.imag() == 0 && foot.real() > 0 && std::abs(angle) > pi / 2;
  const Complex turn = rises ? foot * Complex(1, -1 / std::tan(angle)) : foot;
  const Complex direction = std::polar(1.0, angle), offset = turn * std::conj(direction);
  // Seen from the origin the start must lie near that direction too, and the ray must clear the origin.
  if (angle != 0) radius = std::max(radius, 3 * std::abs(turn));
  const double along = std::sqrt(radius * radius - offset.imag() * offset.imag()) - offset.real();
  const Complex start = turn + std::max(along, 0.0) * direction;
  Descent descent{{start}, turns_to(start, angle)};
  if (angle == 0) descent.turns = 0;
  if (rises) descent.corners.push_back(turn);
  if (foot != end) descent.corners.push_back(foot);
  descent.corners.push_back(end);
  return descent;
}

std::vector<Complex> from_origin(double radius, double launch, Complex end) {
  constexpr double chord_ratio = 3;  // of the distances of two corners from the origin
  if (launch == 0) return {end * (radius / std::abs(end)), end};
  std::vector<Complex> corners{end};
  for (double along = 1; std::abs(corners.back()) > radius; along *= chord_ratio) {
    corners.push_back(end / (1.0 + std::polar(along, -launch)));
  }
  std::ranges::reverse(corners);
  return corners;
}

int winding_number(const std::vector<Complex>& polygon, Complex point) {
  double angle = 0;
  for (size_t k = 0; k < polygon.size(); ++k) {
    angle += std::arg((polygon[(k + 1) % polygon.size()] - point) / (polygon[k] - point));
  }
  return static_cast<int>(std::lround(angle / (2 * pi)));
}

}  // namespace qnmasym::inline ode
