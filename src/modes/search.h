#pragma once

#include <vector>

#include "modes/census.h"
#include "modes/refine.h"

namespace qnmasym::inline modes {

/// Answers one request: chooses the regions to count, and refines the zeros that were asked for.
class Search {
 public:
  static constexpr int default_count = 8;

  Search(const Determinant& determinant, const ModeRequest& request);

  /// Tries guesses first. Each is taken to lie within `reach` of a zero, if it belongs to one at all.
  void seed(const std::vector<Complex>& guesses, double reach);
  Spectrum run();
  /// Every zero that was met on the way, listed or not.
  const std::vector<Zero>& zeros() const { return census_.zeros(); }

 private:
  static constexpr double tie = 1e-6;  // of the frequency scale: what located zeros cannot tell apart
  /// The next number of three digits that ends in 3 or 7. It prints well and avoids round frequencies.
  static double rounded_up(double value);

  void least_damped(int count, bool required);
  void in_window(const Rectangle& window);
  void nearest(Complex guess);

  void set_region(const Rectangle& frame, bool right_half);
  /// Returns the ranked clusters of the last region. Too few are a fault only if they are `required`.
  std::vector<Cluster> grow_region(int count, bool required);
  /// How far down the first frame reaches. It may have to be wider for that.
  double first_depth(int count, double& width);
  /// Finds every zero in a frame, or only in its right half if the symmetry gives the rest. Returns whether
  /// the count was met.
  bool survey(const Rectangle& frame, bool right_half);
  /// The clusters of zeros in the last frame, least damped first. Of a mirror pair there is one if `folded`.
  std::vector<Cluster> ranked(bool folded) const;
  bool looks_mirrored() const;
  void refine(const std::vector<Cluster>& clusters);
  /// Of modes that accumulate at a branch point, as the bound states of a massive field do.
  void warn_of_crowding();
  void report_region(const Rectangle& frame);

  const Determinant& determinant_;
  const ModeRequest& request_;
  double scale_;
  bool symmetric_;
  Census census_;
  Region region_;
  Spectrum spectrum_;
};

}  // namespace qnmasym::inline modes
