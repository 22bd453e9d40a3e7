#include "ode/guard_zeros.h"

#include <algorithm>

#include "numeric/quick_roots.h"

namespace qnmasym::inline ode {
namespace {

/// Whether some guard is smaller at the point than a little nearer to the end and a little farther from it.
bool dips_at(const Program& program, Enclosure& enclosure, double end, Complex point) {
  constexpr double ratio = 1.25, least_dip = 0.7;
  const auto sizes = [&](double factor) {
    enclosure.at(end + (point - end) * factor);
    std::vector<double> logs;
    for (const int guard : program.guards()) logs.push_back(enclosure[guard].log_bound());
    return logs;
  };
  const std::vector<double> here = sizes(1), nearer = sizes(1 / ratio), farther = sizes(ratio);
  for (size_t g = 0; g < here.size(); ++g) {
    if (!(here[g] + least_dip > std::min(nearer[g], farther[g]))) return true;
  }
  return false;
}

/// 0 if it is unknown, or the value is not real.
int sign_at(Enclosure& enclosure, int guard, double u) {
  enclosure.at(u);
  const acb_struct* value = enclosure[guard].value.get();
  return acb_is_real(value) == 0 ? 0
                                 : arb_is_positive(acb_realref(value)) - arb_is_negative(acb_realref(value));
}

std::optional<double> far_zero(Enclosure& enclosure, int guard, double start) {
  constexpr double stride = 16, horizon = 0x1p100, accuracy = 1e-12;
  const int sign = sign_at(enclosure, guard, start);
  for (double low = start; sign != 0 && low < horizon * start; low *= stride) {
    enclosure.cover(low, HUGE_VAL, guard + 1);
    if (!enclosure[guard].value.contains_zero()) break;
    double high = stride * low;
    if (sign_at(enclosure, guard, high) != -sign) continue;
    while (high - low > accuracy * high) {
      const double middle = (low + high) / 2;
      (sign_at(enclosure, guard, middle) == sign ? low : high) = middle;
    }
    return low;
  }
  return std::nullopt;
}

}  // namespace

void correct_singular_points(const Program& program, Enclosure enclosure, double low, double high,
                             std::vector<Complex>& points) {
  constexpr double split = 1e-3;  // of the size: rounding splits a fivefold zero by so much
  constexpr double searched = 1e3, same_point = 1e-6;
  double size = 0;
  for (const Complex point : points) size = std::max(size, std::abs(point));
  size = std::min(high - low, std::max(size, 1.0));
  for (const double end : {low, high}) {
    for (Complex& point : points) {
      if (point != end && std::abs(point - end) < split * size && !dips_at(program, enclosure, end, point))
        point = end;
    }
  }
  for (const int guard : program.guards()) {
    if (std::isfinite(high) || program.nodes()[guard].degree < Program::unbounded) continue;
    const std::optional<double> zero = far_zero(enclosure, guard, std::max(low, 0.0) + searched);
    if (zero && distance_to(points, *zero) > same_point * *zero) points.emplace_back(*zero);
  }
}

}  // namespace qnmasym::inline ode
