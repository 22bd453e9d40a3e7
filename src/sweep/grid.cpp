#include "sweep/grid.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algebra/function/atom.h"
#include "report/rows/exact_text.h"
#include "support/errors.h"
#include "support/limits.h"
#include "support/split.h"

namespace qnmasym::inline sweep {
namespace {

[[noreturn]] void too_many_points() {
  throw InputError(fmt::format("the sweep is over the limit of {} points", limits::sweep_points));
}

/// 2-5, with a hyphen or an en dash.
bool is_dashed_range(const std::string& item) {
  constexpr std::string_view digits = "0123456789. ";
  const size_t first = item.find_first_not_of(digits), last = item.find_last_not_of(digits);
  if (first == std::string::npos || item.find_first_not_of(' ') == first) return false;
  const std::string sign = item.substr(first, last + 1 - first);
  return sign == "-" || sign == "–";
}

}  // namespace

ExactValue read_exact(const std::string& text, const std::string& option) {
  const AtomScope atoms;
  return ExactValue::from(read_number(text, option));
}

Grid::Grid(const std::vector<Setting>& sweeps, const NumberReader& read, const std::string& option) {
  for (Setting setting : sweeps) {
    setting.name = plain_name(setting.name);
    if (std::ranges::find(names_, setting.name) != names_.end()) {
      throw InputError(fmt::format("--sweep: {} is swept twice", setting.name));
    }
    names_.push_back(setting.name);
    axes_.push_back(read_axis(setting.value, read, option));
    size_ *= axes_.back().size;
    if (size_ > limits::sweep_points) too_many_points();
  }
}

Grid::Axis Grid::read_axis(const std::string& text, const NumberReader& read, const std::string& option) {
  Axis axis;
  const auto bounds = split_outside_brackets(text, ':');
  const auto items = split_outside_brackets(text, ',');
  if (bounds.size() > 3 || (bounds.size() > 1 && items.size() > 1) || std::ranges::count(bounds, "") > 0 ||
      std::ranges::count(items, "") > 0) {
    throw InputError(fmt::format("{} needs FROM:TO, FROM:TO:STEP or a list A,B,C, not '{}'", option, text));
  }
  if (bounds.size() == 1) {
    if (std::ranges::any_of(items, is_dashed_range))
      throw InputError(fmt::format(
          "{}: '{}' is ambiguous; write A:B for a range, or (A - B) for a difference", option, text));
    for (const std::string& item : items) axis.list.push_back(read(item, option));
    axis.size = std::ssize(axis.list);
    return axis;
  }
  const auto read_bound = [&](const std::string& bound) {
    ExactValue value = read(bound, option);
    if (!value.im.is_zero())
      throw InputError(fmt::format("{}: a range needs real numbers, not {}", option, bound));
    return value;
  };
  axis.from = read_bound(bounds[0]);
  const ExactValue to = read_bound(bounds[1]);
  const Rational length = to.re - axis.from.re;
  axis.step =
      bounds.size() == 3 ? read_bound(bounds[2]) : ExactValue::from(Rational(length.sign() < 0 ? -1 : 1));
  if (axis.step.re.is_zero() || axis.step.re.sign() * length.sign() < 0) {
    throw InputError(
        fmt::format("{}: a step of {} never gets from {} to {}", option, bounds[2], bounds[0], bounds[1]));
  }
  // The end belongs to the range also where only approximations show that it is met.
  const bool is_rational = axis.from.gaussian && to.gaussian && axis.step.gaussian;
  axis.size = (length / axis.step.re + (is_rational ? 0 : Rational(2).pow(-90))).to_long() + 1;
  if (axis.size > limits::sweep_points) too_many_points();
  return axis;
}

ExactValue Grid::Axis::value(long k) const {
  if (!list.empty()) return list[k];
  if (from.gaussian && step.gaussian) return ExactValue::from(from.re + step.re * k);
  const AtomScope atoms;
  const auto [number, variable] =
      read_printed_number(fmt::format("({}) + {}*({})", from.text, k, step.text), "a range");
  ExactValue value = ExactValue::from(number);
  value.text = setting_text(number, variable);
  return value;
}

SweptParameters Grid::parameters() const {
  constexpr long samples = 8;
  SweptParameters swept{names_, {}, size_};
  for (long k = 1; k <= samples && size_ > 1; ++k)
    swept.samples.push_back(point((size_ - 1) * (3 * k % (samples + 1)) / samples));
  swept.samples.push_back(point(0));
  return swept;
}

long Grid::end_of_run(long index, size_t axis) const {
  const std::vector<ExactValue>& list = axes_[axis].list;
  const long own = index / stride(axis) % axes_[axis].size;
  long end = list.empty() ? axes_[axis].size - 1 : own;
  const auto direction = [&](long k) {
    return list[k].im == list[k - 1].im ? (list[k].re - list[k - 1].re).sign() : 0;
  };
  while (end + 1 < std::ssize(list) && own > 0 && direction(own) != 0 && direction(end + 1) == direction(own))
    ++end;
  return index + (end - own) * stride(axis);
}

long Grid::stride(size_t axis) const {
  long stride = 1;
  for (size_t later = axis + 1; later < axes_.size(); ++later) stride *= axes_[later].size;
  return stride;
}

ParameterPoint Grid::point(long index) const {
  ParameterPoint point;
  for (size_t i = 0; i < axes_.size(); ++i) {
    point.push_back(axes_[i].value(index / stride(i) % axes_[i].size));
  }
  return point;
}

std::string Grid::describe(long index) const {
  const ParameterPoint values = point(index);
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
