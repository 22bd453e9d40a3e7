#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "language/semantics/load.h"
#include "report/rows/columns.h"

namespace qnmasym::inline sweep {

/// A value of a swept parameter.
struct SweepValue {
  std::string text;      // exact
  Rational re, im;       // approximations unless `gaussian`
  bool gaussian = true;  // whether the value is a Gaussian rational

  static SweepValue from(const Rational& re, const Rational& im = {});
};

/// One value for each axis.
using SweepPoint = std::vector<SweepValue>;

/// A point on the way from a, at t = 0, to b, at t = 1. Each value moves along a straight line.
SweepPoint between(const SweepPoint& a, const SweepPoint& b, const Rational& t);

/// The points of the --sweep options, numbered with the last option running fastest. No point is stored.
class Grid {
 public:
  /// Each value is FROM:TO, FROM:TO:STEP or a list. Throws InputError.
  explicit Grid(const std::vector<Setting>& sweeps);

  long size() const { return size_; }
  const std::vector<std::string>& names() const { return names_; }
  SweepPoint point(long index) const;
  /// "a = 0.5, l = 2"
  std::string describe(long index) const;
  /// The last axis along which the point is not the first.
  size_t moving_axis(long index) const;
  /// One step back along that axis. The first point has none.
  std::optional<long> predecessor(long index) const;
  /// How many points lie between neighbours along an axis.
  long stride(size_t axis) const;

 private:
  struct Axis {
    std::vector<SweepValue> list;  // or else a range
    Rational from, step;
    long size = 0;
  };
  static Axis read_axis(const std::string& text);

  std::vector<std::string> names_;
  std::vector<Axis> axes_;
  long size_ = 1;
};

/// The widths of the cells that name the points, from the first and last few along each axis.
std::vector<size_t> value_widths(const Grid& grid, const std::function<Cells(long)>& values);

/// Keeps what later points may ask of their nearest `depth` predecessors, in memory that does not grow.
template <typename Entry>
class History {
 public:
  static constexpr size_t depth = 6;

  explicit History(const Grid& grid) : grid_(grid), lines_(grid.names().size()) {}

  void add(long index, const Entry& entry) {
    for (size_t axis = grid_.moving_axis(index); axis < lines_.size(); ++axis) {
      lines_[axis].emplace_back(index, entry);
      if (lines_[axis].size() > depth) lines_[axis].pop_front();
    }
  }

  const Entry* find(long index) const {
    for (const auto& line : lines_) {
      for (const auto& [known, entry] : line) {
        if (known == index) return &entry;
      }
    }
    return nullptr;
  }

 private:
  const Grid& grid_;
  std::vector<std::deque<std::pair<long, Entry>>> lines_;
};

}  // namespace qnmasym::inline sweep
