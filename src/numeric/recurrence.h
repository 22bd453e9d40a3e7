#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "numeric/numbers.h"

// The parts of a series that is summed from a linear recurrence: its shape, its memory, and its end.
namespace qnmasym::inline numeric {

/// Where each row of a recurrence reads earlier terms. Its coefficients are stored in the same order.
class Stencil {
 public:
  /// Each term has `stride` numbers.
  explicit Stencil(int stride = 0) : stride_(stride) {}

  void start_row() { rows_.push_back({size(), {}, {0}}); }
  /// Reads a number of the term `lag` places back. Within a row the lags may not fall.
  void add(int lag, int place) {
    Row& row = rows_.back();
    row.offsets.push_back(place - lag * stride_);
    row.ends.resize(lag + 1, row.ends.back());
    ++row.ends.back();
    lags_.push_back(lag);
    depth_ = std::max(depth_, lag);
  }

  int size() const { return static_cast<int>(lags_.size()); }
  int depth() const { return depth_; }
  const std::vector<int>& lags() const { return lags_; }

  /// Row i for the term m, which lies at `term`. Terms before the first are not read.
  template <class T>
  QNMASYM_INLINE T apply(int i, const T* coefficients, long m, const T* term) const {
    const Row& row = rows_[i];
    const int count = m < std::ssize(row.ends) ? row.ends[m] : row.ends.back();
    return dot(coefficients + row.first, std::span(row.offsets.data(), count), term);
  }

 private:
  struct Row {
    int first;
    std::vector<int> offsets, ends;  // ends[m] offsets have a lag of at most m
  };
  int stride_, depth_ = 1;
  std::vector<Row> rows_;
  std::vector<int> lags_;
};

/// The latest terms of a series, in a window that stays in the cache.
template <class T>
class TermWindow {
 public:
  /// Returns the place of the first term.
  T* restart(int stride, int depth) {
    constexpr int spare_terms = 16;
    kept_ = static_cast<long>(stride) * depth;
    stride_ = stride;
    terms_.resize(2 * kept_ + static_cast<long>(spare_terms) * stride);
    return current_ = terms_.data();
  }
  /// The place of the next term, with the `depth` latest ones before it.
  QNMASYM_INLINE T* advance() {
    current_ += stride_;
    if (current_ == terms_.data() + terms_.size()) {
      std::move(current_ - kept_, current_, terms_.data());
      current_ = terms_.data() + kept_;
    }
    return current_;
  }
  std::span<T> written() { return {terms_.data(), current_ + stride_}; }

 private:
  std::vector<T> terms_;
  T* current_ = nullptr;
  long kept_ = 0, stride_ = 0;
};

/// Ends some series that are summed together, in each lane on its own.
///
/// The last `depth` terms are the whole state of the recurrence, and every later term is linear in them. So
/// once they are all under the tolerance, and the last index has passed at which the recurrence divides by a
/// small number, they bound the tail; a gap of zero terms ends nothing. Each series is judged against its own
/// sum, which no change of units alters.
template <class T>
class TailBound {
 public:
  /// A lane fails unless it ends within `most` terms.
  void restart(size_t series, const Effort& effort, int depth, double most) {
    peaks_.assign(series, Size<T>());
    latest_.assign(series, Size<T>());
    tolerance_ = static_cast<Real>(effort.tolerance());
    floor_ = std::ldexp(Real(1), -static_cast<int>(effort.slack()));
    depth_ = std::max(depth, 2);
    count_ = 0;
    lanes_.fill({State::summing, 0, most});
    weight_ = 1.0;
  }
  /// The lane ends between these terms.
  void set_range(int l, double least, double most) {
    lanes_[l].least = least;
    lanes_[l].most = most;
  }
  void tighten(double bits) { tolerance_ = std::ldexp(tolerance_, -static_cast<int>(bits)); }
  /// Sums a little further in a lane, so that its truncation differs.
  void prolong(int l) { lanes_[l].extra = terms_per_look; }
  void fail(int l) { finish(l, State::failed); }

