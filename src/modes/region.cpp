#include "modes/region.h"

#include <algorithm>

namespace qnmasym::inline modes {
namespace {

/// The frame's two coordinates along one axis, and those of the holes between them.
std::vector<double> grid_lines(const Region& region, double Rectangle::*low, double Rectangle::*high) {
  std::vector<double> lines{region.frame.*low, region.frame.*high};
  for (const Rectangle& hole : region.holes) {
    if (!overlap(hole, region.frame)) continue;
    for (const double line : {hole.*low, hole.*high}) lines.push_back(std::clamp(line, lines[0], lines[1]));
  }
  std::ranges::sort(lines);
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
  return lines;
}

void add_edges(const Region& region, bool vertical, const std::vector<double>& across,
               const std::vector<double>& along, std::vector<Edge>& edges) {
  const auto inside = [&](long i, size_t j) {
    if (i < 0 || i + 1 >= std::ssize(across)) return 0;
    const Edge middle{vertical, (across[i] + across[i + 1]) / 2, 0, 0};
    return region.contains(middle.point((along[j] + along[j + 1]) / 2)) ? 1 : 0;
  };
  for (long i = 0; i < std::ssize(across); ++i) {
    int previous = 0;
    for (size_t j = 0; j + 1 < along.size(); ++j) {
      const int sense = (inside(i - 1, j) - inside(i, j)) * (vertical ? 1 : -1);
      if (sense != 0 && sense != previous) edges.push_back({vertical, across[i], along[j], along[j]});
      if (sense != 0) (sense > 0 ? edges.back().to : edges.back().from) = along[j + 1];
      previous = sense;
    }
  }
}

}  // namespace

bool contains(const Rectangle& rectangle, Complex z) { return overlap(rectangle, point_at(z)); }

bool overlap(const Rectangle& a, const Rectangle& b) {
  return a.re_min <= b.re_max && b.re_min <= a.re_max && a.im_min <= b.im_max && b.im_min <= a.im_max;
}

Rectangle widened(const Rectangle& rectangle, double margin) {
  return {rectangle.re_min - margin, rectangle.re_max + margin, rectangle.im_min - margin,
          rectangle.im_max + margin};
}

Rectangle clipped(const Rectangle& rectangle, const Rectangle& frame) {
  return {std::max(rectangle.re_min, frame.re_min), std::min(rectangle.re_max, frame.re_max),
          std::max(rectangle.im_min, frame.im_min), std::min(rectangle.im_max, frame.im_max)};
}

double distance_from(const Rectangle& rectangle, Complex z) {
  return std::abs(z - Complex(std::clamp(z.real(), rectangle.re_min, rectangle.re_max),
                              std::clamp(z.imag(), rectangle.im_min, rectangle.im_max)));
}

Rectangle point_at(Complex z) { return {z.real(), z.real(), z.imag(), z.imag()}; }

Complex centre_of(const Rectangle& rectangle) {
  return {(rectangle.re_min + rectangle.re_max) / 2, (rectangle.im_min + rectangle.im_max) / 2};
}

double extent_of(const Rectangle& rectangle) {
  return std::max(rectangle.re_max - rectangle.re_min, rectangle.im_max - rectangle.im_min);
}

bool Region::contains(Complex z) const {
  return qnmasym::contains(frame, z) &&
         std::ranges::none_of(holes, [&](const Rectangle& hole) { return qnmasym::contains(hole, z); });
}

std::vector<Edge> Region::boundary() const {
  const std::vector<double> re = grid_lines(*this, &Rectangle::re_min, &Rectangle::re_max);
  const std::vector<double> im = grid_lines(*this, &Rectangle::im_min, &Rectangle::im_max);
  std::vector<Edge> edges;
  add_edges(*this, true, re, im, edges);
  add_edges(*this, false, im, re, edges);
  return edges;
}

std::array<Region, 2> Region::halves() const {
  constexpr double share = 0.4713;  // lines of symmetry often hold zeros
  std::array<Region, 2> parts{*this, *this};
  const double width = frame.re_max - frame.re_min, height = frame.im_max - frame.im_min;
  if (width >= height) {
    parts[0].frame.re_max = parts[1].frame.re_min = frame.re_min + share * width;
  } else {
    parts[0].frame.im_min = parts[1].frame.im_max = frame.im_max - share * height;
  }
  return parts;
}

}  // namespace qnmasym::inline modes
