#include "response/shooting.h"

#include <algorithm>
#include <cmath>

#include "support/errors.h"

namespace qnmasym::inline response {
namespace {

constexpr double least_size = 0x1p-900;
constexpr const char* too_many_conditions =
    "the conditions of the boundaries and the matches do not fix one solution";

/// About the conjugate times a factor.
template <class T>
T rough_conjugate(const T& z, const Size<T>& factor) {
  if constexpr (T::limb_count == 0) {
    return factor > 0 && wide::isfinite(factor) ? Big(z.to_ball().conjugate()) * from_size(factor) : Big();
  } else {
    T result = z.leading_times(factor);
    result.im[0] = Size<T>(0.0) - result.im[0];
    return result;
  }
}

template <class T>
Wide size_in_lane(const T& z, int l) {
  if constexpr (T::limb_count == 0) {
    if (!z.to_ball().is_finite()) return wide::infinity;
  }
  return lane(z.size(), l);
}

/// Adds the sizes of the first rows of some columns, scaled to the sum 1.
template <class T>
void add_profile(const Dense<T>& a, int first, int last, std::vector<Size<T>>& sizes) {
  Size<T> total = least_size;
  for (int c = first; c < last; ++c) {
    for (int i = 0; i < std::ssize(sizes); ++i) total += a(i, c).size();
  }
  const Size<T> factor = Size<T>(1.0) / total;
  for (int c = first; c < last; ++c) {
    for (int i = 0; i < std::ssize(sizes); ++i) sizes[i] += a(i, c).size() * factor;
  }
}

/// The `rows` rows from `top` of a basis and some points, for the coefficients z of the basis.
template <class T>
Dense<T> combined(const Dense<T>& state, int top, int rows, const Dense<T>& z, int loads) {
  Dense<T> result(rows, loads);
  const int count = state.columns() - loads;
  for (int load = 0; load < loads; ++load) {
    for (int i = 0; i < rows; ++i) {
      T value = state(top + i, count + load);
      for (int c = 0; c < count; ++c) value += state(top + i, c) * z(c, load);
      result(i, load) = value;
    }
  }
  return result;
}

}  // namespace

template <class T>
Dense<T> solution_space(const Dense<T>& rows, int loads) {
  const int count = rows.rows, size = rows.columns() - loads, free = size - count;
  Dense<T> left = rows, points(count + size, loads), space(size, free + loads);
  left.entries.resize(static_cast<size_t>(count) * size);
  Dense<T> both = stacked(left, identity<T>(size));
  ColumnElimination<T> elimination;
  elimination(both, count, count);
  for (int c = 0; c < free; ++c) std::copy_n(&both(count, count + c), size, &space(0, c));
  for (int load = 0; load < loads; ++load) {
    std::copy_n(&rows(0, size + load), count, &points(0, load));
    for (int step = 0; step < count; ++step) {
      const T multiple =
          elimination.in_pivot_row(points, step, load) / elimination.in_pivot_row(both, step, step);
      for (int i = 0; i < points.rows; ++i) points(i, load) = points(i, load) - multiple * both(i, step);
    }
    std::copy_n(&points(count, load), size, &space(0, free + load));
  }
  return space;
}

template <class T>
Shooting<T>::Shooting(const Dense<T>& space, int loads, const T& drive)
    : drive_(drive),
      size_(space.rows),
      count_(space.columns() - 1),
      loads_(loads),
      sizes_{size_},
      units_(size_) {
  Dense<T>& state = states_.emplace_back(size_, count_ + loads);
  std::ranges::copy(space.entries, state.entries.begin());
  for (int i = 0; i < size_; ++i) state(i, count_) = state(i, count_) * drive;
  add_profile(state, 0, count_, units_);
}

template <class T>
void Shooting<T>::advance(const Dense<T>& flow, int load) {
  const Dense<T>& before = states_.back();
  std::vector<Size<T>> sizes(size_);
  add_profile(before, 0, count_, sizes);
  add_profile(before, count_, count_ + loads_, sizes);
  std::vector<int> along_row(size_);
  for (int j = 0; j < size_; ++j) along_row[j] = j * size_;
  Dense<T> state(size_ + count_, count_ + loads_);
  for (int i = 0; i < size_; ++i) {
    // Without cancellation, so that a component which passes through zero keeps its unit.
    units_[i] = least_size;
    for (int j = 0; j < size_; ++j) units_[i] += flow(i, j).size() * sizes[j];
    for (int c = 0; c < count_ + loads_; ++c) state(i, c) = dot(&before(0, c), along_row, &flow(i, 0));
    if (load >= 0) state(i, count_ + load) += flow(i, size_) * drive_;
  }
  for (int c = 0; c < count_; ++c) state(size_ + c, c) = 1.0;
  separate(state);
  states_.push_back(std::move(state));
  sizes_.push_back(size_);
}

template <class T>
void Shooting<T>::match(const Dense<T>& below, const Dense<T>& above) {
  const Dense<T>& before = states_.back();
  const int size = above.columns() - 1;
  if (above.rows > size + count_) throw ComputeError(too_many_conditions);
  // The unknowns are the new Y and the coefficients of the old basis.
  Dense<T> rows(above.rows, size + count_ + loads_);
  for (int i = 0; i < rows.rows; ++i) {
    for (int c = 0; c < size; ++c) rows(i, c) = above(i, c);
    for (int c = 0; c < count_ + loads_; ++c) {
      for (int j = 0; j < size_; ++j) rows(i, size + c) += below(i, j) * before(j, c);
    }
    rows(i, size + count_) += (below(i, size_) + above(i, size)) * drive_;
  }
  states_.push_back(solution_space(rows, loads_));
  sizes_.push_back(size_ = size);
  count_ = states_.back().columns() - loads_;
  units_.assign(size_, Size<T>());
  add_profile(states_.back(), 0, count_, units_);
}

/// Gram and Schmidt's process. The rows underneath record it, so the projections need not be exact.
template <class T>
void Shooting<T>::separate(Dense<T>& state) const {
  std::vector<T> dual(size_);
  for (int c = 0; c < count_; ++c) {
    Size<T> norm = 0.0;
    for (int i = 0; i < size_; ++i) norm += state(i, c).size();
    const T scale = rough_conjugate(T(1.0), Size<T>(1.0) / norm);
    for (int i = 0; i < state.rows; ++i) state(i, c) = state(i, c) * scale;
    T square;
    for (int i = 0; i < size_; ++i) {
      const Size<T> weight = Size<T>(1.0) / (units_[i] + Size<T>(0x1p-400));
      dual[i] = rough_conjugate(state(i, c), weight * weight);
      square += dual[i] * state(i, c);
    }
    const T reciprocal = -inverse(square);
    for (T& entry : dual) entry = entry * reciprocal;
    for (int later = c + 1; later < count_ + loads_; ++later) {
      T multiple;
      for (int i = 0; i < size_; ++i) multiple += dual[i] * state(i, later);
      for (int i = 0; i < state.rows; ++i) state(i, later) += multiple * state(i, c);
    }
  }
}

template <class T>
void Shooting<T>::close(const Dense<T>& space) {
  const Dense<T>& state = states_.back();
  if (count_ + space.columns() - 1 != size_) throw ComputeError(too_many_conditions);
  Dense<T> matrix(size_, size_), gap(size_, loads_);
  for (int i = 0; i < size_; ++i) {
    for (int c = 0; c < size_; ++c) matrix(i, c) = c < count_ ? state(i, c) : -space(i, c - count_);
    for (int load = 0; load < loads_; ++load) gap(i, load) = -state(i, count_ + load);
    gap(i, 0) += space(i, size_ - count_) * drive_;
  }
  const Dense<T> inverted = inverse(matrix), both = inverted * gap;
  add_profile(space, 0, size_ - count_, units_);
  measure_loss(matrix, inverted);
  first_ = Dense<T>(count_, loads_);
  last_ = Dense<T>(size_ - count_, loads_);
  for (int load = 0; load < loads_; ++load) {
    for (int c = 0; c < size_; ++c) (c < count_ ? first_(c, load) : last_(c - count_, load)) = both(c, load);
  }
  values_.resize(marks_.size());
  for (size_t k = states_.size(), mark = marks_.size(); k-- > 0;) {
    for (; mark > 0 && marks_[mark - 1] == k; --mark)
      values_[mark - 1] = combined(states_[k], 0, sizes_[k], first_, loads_);
    if (k > 0) first_ = combined(states_[k], sizes_[k], states_[k].rows - sizes_[k], first_, loads_);
  }
}

template <class T>
void Shooting<T>::measure_loss(const Dense<T>& matrix, const Dense<T>& inverted) {
  for (int l = 0; l < T::width; ++l) {
    Wide condition = 0;
    for (int c = 0; c < size_; ++c) {
      Wide column = 0, row = 0;
      for (int i = 0; i < size_; ++i) {
        const Wide unit = lane(units_[i], l) + least_size;
        column += size_in_lane(matrix(i, c), l) / unit;
        row += size_in_lane(inverted(c, i), l) * unit;
      }
      if (!wide::isfinite(column)) {
        condition = 1;  // an overflow, which shows in the values
        break;
      }
      condition += column * row;
    }
    loss_[l] = wide::isfinite(condition) ? static_cast<double>(wide::log2(condition)) : HUGE_VAL;
  }
}

template <class T>
SeriesLimit<T> limit_of_series(std::span<const T> terms) {
  // The partial sums, less the last of them.
  std::vector<T> column(terms.size() + 1), before(terms.size() + 2);
  for (size_t k = terms.size(); k-- > 0;) column[k] = column[k + 1] - terms[k];
  const T total = -column[0];
  SeriesLimit<T> best{total, {}};
  best.error.fill(wide::infinity);
  for (int order = 0; column.size() >= 3; ++order) {
    const size_t last = column.size() - 1;
    for (int l = 0; l < T::width && order % 2 == 0; ++l) {
      const Wide error = size_in_lane(column[last] - column[last - 1], l) +
                         size_in_lane(column[last - 1] - column[last - 2], l);
      if (!(error < best.error[l])) continue;
      best.error[l] = error;
      best.value.take(l, total + column[last]);
    }
    for (size_t k = 0; k < last; ++k) before[k] = before[k + 1] + inverse(column[k + 1] - column[k]);
    before.resize(last);
    std::swap(before, column);
  }
  return best;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define QNMASYM_INSTANTIATE(T)                            \
  template Dense<T> solution_space(const Dense<T>&, int); \
  template class Shooting<T>;                             \
  template SeriesLimit<T> limit_of_series(std::span<const T>);
// NOLINTEND(bugprone-macro-parentheses)
QNMASYM_FOR_EACH_NUMBER(QNMASYM_INSTANTIATE)
#undef QNMASYM_INSTANTIATE

}  // namespace qnmasym::inline response
