#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "continuation/family.h"

namespace qnmasym::inline sweep {

/// The value of an option's text. Throws InputError.
using NumberReader = std::function<ExactValue(const std::string& text, const std::string& option)>;

/// That of a text without the names of a file.
ExactValue read_exact(const std::string& text, const std::string& option);

/// The points of the --sweep options, numbered with the last option running fastest. No point is stored.
class Grid {
 public:
  /// Each value is FROM:TO, FROM:TO:STEP or a list. Throws InputError.
  explicit Grid(const std::vector<Setting>& sweeps, const NumberReader& read = read_exact,
                const std::string& option = "--sweep");

  long size() const { return size_; }
  const std::vector<std::string>& names() const { return names_; }
  ParameterPoint point(long index) const;
  /// The names, and some points spread over the grid.
  SweptParameters parameters() const;
  /// "a = 0.5, l = 2"
  std::string describe(long index) const;
  /// The last axis along which the point is not the first.
  size_t moving_axis(long index) const;
  /// One step back along that axis. The first point has none.
  std::optional<long> predecessor(long index) const;
  /// How many points lie between neighbours along an axis.
  long stride(size_t axis) const;
  /// The last point to which the values of an axis run on in one direction, past this point from the one
  /// before it.
  long end_of_run(long index, size_t axis) const;

 private:
  struct Axis {
    std::vector<ExactValue> list;  // or else a range
    ExactValue from, step;
    long size = 0;

    ExactValue value(long k) const;
  };
  static Axis read_axis(const std::string& text, const NumberReader& read, const std::string& option);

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
