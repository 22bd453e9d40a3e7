#include "sweep/grid.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algebra/field/valuation.h"
#include "report/rows/decimal.h"
#include "support/errors.h"
#include "support/limits.h"
#include "support/split.h"

namespace qnmasym::inline sweep {
namespace {

SweepValue read_value(const std::string& text) {
  const Scalar value = read_number(text, "--sweep");
  if (value.is_rational()) return SweepValue::from(value.rational());
  if (value.field() == ground_field()) {
    const auto parts = value.fraction().coordinates;
    return SweepValue::from(parts[0].content(), parts[1].content());
  }
  const Complex z = Valuation().accurate(value, 60).to_complex();
  if (!std::isfinite(std::abs(z))) throw InputError(fmt::format("--sweep: {} is out of range", text));
  return {value_text(value), Rational::from_double(z.real()), Rational::from_double(z.imag()), false};
}

Rational read_bound(const std::string& text) {
  const Scalar value = read_number(text, "--sweep");
  if (!value.is_rational())
    throw InputError(fmt::format("--sweep: a range needs rational numbers, not {}", text));
  return value.rational();
}

/// Even steps would rush through the small end of a wide ratio.
Rational part_way(const Rational& a, const Rational& b, const Rational& t) {
  const double ratio = a.is_zero() ? 0 : (b / a).to_double();
  const bool wide = std::isnormal(ratio) && ratio > 0 && (ratio > 4 || ratio < 0.25);
  return wide ? a * Rational::from_double(std::pow(ratio, t.to_double())) : a + t * (b - a);
}

[[noreturn]] void too_many_points() {
  throw InputError(fmt::format("the sweep is over the limit of {} points", limits::sweep_points));
}

}  // namespace

SweepValue SweepValue::from(const Rational& re, const Rational& im) {
  return {value_text(im.is_zero() ? Scalar(re) : Scalar(re) + Scalar(im) * Scalar::imaginary_unit()), re, im};
}

SweepPoint between(const SweepPoint& a, const SweepPoint& b, const Rational& t) {
  SweepPoint point = b;
  for (size_t i = 0; i < a.size() && t != 1; ++i) {
    if (a[i].text == b[i].text) continue;
    point[i] = a[i].im == b[i].im
                   ? SweepValue::from(part_way(a[i].re, b[i].re, t), a[i].im)
                   : SweepValue::from(a[i].re + t * (b[i].re - a[i].re), a[i].im + t * (b[i].im - a[i].im));
  }
  return point;
}

Grid::Grid(const std::vector<Setting>& sweeps) {
  for (Setting setting : sweeps) {
    setting.name = plain_name(setting.name);
    if (std::ranges::find(names_, setting.name) != names_.end()) {
      throw InputError(fmt::format("--sweep: {} is swept twice", setting.name));
    }
    names_.push_back(setting.name);
    axes_.push_back(read_axis(setting.value));
    size_ *= axes_.back().size;
    if (size_ > limits::sweep_points) too_many_points();
  }
}

Grid::Axis Grid::read_axis(const std::string& text) {
  Axis axis;
  const auto bounds = split_outside_brackets(text, ':');
  const auto items = split_outside_brackets(text, ',');
  if (bounds.size() > 3 || (bounds.size() > 1 && items.size() > 1) || std::ranges::count(bounds, "") > 0 ||
      std::ranges::count(items, "") > 0) {
    throw InputError(fmt::format("--sweep needs FROM:TO, FROM:TO:STEP or a list A,B,C, not '{}'", text));
  }
  if (bounds.size() == 1) {
    for (const std::string& item : items) axis.list.push_back(read_value(item));
    axis.size = std::ssize(axis.list);
    return axis;
  }
  axis.from = read_bound(bounds[0]);
  const Rational length = read_bound(bounds[1]) - axis.from;
  axis.step = bounds.size() == 3 ? read_bound(bounds[2]) : Rational(length.sign() < 0 ? -1 : 1);
  if (axis.step.is_zero() || axis.step.sign() * length.sign() < 0) {
    throw InputError(
        fmt::format("--sweep: a step of {} never gets from {} to {}", bounds[2], bounds[0], bounds[1]));
  }
  axis.size = (length / axis.step).to_long() + 1;
  if (axis.size > limits::sweep_points) too_many_points();
  return axis;
}

long Grid::stride(size_t axis) const {
  long stride = 1;
  for (size_t later = axis + 1; later < axes_.size(); ++later) stride *= axes_[later].size;
  return stride;
}

SweepPoint Grid::point(long index) const {
  SweepPoint point;
  for (size_t i = 0; i < axes_.size(); ++i) {
    const Axis& axis = axes_[i];
    const long k = index / stride(i) % axis.size;
    point.push_back(axis.list.empty() ? SweepValue::from(axis.from + axis.step * k) : axis.list[k]);
  }
  return point;
}

std::string Grid::describe(long index) const {
  const SweepPoint values = point(index);
  std::string text;
  for (size_t i = 0; i < values.size(); ++i)
    text += fmt::format("{}{} = {}", i == 0 ? "" : ", ", names_[i], values[i].text);
  return text;
}

size_t Grid::moving_axis(long index) const {
  size_t axis = 0;
  while (index % stride(axis) != 0) ++axis;
  return axis;
}

std::optional<long> Grid::predecessor(long index) const {
  if (index == 0) return {};
  return index - stride(moving_axis(index));
}

std::vector<size_t> value_widths(const Grid& grid, const std::function<Cells(long)>& values) {
  constexpr long samples = 20;  // at each end
  std::vector<size_t> widths;
  for (size_t axis = 0; axis < grid.names().size(); ++axis) {
    for (long k = -samples; k < samples; ++k) {
      const Cells cells = values(((k * grid.stride(axis)) % grid.size() + grid.size()) % grid.size());
      widths.resize(cells.size());
      for (size_t i = 0; i < cells.size(); ++i) widths[i] = std::max(widths[i], cells[i].size());
    }
  }
  return widths;
}

}  // namespace qnmasym::inline sweep
