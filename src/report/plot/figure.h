#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// Plots of curves and points, as SVG.
namespace qnmasym::inline report {

enum class Mark : std::uint8_t { line, dashed_line, dot, ring, cross, plus };

struct PlotPoint {
  double x = 0, y = 0;
};

struct Curve {
  std::string label;  // for the legend; none if empty
  Mark mark = Mark::line;
  int colour = 0;                 // an index into a cyclic palette; -1 is black
  std::vector<PlotPoint> points;  // one that is not finite breaks a line
};

struct Interval {
  double low = 0, high = 0;
};

/// Every string is plain text, whatever characters it holds.
struct Figure {
  std::string title, x_label, y_label;
  std::optional<Interval> x_range, y_range;  // by default, what holds all points
  std::vector<Curve> curves;
};

std::string svg(const Figure& figure);

/// A name as an axis shows it: omega becomes the Greek letter.
std::string display_name(const std::string& name);

}  // namespace qnmasym::inline report
