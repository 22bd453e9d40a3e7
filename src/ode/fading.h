#pragma once

#include <optional>
#include <vector>

#include "ode/enclosure.h"

namespace qnmasym::inline ode {

/// Where on a real interval the exponentials of a program matter, from enclosures over all of it.
///
/// The interval is bisected until every exponent is resolved, so no bump is too narrow or too far out to
/// show. The depth of an exponential on a piece is -log of a bound on what it adds to any entry there,
/// relative to the rest of that entry or, without any, to the most that it adds anywhere. Where ball
/// arithmetic cannot bound the factor in front of it, as beside an apparent pole, the factor is taken at the
/// middle of the piece.
class Fading {
 public:
  struct Piece {
    double low, high;
    std::vector<double> exponents{};  // of each of Program::exponentials(): the real part at the middle
    std::vector<double> depths{};
  };

  /// `high` may be infinite. `length` is a typical distance, and the arguments are typical ones.
  Fading(const Program& program, const Evaluator& evaluate, const Arguments& arguments, double low,
         double high, double length);

  /// The depth at which a term is far under the rounding of that many bits.
  static double depth_for(long bits);

  /// In order. There are none if the program has no exponential.
  const std::vector<Piece>& pieces() const { return pieces_; }
  /// The exponentials that are deeper than that between two points. None outside the interval.
  Program::Exponentials deeper_than(double depth, double from, double to) const;
  /// The first point at which an exponential rises that starts out deeper than that.
  std::optional<double> first_rise(double depth) const;
  /// A point just past the last maximum of any exponent.
  std::optional<double> last_peak() const;
  /// The length of the shortest piece on which an exponential changes.
  double finest() const { return finest_; }

 private:
  /// Appends pieces that fill the interval.
  void bisect(Enclosure& enclosure, double low, double high);
  void add_tail(Enclosure& enclosure, double start);
  void find_depths(Enclosure& enclosure);

  std::vector<int> nodes_, exponents_;  // of the exponentials, and of their arguments
  const Program& program_;
  std::vector<Piece> pieces_;
  double finest_ = HUGE_VAL;
};

}  // namespace qnmasym::inline ode
