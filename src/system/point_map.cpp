#include "system/point_map.h"

#include <algorithm>
#include <cmath>

#include "algebra/field/adjoin.h"
#include "algebra/field/factor.h"
#include "system/sample.h"

namespace qnmasym::inline system {
namespace {

using Position = std::optional<Scalar>;

Position value_at(const Quotient& function, const Position& place) {
  const int top = std::max(function.numerator.degree(), function.denominator.degree());
  const Scalar above = place ? function.numerator(*place) : function.numerator[top];
  const Scalar below = place ? function.denominator(*place) : function.denominator[top];
  return below.is_zero() ? Position() : above / below;
}

class PointMap {
 public:
  PointMap(System& system, const VariableChange& change)
      : system_(system),
        change_(change),
        argument_(change.backwards ? change.variable : system.variable),
        function_(as_quotient(change.function, argument_)),
        sample_(sample_values(system)) {}

  void run() {
    const std::vector<Boundary> old = system_.boundaries;
    map_boundaries();
    const auto moved = [&](const Point& point) -> std::optional<Point> {
      for (size_t k = 0; k < system_.boundaries.size(); ++k) {
        if (old[k].point.position != point.position || old[k].point.negative != point.negative) continue;
        return Point{point.name, system_.boundaries[k].point.position, system_.boundaries[k].point.negative};
      }
      const std::vector<Point> candidates = images(point);
      if (!candidates.empty()) return candidates[0];
      system_.notes.emplace_back("a point is left out, as its place in the new variable has no closed form");
      return std::nullopt;
    };
    if (system_.at) system_.at = moved(*system_.at);
    for (const Point& point : std::exchange(system_.points, {})) {
      if (const std::optional<Point> image = moved(point)) system_.points.push_back(*image);
    }
  }

 private:
  /// The zeros that need at most a square root, the largest first.
  std::vector<Scalar> zeros(const Polynomial& polynomial) {
    std::vector<Scalar> found;
    for (const auto& [part, multiplicity] : factor(polynomial, system_.field)) {
      if (part.degree() == 1) found.push_back(-part[0]);
      if (part.degree() != 2) continue;
      const Scalar centre = part[1] * Rational(-1, 2);
      const SquareRoot root = adjoin_square_root(centre * centre - part[0], system_.field, sample_);
      system_.field = root.field;
      found.insert(found.end(), {centre + root.value, centre - root.value});
    }
    std::ranges::stable_sort(found, std::greater<>(), [&](const Scalar& zero) {
      return real_position({"", zero, false}, sample_).value_or(-HUGE_VAL);
    });
    return found;
  }

  /// The places that the point may take, the preferred one first.
  std::vector<Point> images(const Point& point) {
    std::vector<Point> found;
    const auto add = [&](const Position& position) {
      found.push_back({point.name, position, false});
      if (!position) found.push_back({point.name, position, true});
    };
    if (!change_.backwards) {
      add(value_at(function_, point.position));
      return found;
    }
    const Polynomial& below = function_.denominator;
    for (const Scalar& zero : zeros(point.position ? function_.numerator - below * *point.position : below))
      add(zero);
    if (value_at(function_, std::nullopt) == point.position) add(std::nullopt);
    return found;
  }

  bool has_zero_between(const Polynomial& polynomial, double a, double b) const {
    if (polynomial.degree() < 1) return false;
    const Polynomial simple = squarefree_part(polynomial);
    std::vector<Ball> coefficients;
    for (const Scalar& coefficient : simple.coefficients()) coefficients.push_back(sample_(coefficient));
    return std::ranges::any_of(polynomial_roots(coefficients), [&](const Ball& root) {
      const Complex z = root.to_complex();
      const double margin = 1e-12 * std::abs(z) + 1e-25;
      return std::abs(z.imag()) < margin && z.real() - margin > std::min(a, b) &&
             z.real() + margin < std::max(a, b);
    });
  }

  /// Whether the function runs from p to q without turning or blowing up as its argument runs from a to b.
  bool is_monotonic(double a, double b, double p, double q) const {
    const Scalar slope = change_.function.derivative(argument_);
    if (a == b || p == q || has_zero_between(function_.denominator, a, b) ||
        has_zero_between(as_quotient(slope, argument_).numerator, a, b)) {
      return false;
    }
    return (real_value(slope, argument_, interior(a, b), sample_) > 0) == ((a < b) == (p < q));
  }

  bool is_faithful(const Point& first, const Point& second) const {
    const auto a = real_position(system_.boundaries[0].point, sample_), p = real_position(first, sample_);
    const auto b = real_position(system_.boundaries[1].point, sample_), q = real_position(second, sample_);
    if (!a || !b || !p || !q) return false;
    return change_.backwards ? is_monotonic(*p, *q, *a, *b) : is_monotonic(*a, *b, *p, *q);
  }

  void map_boundaries() {
    std::vector<Boundary>& boundaries = system_.boundaries;
    if (boundaries.empty()) return;
    if (boundaries.size() == 2 && choose_images()) {
      if (std::ranges::count(boundaries, Condition::chosen, &Boundary::condition) > 0) {
        system_.notes.emplace_back(
            "the new variable may renumber the solutions in 'keep'; check them with info");
      }
      return;
    }
    boundaries.clear();
    system_.notes.emplace_back(
        "the boundaries are left out, as the change does not map the interval between "
        "them one to one onto a real interval");
  }

  bool choose_images() {
    const std::vector<Point> firsts = images(system_.boundaries[0].point);
    for (const Point& second : images(system_.boundaries[1].point)) {
      for (const Point& first : firsts) {
        if (!is_faithful(first, second)) continue;
        system_.boundaries[0].point = first;
        system_.boundaries[1].point = second;
        return true;
      }
    }
    return false;
  }

  System& system_;
  const VariableChange& change_;
  Symbol argument_;
  Quotient function_;
  Valuation sample_;
};

}  // namespace

void map_points(System& system, const VariableChange& change) { PointMap(system, change).run(); }

}  // namespace qnmasym::inline system
