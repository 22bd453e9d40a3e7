#include "modes/sheet.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "modes/quick_roots.h"
#include "support/errors.h"

namespace qnmasym::inline modes {
namespace {

using std::numbers::pi;
constexpr int arcs = 8;

/// The logarithm of the largest or the smallest leading difference between two exponential parts.
double separation_measure(const Side& side, const Evaluator& evaluate, Complex omega, bool largest) {
  const std::vector<Branch> branches = branches_at(side, evaluate, omega);
  double extreme = largest ? -HUGE_VAL : HUGE_VAL;
  for (size_t a = 0; a < branches.size(); ++a) {
    for (size_t b = 0; b < a; ++b) {
      const int level = level_of_difference(branches[a], branches[b]);
      if (level == 0) continue;
      const double size = std::log(std::abs(branches[a].rates[level] - branches[b].rates[level]));
      extreme = largest ? std::max(extreme, size) : std::min(extreme, size);
    }
  }
  return std::isfinite(extreme) ? extreme : 0;
}

bool separation_degenerates(const Side& side, const Evaluator& evaluate, Complex point, double scale) {
  const Complex offset = Complex(0.6, 0.8) * (1e-5 * std::max(scale, std::abs(point)));
  return std::ranges::any_of(std::array{false, true}, [&](bool largest) {
    return std::abs(separation_measure(side, evaluate, point + offset, largest) -
                    separation_measure(side, evaluate, point + offset / 1e3, largest)) > 0.5;
  });
}

Complex snapped(Complex z, double size) {
  const auto part = [&](double x) { return std::abs(x) < 1e-13 * size ? 0 : x; };
  return {part(z.real()), part(z.imag())};
}

void add_zeros(const Polynomial& polynomial, const Evaluator& evaluate, double scale,
               std::vector<Complex>& points) {
  if (polynomial.degree() < 1) return;
  for (const Ball& zero : evaluate.zeros(polynomial, 256)) {
    const Complex point = snapped(zero.to_complex(), scale);
    if (distance_to(points, point) >= 1e-12 * scale) points.push_back(point);
  }
}

Rectangle spanned(Complex a, Complex b) {
  return {std::min(a.real(), b.real()), std::max(a.real(), b.real()), std::min(a.imag(), b.imag()),
          std::max(a.imag(), b.imag())};
}

bool differ(const Track& a, const Track& b) {
  for (size_t k = 0; k < a.separations.size(); ++k) {
    if (std::abs(a.separations[k].phase - b.separations[k].phase) > 1) return true;
  }
  for (size_t k = 0; k < a.branches.size(); ++k) {
    for (size_t j = 0; j < a.branches[k].roots.size(); ++j) {
      const Complex root = a.branches[k].roots[j];
      if (std::abs(root - b.branches[k].roots[j]) > 1e-9 * std::abs(root)) return true;
    }
  }
  return false;
}

}  // namespace

std::vector<Complex> algebraic_branch_points(const Side& side, const Evaluator& evaluate, double scale) {
  std::vector<Complex> points;
  for (const LocalFamily& family : side.families) {
    for (const Polynomial& discriminant : family.discriminants)
      add_zeros(discriminant, evaluate, scale, points);
  }
  return points;
}

std::vector<Complex> turning_frequencies(const Side& side, const Evaluator& evaluate, double scale,
                                         const std::vector<Complex>& known) {
  if (!side.irregular) return {};
  std::vector<Complex> points{0};
  for (const Polynomial& degeneracy : side.degeneracies) add_zeros(degeneracy, evaluate, scale, points);
  std::erase_if(points, [&](Complex point) {
    return distance_to(known, point) < 1e-12 * scale || !separation_degenerates(side, evaluate, point, scale);
  });
  return points;
}

Sheet::Sheet(const Side& side, const Evaluator& evaluate, std::vector<Complex> branch_points, double scale)
    : side_(side), evaluate_(evaluate), has_points_(!branch_points.empty()), radius_(scale) {
  for (const Complex point : branch_points) centre_ += point / static_cast<double>(branch_points.size());
  for (const Complex point : branch_points) radius_ = std::max(radius_, 2 * std::abs(point - centre_));
  centre_ = snapped(centre_, radius_);
  std::erase_if(branch_points, [&](Complex point) { return std::abs(point - centre_) < 1e-12 * radius_; });
  outer_points_ = std::move(branch_points);
}

std::optional<Track> Sheet::stepped(const Track& track, Complex omega) const {
  Track next{omega, {}, track.separations};
  next.branches.reserve(track.branches.size());
  for (const Branch& branch : track.branches) {
    std::optional<Branch> same = continued(side_, evaluate_, branch, omega);
    if (!same) return std::nullopt;
    next.branches.push_back(*std::move(same));
  }
  for (Separation& separation : next.separations) {
    const double turn = std::arg(next.difference(separation) / track.difference(separation));
    if (!(std::abs(turn) < pi / 2)) return std::nullopt;
    separation.phase += turn;
  }
  return next;
}

std::optional<Track> Sheet::moved(Track track, Complex omega) const {
  double reach = HUGE_VAL;
  for (int steps = 0; track.omega != omega; ++steps) {
    if (steps > 600) return std::nullopt;
    const double remaining = std::abs(omega - track.omega);
    const double length = std::min({remaining, reach, 0.6 * distance_to(outer_points_, track.omega)});
    const Complex target =
        length == remaining ? omega : track.omega + (omega - track.omega) * (length / remaining);
    std::optional<Track> next = stepped(track, target);
    reach = next ? 2 * std::max(length, reach) : length / 2;
    if (next) track = *std::move(next);
  }
  return track;
}

void Sheet::start(const Track& track) {
  circle_.assign(arcs + 1, track);
  for (const int direction : {-1, 1}) {
    for (int k = arcs / 2 + direction; k >= 0 && k <= arcs; k += direction) {
      const Complex omega = centre_ + std::polar(radius_, 2 * pi * k / arcs - pi / 2);
      std::optional<Track> next = moved(circle_[k - direction], omega);
      if (!next) throw ComputeError("the local solutions cannot be continued in the frequency");
      circle_[k] = *std::move(next);
    }
  }
}

std::optional<Track> Sheet::at(Complex omega) const {
  const Complex offset = omega - centre_;
  double angle = std::arg(offset);
  if (angle < -pi / 2) angle += 2 * pi;
  if (!std::isfinite(angle)) return std::nullopt;
  const Track& nearest = circle_[std::lround((angle + pi / 2) / (2 * pi) * arcs)];
  if (outer_points_.empty()) return moved(nearest, omega);
  std::optional<Track> on_ray = moved(nearest, centre_ + std::polar(radius_, angle));
  return on_ray ? moved(*std::move(on_ray), omega) : std::nullopt;
}

std::vector<Rectangle> Sheet::cuts() const {
  std::vector<Rectangle> result;
  if (has_points_) result.push_back(spanned(centre_, centre_));
  for (const Complex point : outer_points_) {
    const Complex offset = snapped(point - centre_, radius_);
    const int stairs = offset.real() == 0 || offset.imag() == 0 ? 1 : 12;
    for (int k = 0; k < stairs; ++k) {
      result.push_back(
          spanned(centre_ + offset * (1.0 * k / stairs), centre_ + offset * ((k + 1.0) / stairs)));
    }
  }
  if (differ(circle_.front(), circle_.back()))
    result.push_back(spanned(centre_, {centre_.real(), -HUGE_VAL}));
  return result;
}

}  // namespace qnmasym::inline modes
