#pragma once

#include <span>
#include <vector>

#include "numeric/dense.h"

// The linear algebra of a driven boundary value problem. A matrix with one column more than it has rows acts
// on (Y, 1), and an affine space is a basis followed by one of its points.
namespace qnmasym::inline response {

/// The affine space on which independent rows vanish, with a point for each of their last `loads` columns.
template <class T>
Dense<T> solution_space(const Dense<T>& rows, int loads = 1);

/// Carries an affine space through a chain of steps, keeps its basis apart, and substitutes back (Godunov,
/// Uspekhi Mat. Nauk 16:3, 171). The inhomogeneous terms fall into several loads, and each has its own
/// solution.
template <class T>
class Shooting {
 public:
  /// The point of the space belongs to the load 0. Every inhomogeneous term is multiplied by `drive`.
  Shooting(const Dense<T>& space, int loads, const T& drive = 1.0);

  /// A negative load leaves the last column out.
  void advance(const Dense<T>& flow, int load);
  /// Passes to the Y with below (Y before, 1) + above (Y, 1) = 0, which may have another size. Throws
  /// ComputeError.
  void match(const Dense<T>& below, const Dense<T>& above);
  /// Asks for Y here.
  void mark() { marks_.push_back(states_.size() - 1); }
  /// Meets the space of the other end. Throws ComputeError.
  void close(const Dense<T>& space);

  // Then, with a column for each load:
  const Dense<T>& marked(size_t index) const { return values_[index]; }
  /// The coefficients of the basis of the first or the last space.
  const Dense<T>& coefficients(bool of_last) const { return of_last ? last_ : first_; }
  /// The bits that are lost because the two spaces are nearly parallel.
  double loss(int l) const { return loss_[l]; }

 private:
  void separate(Dense<T>& state) const;
  void measure_loss(const Dense<T>& matrix, const Dense<T>& inverted);

  T drive_;
  int size_, count_, loads_;  // of Y, and of the basis
  /// The basis and the points, and under them the coefficients of the basis before in terms of the new ones.
  std::vector<Dense<T>> states_;
  std::vector<int> sizes_;      // of Y in each
  std::vector<Size<T>> units_;  // typical sizes of the components
  std::vector<size_t> marks_;
  std::vector<Dense<T>> values_;
  Dense<T> first_, last_;
  PerLane<T, double> loss_{};
};

template <class T>
struct SeriesLimit {
  T value;
  PerLane<T, Wide> error;
};

/// The sum of a series from its first terms, by the epsilon algorithm (Wynn, Math. Tables Aids Comput. 10,
/// 91). It is exact for sums of geometric series, and quick wherever the ratio of two terms stays away
/// from 1.
template <class T>
SeriesLimit<T> limit_of_series(std::span<const T> terms);

}  // namespace qnmasym::inline response
