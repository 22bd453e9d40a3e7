#pragma once

#include <algorithm>
#include <string>

#include "numeric/ball.h"

namespace qnmasym::inline roots {

/// A closed rectangle of the complex plane. It may be a point, or infinite.
struct Rectangle {
  double re_min = 0, re_max = 0, im_min = 0, im_max = 0;
};

inline Rectangle point_at(Complex z) { return {z.real(), z.real(), z.imag(), z.imag()}; }

inline bool overlap(const Rectangle& a, const Rectangle& b) {
  return a.re_min <= b.re_max && b.re_min <= a.re_max && a.im_min <= b.im_max && b.im_min <= a.im_max;
}

inline bool contains(const Rectangle& rectangle, Complex z) { return overlap(rectangle, point_at(z)); }

inline Rectangle widened(const Rectangle& rectangle, double margin) {
  return {rectangle.re_min - margin, rectangle.re_max + margin, rectangle.im_min - margin,
          rectangle.im_max + margin};
}

inline Rectangle clipped(const Rectangle& rectangle, const Rectangle& frame) {
  return {std::max(rectangle.re_min, frame.re_min), std::min(rectangle.re_max, frame.re_max),
          std::max(rectangle.im_min, frame.im_min), std::min(rectangle.im_max, frame.im_max)};
}

/// Zero inside.
inline double distance_from(const Rectangle& rectangle, Complex z) {
  return std::abs(z - Complex(std::clamp(z.real(), rectangle.re_min, rectangle.re_max),
                              std::clamp(z.imag(), rectangle.im_min, rectangle.im_max)));
}

inline Complex centre_of(const Rectangle& rectangle) {
  return {(rectangle.re_min + rectangle.re_max) / 2, (rectangle.im_min + rectangle.im_max) / 2};
}

/// The longer side.
inline double extent_of(const Rectangle& rectangle) {
  return std::max(rectangle.re_max - rectangle.re_min, rectangle.im_max - rectangle.im_min);
}

/// For messages, to six digits: 0.7-0.2*I, and 0:1,-2:0 as --window spells it.
std::string short_text(Complex z);
std::string short_text(const Rectangle& rectangle);

}  // namespace qnmasym::inline roots
