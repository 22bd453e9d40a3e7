#pragma once

#include "numeric/numbers.h"

namespace qnmasym::inline boundary {

/// From one term to the next, in a series whose cost grows as the square of its terms.
constexpr double aimed_decay = 0.56;

/// How fast the terms of a series fall, as its first ones show. They may have gaps.
template <class T>
class TermDecay {
 public:
  static constexpr int telling_terms = 24;

  /// From m = 1 on.
  void observe(long m, const Size<T>& size) {
    if (m <= telling_terms && (m - 1) % half >= half - window) (m > half ? late_ : early_) += size;
  }
  /// 0 if they do not show it.
  double ratio(int l) const {
    if (lane(early_, l) == 0) return 0;
    return std::fmin(std::pow(static_cast<double>(lane(late_, l) / lane(early_, l)), 1.0 / half),
                     most_growth);
  }

 private:
  static constexpr int half = telling_terms / 2, window = 4;
  static constexpr double most_growth = 30;  // beyond which they overflow, or follow no law
  Size<T> early_{}, late_{};
};

}  // namespace qnmasym::inline boundary
