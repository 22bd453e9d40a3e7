#pragma once

#include <array>
#include <vector>

#include "modes/spectrum.h"

namespace qnmasym::inline modes {

bool contains(const Rectangle& rectangle, Complex z);
bool overlap(const Rectangle& a, const Rectangle& b);
Rectangle widened(const Rectangle& rectangle, double margin);
Rectangle clipped(const Rectangle& rectangle, const Rectangle& frame);
/// Zero inside.
double distance_from(const Rectangle& rectangle, Complex z);
Rectangle point_at(Complex z);
Complex centre_of(const Rectangle& rectangle);
/// The longer side.
double extent_of(const Rectangle& rectangle);

/// A piece of a line parallel to an axis.
struct Edge {
  bool vertical;
  double line;      // the constant coordinate
  double from, to;  // the other one

  Complex point(double position) const {
    return vertical ? Complex(line, position) : Complex(position, line);
  }
};

/// A rectangle without some others.
struct Region {
  Rectangle frame;
  std::vector<Rectangle> holes;

  bool contains(Complex z) const;
  /// With the region on their left.
  std::vector<Edge> boundary() const;
  /// Cut across the longer side.
  std::array<Region, 2> halves() const;
};

}  // namespace qnmasym::inline modes
