#include "report/plot/figure.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "report/plot/axis.h"
#include "support/greek.h"

namespace qnmasym::inline report {
namespace {

// The frame, in pixels. The legend stands to its right, where it hides no data.
constexpr double left = 86, top = 38, width = 480, height = 360, bottom_margin = 58;
constexpr double legend_left = left + width + 16, legend_pitch = 21;
constexpr size_t legend_entries = 16, title_length = 76;

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
const char* colour_of(const Curve& curve) {
  constexpr std::array palette{"#0072b2", "#e69f00", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#777777"};
  return curve.colour < 0 ? "#000000" : palette.at(curve.colour % palette.size());
}

std::string escaped(const std::string& text) {
  std::string result;
  for (const char c : text) {
    const bool control = static_cast<unsigned char>(c) < ' ';
    result += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, control ? ' ' : c);
  }
  return result;
}

bool starts_character(char c) { return (c & 0xC0) != 0x80; }

std::string shortened(const std::string& text, size_t length) {
  if (text.size() <= length) return text;
  while (!starts_character(text[length])) --length;
  return text.substr(0, length) + "\u2026";
}

bool is_finite(const PlotPoint& point) { return std::abs(point.x) < 1e300 && std::abs(point.y) < 1e300; }
bool is_line(Mark mark) { return mark == Mark::line || mark == Mark::dashed_line; }

Interval extent(const Figure& figure, double PlotPoint::*coordinate) {
  Interval range{HUGE_VAL, -HUGE_VAL};
  for (const Curve& curve : figure.curves) {
    for (const PlotPoint& point : curve.points) {
      if (is_finite(point))
        range = {std::min(range.low, point.*coordinate), std::max(range.high, point.*coordinate)};
    }
  }
  return range.low <= range.high ? range : Interval{};
}

std::string text_at(double x, double y, const char* anchor, const std::string& markup,
                    const char* more = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y, anchor, more,
                     markup);
}

std::string marker(Mark mark, PlotPoint at) {
  if (mark == Mark::cross) return fmt::format("M{:.2f} {:.2f}l6 6m0-6l-6 6", at.x - 3, at.y - 3);
  if (mark == Mark::plus) return fmt::format("M{:.2f} {:.2f}h8m-4-4v8", at.x - 4, at.y);
  const double r = mark == Mark::ring ? 5.5 : 2.5;
  return fmt::format("M{0:.2f} {1:.2f}a{2} {2} 0 1 0 {3} 0a{2} {2} 0 1 0-{3} 0z", at.x - r, at.y, r, 2 * r);
}

/// The curve's style on points that are in pixels.
std::string path(const Curve& curve, const std::vector<PlotPoint>& pixels) {
  std::string data;
  bool drawing = false;
  for (const PlotPoint& at : pixels) {
    if (is_finite(at)) {
      data += is_line(curve.mark) ? fmt::format("{}{:.2f} {:.2f}", drawing ? 'L' : 'M', at.x, at.y)
                                  : marker(curve.mark, at);
    }
    drawing = is_finite(at);
  }
  if (data.empty()) return data;
  return fmt::format("<path d=\"{}\" stroke=\"{}\" stroke-width=\"{}\" fill=\"{}\"{}/>\n", data,
                     colour_of(curve), is_line(curve.mark) ? 1.7 : 1.3,
                     curve.mark == Mark::dot ? colour_of(curve) : "none",
                     curve.mark == Mark::dashed_line ? " stroke-dasharray=\"6 4\"" : "");
}

class Frame {
 public:
  explicit Frame(const Figure& figure)
      : x_(figure.x_range.value_or(extent(figure, &PlotPoint::x))),
        y_(figure.y_range.value_or(extent(figure, &PlotPoint::y))) {}

  std::string draw(const Curve& curve) const {
    std::vector<PlotPoint> pixels;
    for (const PlotPoint& point : curve.points) {
      const PlotPoint at{x_pixel(point.x), y_pixel(point.y)};
      const bool inside = at.x >= left && at.x <= left + width && at.y >= top && at.y <= top + height;
      if (!is_finite(point))
        pixels.push_back({NAN, NAN});
      else if (inside || is_line(curve.mark))
        pixels.push_back({std::clamp(at.x, -1e5, 1e5), std::clamp(at.y, -1e5, 1e5)});
    }
    return path(curve, pixels);
  }

