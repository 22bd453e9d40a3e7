#include "modes/bounds/valleys.h"

#include <algorithm>
#include <cmath>

namespace qnmasym::inline modes {

std::vector<Sounding> with_valleys_resolved(std::vector<Sounding> points,
                                            const std::function<Sounding(double)>& sound) {
  constexpr double steep = 0.4, least_phase = 4, resolved = 0x1p-44;
  for (size_t k = 1; k + 1 < points.size(); ++k) {
    const Sounding floor = points[k], before = points[k - 1], after = points[k + 1];
    if (!(floor.height <= before.height && floor.height <= after.height)) continue;
    const auto hides_a_well = [&](const Sounding& side) {
      const double step = std::abs(side.r - floor.r);
      return side.height > floor.height + steep && side.wave_number * step > least_phase &&
             step > resolved * std::abs(floor.r);
    };
    if (!hides_a_well(before) && !hides_a_well(after)) continue;
    const auto place = [&](size_t index) { return points.begin() + static_cast<long>(index); };
    points.insert(place(k + 1), sound((floor.r + after.r) / 2));
    points.insert(place(k), sound((floor.r + before.r) / 2));
    --k;
  }
  return points;
}

}  // namespace qnmasym::inline modes