  QNMASYM_INLINE void observe(size_t series, const Size<T>& size) { latest_[series] += size; }
  /// To be called once a term has been observed in every series. Returns whether any lane goes on.
  QNMASYM_INLINE bool next(const T* sums) {
    if (++count_ % terms_per_look != 0) return true;
    Size<T> level = 0.0;
    for (size_t k = 0; k < peaks_.size(); ++k) {
      peaks_[k] = larger(peaks_[k], latest_[k]);
      // A sum may vanish by chance, and rounding has spoilt it by then.
      level += latest_[k] / (sums[k].size() + peaks_[k] * Size<T>(floor_) + Size<T>(tiny));
      latest_[k] = 0.0;
    }
    return judge(level);
  }

  /// 1 in the lanes that go on, and 0 in the others. Scaling each new term by it keeps a lane's sum
  /// independent of how long its neighbours take.
  const Size<T>& weight() const { return weight_; }
  bool is_done(int l) const { return lanes_[l].state == State::done; }
  long count() const { return count_; }
  /// The largest terms.
  const std::vector<Size<T>>& peaks() const { return peaks_; }

  /// The bits that suffice for the next term, if that is far below the sum. Some always stay: in a nearly
  /// nilpotent gauge each term magnifies the rounding of the one before.
  long enough_bits() const {
    constexpr long guard_bits = 24, least_bits = 320;
    const Lane& first = lanes_[0];
    const Real level = std::max(first.run, first.last_run);
    const long all = Precision::bits();
    if (T::limb_count != 0 || static_cast<double>(count_) < first.least || !(level > 0)) return all;
    return std::clamp(all + std::ilogb(level) + guard_bits, std::min(std::max(least_bits, all / 4), all),
                      all);
  }

 private:
  using Real = decltype(lane(std::declval<Size<T>>(), 0));
  static constexpr int terms_per_look = 2;  // a look costs as much as a cheap term
  static constexpr Real tiny = std::numeric_limits<Real>::min() * 0x1p60;  // no subnormal number is met
  enum class State : std::uint8_t { summing, done, failed };
  struct Lane {
    State state;
    double least, most;
    int quiet = 0, extra = 0;
    Real run = 0, last_run = 1;  // the highest level in this stretch of terms and in the one before
  };

  void finish(int l, State state) {
    lanes_[l].state = state;
    set_lane(weight_, l, 0);
  }

  QNMASYM_INLINE bool judge(const Size<T>& levels) {
    const auto count = static_cast<double>(count_);
    bool any = false;
    for (int l = 0; l < T::width; ++l) {
      Lane& own = lanes_[l];
      if (own.state != State::summing) continue;
      const Real level = lane(levels, l);
      own.quiet = level <= tolerance_ && count - terms_per_look >= own.least ? own.quiet + terms_per_look : 0;
      if constexpr (T::limb_count == 0) {
        own.run = std::max(own.run, level);
        if (count_ / terms_per_look % depth_ == 0) own.last_run = std::exchange(own.run, 0);
      }
      if (own.quiet >= depth_ + own.extra) {
        finish(l, State::done);
      } else if (std::isnan(level) || count > own.most) {
        finish(l, State::failed);
      } else {
        any = true;
      }
    }
    return any;
  }

  std::vector<Size<T>> peaks_, latest_;
  Size<T> weight_;
  PerLane<T, Lane> lanes_;
  Real tolerance_ = 0, floor_ = 0;
  int depth_ = 2;
  long count_ = 0;
};

/// The mean of log2(a[i]/b[i]) in one lane, where both are positive.
template <class Real>
double mean_log_ratio(std::span<const Real> a, std::span<const Real> b, int l) {
  double total = 0;
  int count = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    if (lane(a[i], l) == 0 || lane(b[i], l) == 0) continue;
    total += rough_log2(lane(a[i], l)) - rough_log2(lane(b[i], l));
    ++count;
  }
  return count > 0 ? total / count : 0;
}

}  // namespace qnmasym::inline numeric