  std::string zero_lines() const {
    return fmt::format("<path d=\"M{:.2f} {}v{}M{} {:.2f}h{}\" stroke=\"#cccccc\"/>\n",
                       std::clamp(x_pixel(0), 0.0, 1e4), top, height, left, std::clamp(y_pixel(0), 0.0, 1e4),
                       width);
  }

  std::string axes(const Figure& figure) const {
    std::string lines = fmt::format("M{} {}h{}v{}h-{}z", left, top, width, height, width);
    std::string labels;
    for (const auto& [value, label] : x_.ticks()) {
      lines += fmt::format("M{0:.2f} {1}v{3}M{0:.2f} {2}v-{3}", x_pixel(value), top, top + height,
                           label.empty() ? 3 : 7);
      if (!label.empty()) labels += text_at(x_pixel(value), top + height + 20, "middle", label);
    }
    for (const auto& [value, label] : y_.ticks()) {
      lines += fmt::format("M{1} {0:.2f}h{3}M{2} {0:.2f}h-{3}", y_pixel(value), left, left + width,
                           label.empty() ? 3 : 7);
      if (!label.empty()) labels += text_at(left - 7, y_pixel(value) + 5, "end", label);
    }
    return fmt::format("<path d=\"{}\" stroke=\"black\" fill=\"none\"/>\n", lines) + labels +
           text_at(left + width / 2, top + height + 46, "middle", caption(figure.x_label, x_),
                   " font-size=\"16\"") +
           text_at(-top - height / 2, 20, "middle", caption(figure.y_label, y_),
                   " font-size=\"16\" transform=\"rotate(-90)\"");
  }

 private:
  double x_pixel(double x) const { return left + width * x_.fraction(x); }
  double y_pixel(double y) const { return top + height * (1 - y_.fraction(y)); }

  static std::string caption(const std::string& label, const Axis& axis) {
    if (axis.exponent() == 0) return escaped(label);
    return fmt::format(R"({} / 10<tspan dy="-7" font-size="11">{}{}</tspan>)", escaped(label),
                       axis.exponent() < 0 ? "\u2212" : "", std::abs(axis.exponent()));
  }

  Axis x_, y_;
};

struct Legend {
  std::string markup;
  double width = 0;
};

Legend legend(const std::vector<Curve>& curves) {
  Legend result;
  size_t count = 0;
  for (const Curve& curve : curves) {
    if (curve.label.empty()) continue;
    const double y = top + 10 + legend_pitch * static_cast<double>(count);
    if (count++ == legend_entries) {
      result.markup += text_at(legend_left + 32, y + 5, "start", "\u2026");
      break;
    }
    using Points = std::vector<PlotPoint>;
    const std::string label = shortened(curve.label, 40);
    result.markup += path(curve, is_line(curve.mark) ? Points{{legend_left, y}, {legend_left + 26, y}}
                                                     : Points{{legend_left + 13, y}});
    result.markup += text_at(legend_left + 32, y + 5, "start", escaped(label));
    result.width = std::max(result.width,
                            40 + 8.0 * static_cast<double>(std::ranges::count_if(label, starts_character)));
  }
  return result;
}

}  // namespace

std::string svg(const Figure& figure) {
  const Frame frame(figure);
  const Legend key = legend(figure.curves);
  std::string text = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
      "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"14\" stroke-linejoin=\"round\">\n"
      "<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n"
      "<clipPath id=\"frame\"><rect x=\"{2}\" y=\"{3}\" width=\"{4}\" height=\"{5}\"/></clipPath>\n"
      "<g clip-path=\"url(#frame)\">\n",
      legend_left + std::max(key.width, 12.0), top + height + bottom_margin, left, top, width, height);
  text += frame.zero_lines();
  for (const Curve& curve : figure.curves) text += frame.draw(curve);
  text += "</g>\n" + frame.axes(figure) + key.markup;
  text += text_at(left + width / 2, top - 13, "middle", escaped(shortened(figure.title, title_length)));
  return text + "</svg>\n";
}

std::string display_name(const std::string& name) {
  const GreekLetter* letter = greek_by_name(name);
  if (letter == nullptr) return name;
  const char32_t code = name == "sigma" ? U'\u03c3' : letter->code;  // not the final form
  return {static_cast<char>(0xC0 | code >> 6), static_cast<char>(0x80 | (code & 0x3F))};
}

}  // namespace qnmasym::inline report
