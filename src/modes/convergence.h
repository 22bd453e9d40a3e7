#pragma once

#include <cstdint>
#include <vector>

#include "modes/numbers.h"

namespace qnmasym::inline modes {

/// Watches the terms of some series that are summed together, convergent or not. Each is judged against its
/// own largest term, which no change of units alters.
template <class T>
class Convergence {
 public:
  enum class State : std::uint8_t { summing, done, failed };

  /// No term under `least` ends the sum, and after `patience` more they must keep falling. The recurrence
  /// reads `depth` terms, so that many small ones in a row leave nothing to come.
  Convergence(size_t series, const Effort& effort, int depth, double least, double patience)
      : peaks_(series),
        tolerance_(static_cast<Size<T>>(effort.tolerance())),
        depth_(std::max(depth, 2)),
        least_(least),
        patience_(patience) {}

  void observe(size_t series, Size<T> size) {
    Size<T>& peak = peaks_[series];
    if (!(size < HUGE_VAL)) finite_ = false;
    peak = std::max(peak, size);
    if (size > term_ * peak) term_ = size / peak;
  }

  /// To be called once each term has been observed in every series.
  State next() {
    const Size<T> term = std::exchange(term_, 0);
    quiet_ = count_ >= least_ && term <= tolerance_ ? quiet_ + 1 : 0;
    run_ = std::max(run_, term);
    if (++count_ % (depth_ + 2) == 0) {
      if (count_ > least_ + patience_ && run_ > tolerance_ && run_ >= last_run_) return State::failed;
      last_run_ = std::exchange(run_, 0);
    }
    if (!finite_) return State::failed;
    return quiet_ >= depth_ ? State::done : State::summing;
  }

  /// A bound on the latest terms, relative to the largest.
  Size<T> level() const { return count_ > least_ + patience_ ? std::max(run_, last_run_) : 1; }
  const std::vector<Size<T>>& peaks() const { return peaks_; }

 private:
  std::vector<Size<T>> peaks_;
  Size<T> tolerance_, term_ = 0, run_ = 0, last_run_ = 1;
  int depth_;
  double least_, patience_;
  long count_ = 0, quiet_ = 0;
  bool finite_ = true;
};

}  // namespace qnmasym::inline modes
