#pragma once

#include <vector>

#include "numeric/numbers.h"

namespace qnmasym::inline numeric {

/// The fast Fourier transform of samples round the unit circle, at the precision that is in force.
template <class T>
class FourierTransform {
 public:
  /// Takes up to an eighth more samples than that, for a count that can often be halved.
  explicit FourierTransform(int least_count);

  int count() const { return static_cast<int>(roots_.size()); }
  /// The place of the sample j: exp(2 pi I j/count), for any j >= 0.
  const T& root(int j) const { return roots_[j % count()]; }
  /// The first `terms` coefficients of the polynomial through the samples.
  std::vector<T> operator()(std::vector<T> samples, int terms) const;

 private:
  int blocks_ = 1;  // a power of two
  std::vector<T> roots_;
};

}  // namespace qnmasym::inline numeric
