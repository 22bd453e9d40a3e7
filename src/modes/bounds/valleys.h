#pragma once

#include <functional>
#include <vector>

namespace qnmasym::inline modes {

/// What a function of r shows at one point.
struct Sounding {
  double r;
  double height;       // a logarithm
  double wave_number;  // nothing narrower than a wave holds a state
};

/// A well of a polynomial potential has no singular point to mark it, and may be far narrower than the
/// distance of two points. It shows as a valley among them. This halves the steps beside each valley until
/// its floor is resolved, and returns all the points in their order, which may be rising or falling.
std::vector<Sounding> with_valleys_resolved(std::vector<Sounding> points,
                                            const std::function<Sounding(double)>& sound);

}  // namespace qnmasym::inline modes
