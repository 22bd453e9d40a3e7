#pragma once

#include <optional>
#include <vector>

#include "modes/local_branch.h"
#include "modes/spectrum.h"

namespace qnmasym::inline modes {

/// A kept and a dropped branch whose exponential parts first differ at `level`. `phase` is the argument of
/// the dropped one's rate less the kept one's, so 0 where the kept one falls off fastest along the real axis.
struct Separation {
  int kept = 0, dropped = 0, level = 0;
  double phase = 0;
};

/// The branches of a side at one frequency.
struct Track {
  Complex omega;
  std::vector<Branch> branches;
  std::vector<Separation> separations;

  Complex difference(const Separation& s) const {
    return branches[s.dropped].rates[s.level] - branches[s.kept].rates[s.level];
  }
};

/// The frequencies at which roots of a tower meet.
std::vector<Complex> algebraic_branch_points(const Side& side, const Evaluator& evaluate, double scale);
/// The frequencies at which a difference of exponential parts is zero or infinite, other than those known.
std::vector<Complex> turning_frequencies(const Side& side, const Evaluator& evaluate, double scale,
                                         const std::vector<Complex>& known);

/// Analytic continuation from large Im omega through the cut plane. The cuts join each branch point to their
/// centroid, and the centroid straight down to infinity: [-mu, mu] and the negative imaginary axis for a
/// massive field.
class Sheet {
 public:
  Sheet(const Side& side, const Evaluator& evaluate, std::vector<Complex> branch_points, double scale);

  /// A frequency of this sheet above every branch point, where the continuation starts.
  Complex summit() const { return centre_ + Complex(0, radius_); }
  /// Along a straight line. None if it runs into a branch point.
  std::optional<Track> moved(Track track, Complex omega) const;
  /// Fixes the sheet by its branches at the summit.
  void start(const Track& track);
  std::optional<Track> at(Complex omega) const;
  /// As rectangles, which may have no width and may be infinite.
  std::vector<Rectangle> cuts() const;

 private:
  std::optional<Track> stepped(const Track& track, Complex omega) const;

  const Side& side_;
  const Evaluator& evaluate_;
  bool has_points_;
  std::vector<Complex> outer_points_;  // the branch points other than the centre
  Complex centre_;
  double radius_;
  std::vector<Track> circle_;  // at equal angles from -pi/2 to 3 pi/2
};

}  // namespace qnmasym::inline modes
