#pragma once

#include <span>
#include <string>
#include <vector>

#include "response/driven_problem.h"

namespace qnmasym::inline response {

/// Is 1 up to the frequency `flat`, and then falls as erfc over the `width`. A step in a signal then reaches
/// a time that is d away by only exp(-(width d)^2/4).
struct Filter {
  double flat, width;
  double depth;  // it is cut off where it is exp(-depth)

  double centre() const { return flat + std::sqrt(depth) * width; }
  double end() const { return flat + 2 * std::sqrt(depth) * width; }
};

/// Smaller values of a transform may be lost to the range of doubles.
constexpr Wide least_value = 1e-199;

/// Values by time, and then by reading.
using Signal = std::vector<std::vector<Big>>;

/// Bromwich's integral along Im omega = height, by the trapezoidal rule. That adds to the signal its own
/// value one period later, times exp(-height period) (Dubner and Abate, J. ACM 15, 115).
class BromwichLine {
 public:
  struct Shape {
    double height, period;
    long bits;
    Variant variant;
    bool is_real;  // whether the signal is, so that half of the line will do
  };

  /// The medium must outlive it. `window` is as in DrivenProblem.
  BromwichLine(const Medium& medium, std::array<double, 2> window, const Shape& shape, int threads);

  const DrivenProblem& problem() const { return problem_; }
  /// At the imaginary axis. Sets the absolute error that the others may have. Throws ComputeError.
  std::vector<Detail> start();
  /// Computes the frequencies that it still lacks. Throws ComputeError.
  Signal signal(const Filter& filter, std::span<const Ball> times);
  /// The sum of the sizes of the terms, at t = 0.
  Wide magnitude() const { return magnitude_; }
  double steps() const { return steps_; }

 private:
  void extend(long count, std::vector<Detail>* details);
  template <class T>
  void add_sums(std::span<const Big> weights, std::span<const Ball> times, int sign, Signal& signal) const;

  DrivenProblem problem_;
  Shape shape_;
  double spacing_;  // so short a number that its multiples are exact
  int threads_;
  std::array<std::vector<std::vector<Big>>, 2> values_;  // at the frequencies from 0 upwards, and downwards
  Wide floor_ = least_value, magnitude_ = 0;
  double steps_ = 0;
};

}  // namespace qnmasym::inline response
